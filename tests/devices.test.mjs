// Which addresses in the device page are slow, each one against jsbeeb.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bareMachine } from "./support/emulator.mjs";

const ORIGIN = 0x2000;
const ADDRESSES = Array.from({ length: 0x102 }, (_, i) => 0xfdff + i);

// Emulators disagree on these, so the count must cover both a fast and a slow device.
const DISPUTED = { b: [], master: [[0xfe28, 0xfe2b], [0xfe80, 0xfe9f], [0xfec0, 0xfedf]] };
const FAST = 0x3000;
const SLOW = 0xfc40;

for (const [name, disputed] of Object.entries(DISPUTED)) {
  const machine = await bareMachine(name);

  function readTimes(address) {
    machine.load(ORIGIN, [0xad, address & 255, address >> 8]);
    return [0, 1].map((phase) => {
      machine.start({ pc: ORIGIN, phase });
      return machine.step();
    });
  }

  test(`${name}: a read of every address in and beside page &FE`, () => {
    const lines = ADDRESSES.map((address) => `CLEAR 0, &FFFF : ORG ${ORIGIN} : LDA ${address}`);
    const { instructions } = build(lines.join("\n"), ["--machine", name]);
    ADDRESSES.forEach((address, i) => {
      const isDisputed = disputed.some(([first, last]) => address >= first && address <= last);
      const times = (isDisputed ? [address, FAST, SLOW] : [address]).flatMap(readTimes);
      const { min, max } = instructions[i];
      assert.deepEqual([min, max], [Math.min(...times), Math.max(...times)], `&${address.toString(16)}`);
    });
  });
}
