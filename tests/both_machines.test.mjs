// MACHINE "b+master": one listing, checked against jsbeeb as each machine.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run } from "./support/depth.mjs";
import { bareMachine, total } from "./support/emulator.mjs";

const HEAD = 'MACHINE "b+master" : INCLUDE "stdlib/delay.asm"\nORG &2000\n';
const machines = [await bareMachine("b"), await bareMachine("master")];

// The time from `from` to `to` on each machine.
function measure(code, from, to, phase) {
  return machines.map((machine) => {
    machine.load(0x2000, code);
    machine.start({ pc: 0x2000, phase });
    machine.runTo(from);
    return total(machine.runTo(to));
  });
}

const POINT = "LDA #&F0 : STA &70 : LDA #&FC : STA &71";
const cases = [
  ["", "LDA &3000,X"],
  ["", "STA &FC40,X"],
  ["", "INC &FC40,X"],
  ["", "ASL &3000,X"],
  ["", "ASL &30FF,X"],
  ["", "LSR &FC40,X"],
  ["", "LDA &FDFF,X"],
  ["", "STA &FBFF,X"],
  ["", "LDA &FEFF,X"],
  [POINT, "STA (&70),Y"],
  [POINT, "LDA (&70),Y"],
  ["", "ADC #1"],
  ["SED", "ADC #1"],
  ["LDA #LO(to) : STA &70 : LDA #HI(to) : STA &71", "JMP (&70)"],
  ["", "EQUB &1A"],
  ["", "EQUB &89, 0"],
];

for (const [setup, instruction] of cases) {
  test(`${setup && "prepared "}${instruction} is bounded by the two machines, and marked if they differ`, () => {
    for (const phase of run(0, 2)) {
      const { files, printed, instructions } = build(`${HEAD}ASSUME PHASE, ${phase}
        LDX #1 : LDY #1
        ${setup}
        .from ${instruction}
        .to RTS
        PRINT from, to, MINCYCLES(from, to), MAXCYCLES(from, to)
        SAVE "OUT", &2000, P%`);
      const [from, to, least, most] = printed;
      const [b, master] = measure(files.OUT, from, to, phase);
      assert.deepEqual([least, most], [Math.min(b, master), Math.max(b, master)]);
      const causes = instructions.find((entry) => entry.address === from)?.causes ?? [];
      assert.equal(causes.includes("machines"), b !== master);
    }
  });
}

test("a branch on what tells the CPUs apart is followed both ways", () => {
  const { files, printed } = build(`${HEAD}.from LDA #0 : EQUB &1A
    BEQ to : INC &70
    .to RTS
    PRINT to, MINCYCLES(from, to), MAXCYCLES(from, to)
    SAVE "OUT", from, P%`);
  assert.deepEqual(printed.slice(1), measure(files.OUT, 0x2000, printed[0], 0));
});

test("the listing marks an instruction that differs, and explains the mark", () => {
  const { files } = assemble(`${HEAD}ASL &3000,X : RTS`, ["--lst", "list"]);
  assert.match(String(files.list), /6-7 .*b.*ASL &3000,X[^]*why b +the B and the Master/);
});

const errors = {
  "a pad that it spoils": [".a LDX #0\nROL &3000,X\nPAD_TO a, 20", /a\.asm:4: .*6 or 7 cycles: the B and the Master/],
  "a count that it spoils": [".a SED\nADC #1\nPRINT CYCLES(a, P%) : RTS", /a\.asm:4: .*2 or 3 cycles: the B and the Master/],
  "PHX given as data": [".a NOP\nEQUB &DA\nNOP : PRINT MAXCYCLES(a, P%) : RTS", /no upper bound[^]*a\.asm:4: .*B and the Master/],
  "a one-cycle NOP": [".a NOP\nEQUB &03\nNOP : NOP : PRINT MAXCYCLES(a, P%) : RTS", /no upper bound/],
  "a 65C12 instruction": ["PHX", /needs CPU 1/],
  "an undocumented instruction": ["UNDOCUMENTED TRUE : LAX &70", /needs an NMOS 6502/],
  "a COST that differs": ['PRINT COST("JMP (0)")', /5 cycles on the B and 6 on the Master/],
  "a wait of one cycle": ["DELAY 1", /NMOS/],
};
for (const [name, [source, message]] of Object.entries(errors))
  test(`the error for ${name}`, () => assert.match(assemble(HEAD + source).stderr, message));
