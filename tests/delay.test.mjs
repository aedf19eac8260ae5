import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const INCLUDE = 'INCLUDE "stdlib/delay.asm"\n';
const run = (first, count) => Array.from({ length: count }, (_, i) => first + i);
const COUNTS = [...run(0, 120), ...run(1270, 70), ...run(2565, 50), 9999, 39902, 65535];

for (const name of ["b", "master"]) {
  const machine = await bareMachine(name);
  const counts = COUNTS.filter((n) => n !== 1 || name === "master");

  for (const clobber of ["", "F", "A", "AF", "YF", "AYF", "XYF"]) {
    test(`${name}: DELAY n, "${clobber}" is exact and keeps the rest`, () => {
      const origin = (n) => 0x20ee + ((n * 5) % 21);
      const block = (n) => `CLEAR 0, &FFFF : ORG ${origin(n)} : DELAY ${n}, "${clobber}" : SAVE "${n}", ${origin(n)}, P%`;
      const { files } = build(INCLUDE + counts.map(block).join("\n"), ["--machine", name]);
      for (const n of counts) {
        const before = { a: 0x5a, x: 0xa5, y: 0x3c, flags: n % 3 ? 0xcf : 0x04 };
        machine.load(origin(n), files[n]);
        machine.start({ pc: origin(n), ...before });
        assert.equal(total(machine.runTo(origin(n) + files[n].length)), n);
        const { cpu } = machine;
        const after = { A: cpu.a, X: cpu.x, Y: cpu.y, F: cpu.p.asByte() & 0xcf, S: cpu.s };
        const wanted = { A: before.a, X: before.x, Y: before.y, F: before.flags, S: 0xf0 };
        for (const key of Object.keys(after))
          if (!clobber.includes(key)) assert.equal(after[key], wanted[key], `${key} after ${n}`);
        assert.ok(files[n].length <= 26, `${files[n].length} bytes for ${n}`);
      }
    });
  }
}

test("a bad DELAY is an error at the user's line", () => {
  for (const call of ["DELAY 1", "DELAY -2", "DELAY 2.5", 'DELAY 9, "Q"', 'MACHINE "electron" : DELAY 4'])
    assert.match(assemble(`${INCLUDE}${call}`).stderr, /^a\.asm:2: error: .*(DELAY|NMOS|clobber)/);
});

test("a user's own DELAY wins", () => {
  const { files } = build(`${INCLUDE}MACRO DELAY n : EQUB n : ENDMACRO\nDELAY 7 : SAVE "OUT", 0, P%`);
  assert.deepEqual([...files.OUT], [7]);
});
