// Times that Tom Seddon checked on a real Model B and Master (tom-seddon/beeb_6502_timing_tests).
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";

// Instruction, base address, index; then from phase 0 and phase 1 on the B, and on the Master.
const TIMES = [
  ["LDA abs", 0xfe6f, 0, 6, 5, 6, 5],
  ["LDA abs", 0x10ff, 255, 5, 5, 5, 5],
  ["LDA abs", 0xfbff, 255, 6, 7, 6, 7],
  ["LDA abs", 0xfe6f, 255, 7, 6, 5, 5],
  ["LDA abs", 0xfcff, 255, 8, 7, 6, 7],
  ["STA abs", 0xfbff, 255, 6, 7, 6, 7],
  ["STA abs", 0xfe6f, 255, 7, 6, 5, 5],
  ["STA abs", 0xfcff, 255, 8, 7, 6, 7],
  ["LDA ptr", 0xfe6f, 0, 6, 7, 6, 7],
  ["LDA ptr", 0xfbff, 255, 8, 7, 8, 7],
  ["LDA ptr", 0xfe6f, 255, 7, 8, 6, 6],
  ["LDA ptr", 0xfcff, 255, 8, 9, 8, 7],
  ["STA ptr", 0xfbff, 255, 8, 7, 8, 7],
  ["STA ptr", 0xfe6f, 255, 7, 8, 6, 6],
  ["STA ptr", 0xfcff, 0, 8, 9, 8, 7],
  ["STA ptr", 0xfcff, 255, 8, 9, 8, 7],
  ["INC abs", 0xfcff, 0, 12, 11, 12, 11],
  ["INC abs", 0xfbff, 255, 10, 11, 10, 11],
  ["INC abs", 0xfe6d, 255, 9, 8, 7, 7],
  ["INC abs", 0xfcff, 255, 12, 11, 10, 11],
  ["ROL abs", 0xf0ff, 0, 7, 7, 6, 6],
  ["ROL abs", 0xfcff, 0, 12, 11, 10, 9],
  ["ROL abs", 0xfbff, 255, 10, 11, 10, 11],
  ["ROL abs", 0xfe6d, 255, 9, 8, 7, 7],
  ["ROL abs", 0xfcff, 255, 12, 11, 10, 11],
];

function cycles(machine, phase, setup, instruction) {
  const source = `ORG &2000 : ${setup} : ASSUME PHASE, ${phase} : .a ${instruction} : PRINT CYCLES(a, P%)`;
  return build(source, ["--machine", machine]).printed[0];
}

for (const [form, base, index, ...wanted] of TIMES) {
  test(`${form} &${base.toString(16)} + ${index}`, () => {
    const setup = `LDX #LO(${base}) : STX &70 : LDX #HI(${base}) : STX &71 : LDX #${index} : LDY #${index}`;
    const instruction = form.replace("abs", `${base},X`).replace("ptr", "(&70),Y");
    const found = ["b", "master"].flatMap((machine) => [0, 1].map((phase) => cycles(machine, phase, setup, instruction)));
    assert.deepEqual(found, wanted);
  });
}

test("with ACCCON's TST bit set, only writes are slow", () => {
  const both = (instruction) => [0, 1].map((phase) => cycles("master", phase, "LDX #&40 : STX &FE34 : LDX #0", instruction));
  assert.deepEqual(["INC &FCFF,X", "ROL &FCFF,X", "ROL &FCFF"].map(both), [[8, 9], [8, 7], [8, 7]]);
});
