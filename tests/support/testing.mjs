// Runs a source's TEST blocks.
import assert from "node:assert/strict";
import { assemble } from "./assemble.mjs";

const run = (source, args) => assemble(source, ["--test", "--warning-off", "no-save", ...args]);

export function passes(source, args = []) {
  const result = run(source, args);
  assert.equal(result.stderr, "");
  assert.match(result.stdout, /^(\d+) of \1 tests? passed$/m);
  return result;
}

export function fails(source, line, message) {
  const result = run(source, []);
  assert.equal(result.status, 1, result.stdout);
  assert.ok(result.stderr.startsWith(`a.asm:${line}: error: `), result.stderr);
  assert.match(result.stderr, message);
  return result;
}
