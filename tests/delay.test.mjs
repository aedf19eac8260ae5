import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run, sized } from "./support/depth.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const INCLUDE = 'INCLUDE "stdlib/delay.asm"\n';
// Those near 2570, and 60361, leave the nested loops their worst remainders. The loops in A alone
// change their method near 4430, have their longest searches at 18872 and 19550, and end near 20,000.
const LONG = [...run(2565, 50), ...run(4428, 12), 9999, 18872, 19550, 19940, 20000, 20015, 39902, 60361, 65535];
const SPREAD = run(0, sized(6, 150)).map((i) => 2001 + i * sized(2903, 421));
const COUNTS = [...sized([...run(0, 120), ...run(1270, 70)], run(0, 2001)), ...LONG, ...SPREAD];
const CLOBBERS = ["", "F", "A", "AF", "YF", "AYF", "XYF"];
const batches = (list, size) => run(0, Math.ceil(list.length / size)).map((i) => list.slice(i * size, (i + 1) * size));
// Each delay of a batch has a page to itself.
const BATCH = 90;
const page = (i) => 0x2000 + (i % BATCH) * 256;

for (const name of ["b", "master"]) {
  const machine = await bareMachine(name);
  const { cpu } = machine;

  for (const [index, clobber] of CLOBBERS.entries()) {
    // The short run shares the longer counts out among the clobbers.
    const isTaken = (n, i) => (n !== 1 || name === "master") && (n < 60 || (i + index) % sized(4, 1) === 0);
    const counts = COUNTS.filter(isTaken);
    test(`${name}: DELAY n, "${clobber}" is exact across a page's end, and keeps the rest`, (t) => {
      const origin = (n) => page(counts.indexOf(n)) + 0xee + ((n * 5) % 21);
      const block = (n) => `ORG ${origin(n)} : DELAY ${n}, "${clobber}" : SAVE "${n}", ${origin(n)}, P%`;
      const built = batches(counts, BATCH).map((batch) => build(INCLUDE + batch.map(block).join("\n"), ["--machine", name]));
      const files = Object.assign({}, ...built.map((result) => result.files));
      const strays = [];
      const isFreeStack = (address) => address >> 8 === 1 && address <= 0x1f0;
      const hooks = [
        cpu.debugWrite.add((address) => void (isFreeStack(address) || address >> 8 >= 0x20 || strays.push(address))),
        cpu.debugRead.add((address) => void (address >= 0x8000 && strays.push(address))),
      ];
      t.after(() => hooks.forEach((hook) => hook.remove()));
      for (const n of counts) {
        const before = { a: 0x5a, x: 0xa5, y: 0x3c, flags: n % 3 ? 0xcf : 0x04 };
        machine.load(origin(n), files[n]);
        machine.start({ pc: origin(n), ...before });
        assert.equal(total(machine.runTo(origin(n) + files[n].length)), n);
        const after = { A: cpu.a, X: cpu.x, Y: cpu.y, F: cpu.p.asByte() & 0xcf, S: cpu.s };
        const wanted = { A: before.a, X: before.x, Y: before.y, F: before.flags, S: 0xf0 };
        for (const key of Object.keys(after))
          if (!clobber.includes(key)) assert.equal(after[key], wanted[key], `${key} after ${n}`);
        assert.ok(files[n].every((byte, i) => cpu.peekmem(origin(n) + i) === byte));
      }
      assert.deepEqual(strays, []);
    });
  }

  test(`${name}: DELAY is small`, (t) => {
    const largest = (clobber, first, last, step) => {
      const sample = run(first, last + 1 - first).filter((n) => n % sized(step, 1) === 0 || n === last || LONG.slice(-9).includes(n));
      const block = (n, i) => `ORG ${page(i)} : DELAY ${n}, "${clobber}" : PRINT P% - ${page(i)}`;
      const sizes = (batch) => build(INCLUDE + batch.map(block).join("\n"), ["--machine", name]).printed;
      return Math.max(...batches(sample, BATCH).map((batch) => Math.max(...sizes(batch))));
    };
    const RANGES = [[2, 1280, 11], [1281, 20000, 997], [20001, 65535, 4999]];
    const found = ["XYF", ""].flatMap((clobber) => RANGES.map((range) => largest(clobber, ...range)));
    t.diagnostic(`most bytes: ${found}`);
    const most = [8, 13, 13, ...(name === "b" ? [15, 17, 24] : [14, 17, 19])];
    most.forEach((bytes, i) => assert.ok(found[i] <= bytes, `${found[i]} bytes, not ${bytes}`));
  });

  test(`${name}: DELAY16_ROUTINE takes 256 * X + A + 29`, () => {
    const { files } = build(`${INCLUDE}ORG &2000 : JSR wait : RTS : .wait DELAY16_ROUTINE : SAVE "OUT", &2000, P%`, ["--machine", name]);
    assert.ok(files.OUT.length - 4 <= 46);
    machine.load(0x2000, files.OUT);
    for (const n of [...run(0, sized(300, 800)), 0x8000, 0xffff]) {
      machine.start({ pc: 0x2000, a: n & 0xff, x: n >> 8, y: 7, flags: n & 0xc3 });
      assert.equal(total(machine.runTo(0x2003)), n + 29);
      assert.equal(cpu.y, 7);
    }
  });
}

test("the analysis follows a call of DELAY16_ROUTINE", () => {
  const source = `${INCLUDE}ORG &2000 : LDX #3 : LDA #200 : .a JSR wait : .b RTS : .wait DELAY16_ROUTINE : PRINT CYCLES(a, b)`;
  assert.deepEqual(build(source).printed, [3 * 256 + 200 + 29]);
});

test("a bad DELAY is an error at the user's line", () => {
  for (const call of ["DELAY 1", "DELAY -2", "DELAY 2.5", 'DELAY 9, "Q"'])
    assert.match(assemble(`${INCLUDE}${call}`).stderr, /^a\.asm:2: error: .*(DELAY|NMOS|clobber)/);
});

test("a user's own DELAY wins", () => {
  const { files } = build(`${INCLUDE}MACRO DELAY n : EQUB n : ENDMACRO\nDELAY 7 : SAVE "OUT", 0, P%`);
  assert.deepEqual([...files.OUT], [7]);
});
