import js from "./tests/node_modules/@eslint/js/src/index.js";
import globals from "./tests/node_modules/globals/index.js";

export default [
  { ignores: ["**/build*/"] },
  js.configs.recommended,
  { files: ["**/*.mjs", "**/*.cjs"], languageOptions: { globals: globals.node } },
  { files: ["src/report/page/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
];
