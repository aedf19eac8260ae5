// The machine that TEST blocks run on: its times, banks, overlays and stand-ins, and the profile.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { bareMachine, total } from "./support/emulator.mjs";
import { fails, passes } from "./support/testing.mjs";

const printed = (stdout) => stdout.match(/^\d+ $/gm).map(Number);

// The cycles of a JSR and its routine, on jsbeeb.
function timeOfCall(emulator, routine, phase = 0) {
  emulator.load(0x1000, [0x20, routine & 0xff, routine >> 8]);
  emulator.start({ pc: 0x1000, phase });
  return total(emulator.runTo(0x1003));
}

for (const machine of ["b", "master"]) {
  const emulator = await bareMachine(machine);
  test(`TOOK is stretched from either phase as on jsbeeb's ${machine}`, () => {
    const { stdout, files } = passes(`MACHINE "${machine}" : ORG &2000
      .r STA &FE00 : BIT 0 : INC &FE62 : STA &FE21 : LDX #1 : LDA &20FF,X : RTS
      SAVE "out", r, P%
      TEST "t" : FOR phase, 0, 1 : CALL_PHASE phase : CALL r : PRINT TOOK : NEXT : ENDTEST`);
    emulator.load(0x2000, files.out);
    assert.deepEqual(printed(stdout), [0, 1].map((phase) => timeOfCall(emulator, 0x2000, phase)));
  });

  test(`every frame of examples/music.asm takes what it does on jsbeeb's ${machine}`, () => {
    const source = fs.readFileSync(new URL("../examples/music.asm", import.meta.url), "utf8");
    const { stdout, files } = passes(`${source}
      TEST "times" : PRINT rewind : PRINT play : CALL rewind
        FOR n, 0, TUNE_FRAMES : CALL play : PRINT TOOK : NEXT
      ENDTEST`, ["--machine", machine]);
    const [rewind, play, ...times] = printed(stdout);
    emulator.load(0x2000, files.Music);
    timeOfCall(emulator, rewind);
    const expected = times.map(() => timeOfCall(emulator, play));
    assert.deepEqual(times, expected);
    assert.match(stdout, new RegExp(`^The worst frame takes ${Math.max(...expected)} `));
  });
}

const BANKS = `ORG &8000 : .one LDA one_value : RTS : .one_value EQUB 1 : SAVE "One", one, P% : CLEAR &8000, &C000
  ORG &8000 : .two LDA two_value : RTS : .two_value EQUB 2 : SAVE "Two", two, P%
  ORG &2000 : .main STX &FE30
  JSR one : RTS : SAVE "Main", main, P%
`;

test("a label reaches its own bank", () => {
  passes(`${BANKS} TEST "t"
    ASSERT PEEK(one_value) = 1, PEEK(two_value) = 2, PEEK(&8004) = 2, PEEK(&F4) = 5
    CALL one : ASSERT REGISTER("A") = 1
    POKE two_value, 7 : ASSERT PEEK(&8004) = 1
    CALL two : ASSERT REGISTER("A") = 7
    BANK 4 : CALL &8000 : ASSERT REGISTER("A") = 1
    LOAD "One", 13 : CALL main, 0, 13 : ASSERT REGISTER("A") = 1
    ENDTEST`);
});

test("the wrong bank, or an empty one, is an error", () => {
  fails(`${BANKS} TEST "t" : CALL main, 0, 5 : ENDTEST`, 4, /label of a bank or overlay that is not in place/);
  fails(`${BANKS} TEST "t" : BANK 9 : CALL &8000 : ENDTEST`, 5, /no code[^]*not paged in/);
});

test("overlays come in by their labels, by LOAD, and by where the test stands", () => {
  passes(`ORG &3000 : .long_start LDA #1 : RTS : .long JMP long_start : SAVE "Long", &3000, P%
    TEST "between" : CALL &3000 : ASSERT REGISTER("A") = 1 : ENDTEST
    CLEAR &3000, &4000 : ORG &3000 : .short LDA #2 : RTS : SAVE "Short", &3000, P%
    TEST "after"
      CALL &3000 : ASSERT REGISTER("A") = 2
      CALL long : ASSERT REGISTER("A") = 1
      LOAD "short" : CALL &3000 : ASSERT REGISTER("A") = 2
      LOAD long : CALL &3000 : ASSERT REGISTER("A") = 1
    ENDTEST`);
});

test("a program can copy one overlay over another", () => {
  passes(`ORG &400 : .one LDA #1 : RTS : COPYBLOCK one, P%, &2100 : CLEAR &400, &500
    ORG &400 : .two LDX #2 : RTS : COPYBLOCK two, P%, &2200
    ORG &2000 : .r LDX #2 : .copy LDA &2100,X : STA one,X : DEX : BPL copy : JMP one
    SAVE "out", &2000, &2300
    TEST "t" : CALL r : ASSERT REGISTER("A") = 1 : ENDTEST`);
});

test("code is where it runs, after COPYBLOCK or a patch", () => {
  passes(`ORG &400 : .low LDA #1 : JMP over : .over RTS : .low_end
    COPYBLOCK low, low_end, &2100
    ORG &2000 : .r LDX #1 : JMP low
    CLEAR r + 1, r + 2 : ORG r + 1 : EQUB 8
    SAVE "out", &2000, &2200
    TEST "t" : CALL r : ASSERT REGISTER("A") = 1, REGISTER("X") = 8, PEEK(&2100) = &A9 : ENDTEST`);
});

test("STUB and REPLY stand in for routines and devices", () => {
  passes(`ORG &2000
    .r LDA &FE4D : STA &FE21 : BEQ r : JSR &FFE0 : JSR &FFEE : JSR &FFE0 : JMP &FFEE
    .key LDY #5 : ASSUME CALL, 50, 80 : JSR &FFF4 : RTS
    .port LDA &FE60 : RTS
    TEST "t"
      REPLY &FE4D, 0, 0, 3 : STUB &FFE0 : REPLY &FFE0, "OK" : STUB &FFEE
      CALL r
      ASSERT SENT(&FE21) = 3, SENT(&FE21, 2) = 3, PEEK(&FE21) = 3
      ASSERT SENT(&FFEE) = 2, SENT(&FFEE, 0) = 'O', SENT(&FFEE, 1) = 'K'
      CALL r : ASSERT SENT(&FE21) = 1, SENT(&FFEE, 0) = 'K'
      STUB &FFF4 : CALL key : ASSERT TOOK = 14 + 80, SENT(&FE21) = 0
      STUB &FFF4, 60, 1, 2 : CALL key : ASSERT TOOK = 14 + 60, REGISTER("X") = 2, REGISTER("Y") = 5
      POKE &FE60, 9 : CALL port : ASSERT REGISTER("A") = 9
    ENDTEST
    TEST "fresh" : CALL port : ASSERT REGISTER("A") = 0 : ENDTEST`);
});

test("a STUB replaces the source's own code, and poked code runs", () => {
  passes(`ORG &2000 : .r JSR hang : JMP &3000 : .hang JMP hang
    TEST "t" : STUB hang : POKE &3000, &A9, 4, &60 : CALL r : ASSERT REGISTER("A") = 4 : ENDTEST`);
});

for (const [code, message] of [
  [".wait LDA &FE4D : BEQ wait : RTS", /not returned after 5000 cycles[^]*device at &FE4D[^]*CALL_LIMIT/],
  ["NOP : EQUB 2", /jams the CPU, with opcode &02 at &2001/],
  ["JSR &FFEE : RTS", /goes to &FFEE, where there is no code\n[^]*a.asm:1: it goes there[^]*STUB &FFEE/],
  ["RTI", /ends as an interrupt handler/],
  ["NOP", /runs off its end/],
  ["JMP gap : .gap SKIP 9", /goes to &2003, where there is no code/],
  ['BRK : EQUS 7, "Oops", 0', /meets a BRK at &2000: error 7, "Oops"/],
  ["JMP new : CPU 1 : .new PHX : PLX : RTS", /code for a later one/],
])
  test(`${code} is an error at the CALL`, () =>
    fails(`ORG &2000 : .r ${code}\nTEST "t" : CALL_LIMIT 5000\nCALL r : ENDTEST`, 3, message));

test("the listing and the JSON are a profile", () => {
  const source = `ORG &2000
    .r JSR wait : RTS
    .wait DEX : BNE wait : RTS
    .never RTS
    TEST "a" : CALL r, 0, 1 : ENDTEST
    TEST "b" : CALL r, 0, 4 : ENDTEST`;
  const { files } = passes(source, ["--lst", "lst", "--cycles-json", "json"]);
  const [call, , dex, branch, , never] = JSON.parse(files.json).instructions;
  assert.deepEqual(call.measured, { runs: 2, min: 6, max: 6, sum: 12 });
  assert.deepEqual(call.measured_call, { runs: 2, min: 16, max: 31, sum: 47 });
  assert.deepEqual(branch.measured, { runs: 5, min: 2, max: 3, sum: 13 });
  assert.deepEqual(dex.routine.measured, { runs: 2, min: 10, max: 25, sum: 35 });
  assert.deepEqual(dex.period.measured, { runs: 2, min: 5, max: 5, sum: 10 });
  assert.deepEqual(never.measured, { runs: 0 });
  assert.match(files.lst.toString(), / runs measured spent line[^]* 2 +16-31 +47 +2 +JSR wait\n/);
  assert.match(files.lst.toString(), /-- routine: total \S+, measured 10-25\n/);
});
