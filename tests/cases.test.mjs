// NAME.asm must save OUT equal to NAME.hex. NAME.fail.asm must fail on the line that it names.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";

const read = (name) => fs.readFileSync(new URL(`cases/${name}`, import.meta.url));

for (const name of fs.readdirSync(new URL("cases", import.meta.url)).filter((n) => n.endsWith(".asm"))) {
  test(name, () => {
    const source = read(name);
    const result = assemble(source, /^\\ args: (.*)/.exec(source)?.[1].split(" "));
    if (name.endsWith(".fail.asm")) {
      assert.equal(result.status, 1);
      assert.ok(result.stderr.startsWith(`a.asm:${/line: (\d+)/.exec(source)[1]}: error: `), result.stderr);
      assert.deepEqual(result.files, {});
    } else {
      assert.equal(result.status, 0, result.stderr);
      assert.equal(result.files.OUT.toString("hex"), read(name.replace(".asm", ".hex")).toString().trim());
    }
  });
}
