import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run, sized } from "./support/depth.mjs";
import { bareMachine } from "./support/emulator.mjs";

const INCLUDE = 'INCLUDE "stdlib/delay.asm"\n';
const BRANCHING = `LDA #1 : STA &FC40 : TXA : LSR A : BCC even
  INC &70 : PAD_TO line, 60 : JMP join
  .even PAD_TO line, 63
  .join`;

for (const name of ["b", "master"]) {
  const machine = await bareMachine(name);
  // The time from each label in `marks` to the next, which the source PRINTs.
  const gaps = (origin, body) => {
    const { files, printed } = build(`${INCLUDE}ORG ${origin} : .start SYNC_1MHZ\n${body}\n.end RTS : SAVE "OUT", start, P% : PRINT end`, ["--machine", name]);
    machine.load(origin, files.OUT);
    machine.start({ pc: origin, phase: origin & 1 });
    const marks = new Set(printed);
    const times = [];
    for (const { pc, cycles } of machine.runTo(printed.at(-1))) {
      if (marks.has(pc)) times.push(0);
      if (times.length) times[times.length - 1] += cycles;
    }
    return times;
  };

  test(`${name}: 256 unrolled lines of three pads each`, () => {
    const lines = (body) => gaps(0x1000, `.first FOR n, 0, 255\n.line PRINT line\n${body}\nNEXT`);
    const straight = (from, base) => `STA &FE21 : PAD_TO ${from}, ${base} + 41 : INC &FC40 : PAD_TO ${from}, ${base} + 80, "AF" : STA &FC40 : PAD_TO ${from}, ${base} + 128, "XF"`;
    for (const body of [straight("line", 0), straight("first", "n * 128"), `${BRANCHING} INX : PAD_TO line, 128`])
      assert.deepEqual(lines(body), Array(256).fill(128));
    assert.deepEqual(gaps(0x1000, `LDX #0 : FOR n, 0, 255\n.line PRINT line\n${BRANCHING} INX : PAD_TO line, 128\nNEXT`), Array(256).fill(128));
  });

  test(`${name}: a loop pads itself wherever it lies`, () => {
    for (const origin of run(0, sized(24, 72)).map((i) => 0x2100 - i * sized(3, 1))) {
      const times = gaps(origin, `LDX #4\n.line PRINT line\n${BRANCHING} PAD_LOOP line, 128\nDEX : BNE line`);
      assert.deepEqual(times.slice(0, 3), [128, 128, 128], origin.toString(16));
    }
  });

  test(`${name}: waits in lines, and for the beam`, () => {
    const body = `ASSUME BEAM, 300 * 128
      PRINT P% : WAIT_LINES 3
      PRINT P% : STA &FC40 : WAIT_BEAM 312 + 1, 5
      PRINT P% : WAIT_BEAM 1, 100, "XF" : ASSERT BEAM(P%) = 228`;
    assert.deepEqual(gaps(0x2000, body), [384, 10 * 128 + 5, 95]);
  });
}

const errors = {
  "a pad that is too late": [".a LDA &3000 : INC &3000\nPAD_TO a, 7", /^a\.asm:3: error: .*too late, by 3 cycles/],
  "a pad of 1 on an NMOS part": [".a NOP\nPAD_TO a, 3", /^a\.asm:3: error: .*NMOS/],
  "a pad after two paths": [".a BCC b : NOP\n.b PAD_TO a, 20", /^a\.asm:3: error: .*from 3 to 4[^]*paths part/],
  "an odd period with a stretch": [".a STA &FE00\nPAD_LOOP a, 127 : JMP a", /^a\.asm:3: error: no wait fits[^]*even period/],
  "a loop that is too long": [".a INC &3000\nPAD_LOOP a, 8 : JMP a", /^a\.asm:3: error: .*too late, by 1 cycle$/m],
  "a beam that is not known": ["NOP\nWAIT_BEAM 1, 2", /^a\.asm:3: error: the beam's position is not known[^]*ASSUME BEAM/],
  "a position that has gone": ["ASSUME BEAM, 500 : NOP\nWAIT_BEAM 1, 0", /^a\.asm:3: error: .*too late, by 374/],
  "a pad with no end": [".a NOP\nEQUB PADDING(a, 9)", /^a\.asm:3: error: .*no ENDPAD/],
};
for (const [name, [source, message]] of Object.entries(errors))
  test(`the error for ${name}`, () => assert.match(assemble(`${INCLUDE}ORG &2000 : ${source}`).stderr, message));

test("a pad of no cycles emits nothing", () => {
  assert.deepEqual(build(`${INCLUDE}ORG &2000 : .a NOP : PAD_TO a, 2 : PAD_TO a, 4 : PRINT P% - a : RTS`).printed, [2]);
});

test("pads still know the phase in a program that has used up the search's budget", () => {
  const costly = "FOR n, 1, 40 : LDY #0 : .outer LDX #0 : .inner INC &70 : DEX : BNE inner : DEY : BNE outer : NEXT";
  const source = `${INCLUDE}ORG &2000 : ${costly}\nSYNC_1MHZ : LDX #8\n.line ${BRANCHING} PAD_LOOP line, 2000 : DEX : BNE line : RTS : PRINT PERIOD(line)`;
  assert.deepEqual(build(source).printed, [2000]);
});
