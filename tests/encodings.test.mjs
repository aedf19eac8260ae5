import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { BRANCHES, forms } from "./support/forms.mjs";
import { accepted, encode } from "./support/tass.mjs";

const BITS = [0, 1, 2, 3, 4, 5, 6, 7];
const ROCKWELL = BITS.flatMap((n) => [`RMB${n} $70`, `SMB${n} $70`, `BBR${n} $70,*-5`, `BBS${n} $70,*+9`]);
const OPCODES = [151, 178, 212];

for (const cpu of [0, 1, 2]) {
  const all = [...forms("$1234"), ...BRANCHES.map((name) => `${name} *-7`)];
  const valid = accepted(cpu, all);

  test(`every encoding on CPU ${cpu} equals that of 64tass`, () => {
    const lines = cpu === 2 ? [...valid, ...ROCKWELL, "WAI", "STP"] : valid;
    const ours = build(`CPU ${cpu}\nORG &2000\n${lines.join("\n")}\nSAVE "OUT", &2000, P%`);
    const theirs = encode(cpu, lines.map((line) => line.replace(/^(RMB|SMB|BBR|BBS)(\d) /, "$1 $2,")));
    assert.deepEqual(ours.files.OUT, theirs);
    assert.equal(new Set(ours.instructions.map((i) => i.bytes.slice(0, 2))).size, OPCODES[cpu]);
  });

  test(`CPU ${cpu} refuses every other form`, () => {
    const invalid = all.filter((line) => !valid.includes(line));
    for (let i = 0; i < invalid.length; i += 20) {
      const batch = invalid.slice(i, i + 20);
      const { stderr } = assemble(`CPU ${cpu} : ORG &2000 : ${batch.join("\n")}`);
      batch.forEach((line, n) => assert.ok(stderr.includes(`a.asm:${n + 1}: error`), line));
    }
  });
}
