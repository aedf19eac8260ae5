import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run, sized } from "./support/depth.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const INCLUDE = 'INCLUDE "stdlib/clockslide.asm"\n';
const ORIGINS = [0x2000, 0x20e0, 0x20e7, 0x20ec, 0x20f1, 0x20ff];

for (const name of ["b", "master"]) {
  const machine = await bareMachine(name);
  const { cpu } = machine;
  for (const macro of ["CLOCKSLIDE", "CLOCKSLIDE_ROM"]) {
    test(`${name}: every entry of ${macro} is exact, and the analysis has its bounds`, () => {
      const overheads = new Set();
      for (const [index, max] of [0, 1, 2, 7, 128, 129, 254, 255].entries()) {
        // The short run gives each length two of the addresses.
        for (const origin of ORIGINS.filter((_, i) => (i + index) % sized(3, 1) === 0)) {
          const source = `${INCLUDE}ORG ${origin} : .a ${macro} ${max} : .b RTS : SAVE "OUT", a, b : PRINT MINCYCLES(a, b), MAXCYCLES(a, b)`;
          const { files, printed } = build(source, ["--machine", name]);
          machine.load(origin, files.OUT);
          const writes = [];
          const hook = cpu.debugWrite.add((address) => void writes.push(address));
          const times = run(0, max + 1).map((a) => {
            machine.start({ pc: origin, a, x: 0xa5, y: 0x3c, flags: a % 2 ? 0xcf : 0x08 });
            const time = total(machine.runTo(origin + files.OUT.length));
            assert.deepEqual([cpu.x, cpu.y, cpu.s], [0xa5, 0x3c, 0xf0]);
            overheads.add(time - a);
            return time;
          });
          hook.remove();
          assert.deepEqual(printed, [times[0], times[max]], source);
          assert.ok(writes.every((address) => (macro === "CLOCKSLIDE" ? address >= origin : address >> 8 === 1)));
        }
      }
      assert.deepEqual([...overheads], [macro === "CLOCKSLIDE" ? 25 : 44]);
    });
  }
}

test("two slides that make up a whole have one time", () => {
  const source = `${INCLUDE}ORG &2000 : .a LDA &70 : AND #31 : TAY : CLOCKSLIDE 31 : TYA : EOR #31 : CLOCKSLIDE 31 : .b RTS : PRINT CYCLES(a, b)`;
  assert.deepEqual(build(source).printed, [3 + 2 + 2 + 25 + 2 + 2 + 25 + 31]);
});

test("a bad slide is an error at the user's line", () => {
  assert.match(assemble(`${INCLUDE}CLOCKSLIDE 256`).stderr, /^a\.asm:2: error: .*0 to 255/);
  assert.match(assemble(`${INCLUDE}LDA #9 : CLOCKSLIDE 8`).stderr, /^a\.asm:2: error: .*A is 9/);
});
