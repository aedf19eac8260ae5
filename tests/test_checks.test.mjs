// A TEST checks each ASSUME that it passes, the standing assumptions, and the proved counts.
import assert from "node:assert/strict";
import test from "node:test";
import { fails, passes } from "./support/testing.mjs";

// The ASSUME in question is on the code's second line. Each case has a true run and a false one.
const ASSUMED = [
  ["NOP\nASSUME A, 2, 5 : RTS", "CALL r, 2 : CALL r, 5", "CALL r, 6", /A is 6/],
  ["\nASSUME X, 1 : RTS", "CALL r, 0, 1", "CALL r", /X is 0/],
  ["\nASSUME Y, 1, 9 : RTS", "CALL r, 0, 0, 9", "CALL r, 0, 0, 10", /Y is 10/],
  ["TAX : BEQ on\n.on ASSUME PHASE, 0 : RTS", "CALL r, 1", "CALL r, 0", /the phase is 1/],
  ["\nASSUME PHASE, 1 : RTS", "CALL r", "CALL_PHASE 0 : CALL r", /the phase is 0/],
  ["PHA : PLP\nASSUME D, 0 : CLD : RTS", "CALL r, 0", "CALL r, 8", /the decimal flag is 1/],
  ["\nASSUME BYTE, &70, 0, 3 : RTS", "POKE &70, 3 : CALL r", "POKE &70, 4 : CALL r", /the byte is 4/],
  ["\nASSUME POINTER, &70, &3000, &30FF : RTS", "POKE &70, &FF, &30 : CALL r", "POKE &70, 0, &31 : CALL r", /&3100/],
  ["STA &FE34\nASSUME ACCCON, 0 : STZ &FE34 : RTS", "CALL r, 1", "CALL r, &20", /ACCCON is &20/],
  ["\nASSUME CALL, 20, 30 : JSR &FFEE : RTS", "STUB &FFEE, 30 : CALL r", "STUB &FFEE, 31 : CALL r", /took 31/],
  ["\nASSUME CALL, 20, 30 : JMP &FFEE", "STUB &FFEE : CALL r", "STUB &FFEE, 40 : CALL r", /took 37/],
  [
    "\nASSUME TARGET, a, b : JMP (&70)\n.a RTS : .b RTS : .c RTS",
    "POKE &70, LO(b), HI(b) : CALL r", "POKE &70, LO(c), HI(c) : CALL r", /it goes to &2005/,
  ],
  [
    "ASSUME BEAM, 100 : TAX : BEQ on\n.on ASSUME BEAM, 104 : RTS",
    "CALL r, 1", "CALL r, 0", /the beam is at 0:105/,
  ],
  ["NOP\n.l ASSUME TRIPS, 2, 4 : DEX : BNE l : RTS", "CALL r, 0, 2 : CALL r, 0, 4", "CALL r, 0, 5", /starting trip 5/],
  ["NOP\n.l ASSUME TRIPS, 2, 4 : DEX : BNE l : RTS", "CALL r, 0, 3", "CALL r, 0, 1", /only 1 trip\n/],
  [
    "LDY #3 : .outer LDX &70,Y\n.l ASSUME TRIPS, 1, 2 : DEX : BNE l : DEY : BNE outer : RTS",
    "POKE &71, 1, 2, 1 : CALL r", "POKE &71, 3, 1, 1 : CALL r", /starting trip 3/,
  ],
  [
    "NOP\n.l ASSUME TRIPS, 3 : LDX #2 : .inner JSR leaf : DEX : BNE inner : DEY : BNE l : .leaf RTS",
    "CALL r, 0, 0, 3", "CALL r, 0, 0, 2", /only 2 trips/,
  ],
  [
    "JMP check\n.l ASSUME TRIPS, 2, 3 : NOP : .check DEX : BNE l : RTS",
    "CALL r, 0, 3 : CALL r, 0, 4", "CALL r, 0, 5", /starting trip 4/,
  ],
  // Before its label, an ASSUME is only about the code that runs into the label.
  ["NOP\nASSUME X, 3 : .l DEX : BNE l : RTS", "CALL r, 0, 3", "CALL r, 0, 2", /X is 2/],
  ["NOP\n.l ASSUME X, 2, 3 : DEX : CPX &70 : BNE l : RTS", "POKE &70, 1 : CALL r, 0, 3", "CALL r, 0, 3", /X is 1/],
];

const program = (code, body) => `MACHINE "master" : ORG &2000 : .r ${code}\nTEST "t" : ${body} : ENDTEST`;

for (const [code, truly, falsely, message] of ASSUMED) {
  test(`${code.replaceAll("\n", " : ")}, after ${falsely}`, () => {
    assert.doesNotMatch(passes(program(code, truly)).stdout, /beyond/);
    assert.match(fails(program(code, falsely), 2, message).stderr, /this ASSUME is false/);
  });
}

for (const [code, body, message] of [
  ["LDY #0\nSTA (&70),Y : RTS", "POKE &70, 0, &20 : CALL r", /changes a byte that was taken as constant/],
  ["LDY #0\nLDA (&70),Y : RTS", "POKE &70, &40, &FE : CALL r", /addresses a device/],
  ["NOP\nJSR r : RTS", "CALL r", /the stack is full/],
  ["PLA : PLA\nRTS", "CALL r", /the stack is empty/],
  ["JMP (&70)\nNOP : NOP : RTS", "POKE &70, 4, &20 : CALL r", /a computed jump comes here/],
  ["NOP\nJSR &3000 : RTS", "POKE &3000, &F8, &60 : CALL r", /outside code does not return with/],
])
  test(`${code.replace("\n", " : ")} breaks a standing assumption`, () =>
    assert.match(fails(program(code, body), 2, message).stderr, /a standing assumption is false/));

test("a routine may be given inputs that the program never gives, and the report says so", () => {
  const source = (entry, x) => `ORG &2000 : .start LDX #3 : JSR wait : RTS
    .wait ${entry} NOP : .l DEX : BNE l : .done RTS
    SAVE "out", start, P%
    TEST "t" : CALL wait, 0, ${x} : ENDTEST`;
  assert.match(passes(source("", 9)).stdout, /beyond the listing's counts, as it calls wait, which is no entry point/);
  assert.doesNotMatch(passes(source("", 3)).stdout, /beyond/);
  assert.doesNotMatch(passes(source("ASSUME ENTRY :", 9)).stdout, /beyond/);
});

// A poked constant is the one way to make a proved count false at will.
for (const [code, poke, found] of [
  ["LDX value : LDA &30FF,X : RTS", 1, "a.asm:1: the cost is said to be 4, and was 5"],
  ["LDX value : .l DEX : BNE l : RTS", 1, "a.asm:1: the routine's total is said to be 1289, and was 14"],
  ["LDX value : JSR w : RTS : .w DEX : BNE w : RTS", 1, "a.asm:1: the routine's total is said to be 1285, and was 10"],
  ["LDX value : .l DEX : BNE l : .done RTS\nASSERT CYCLES(r, done) > 0", 1, "a.asm:2: the span from &2000 to &2006 is said to be 1283, and was 8"],
])
  test(`a run of ${code.replace("\n", " : ")} is compared with its counts`, () => {
    const { stdout } = passes(program(`${code} : .value EQUB 0`, `POKE value, ${poke} : CALL r`));
    assert.ok(stdout.includes(found), stdout);
  });

test("a poked constant excuses the counts that rest on it", () => {
  const { stdout } = passes(program("LDX count : .l DEX : BNE l : RTS : .count EQUB 2", "POKE count, 3 : CALL r"));
  assert.match(stdout, /as it pokes &2007/);
});

test("the library's pads, delays and clockslides hold when they are run", () => {
  const { stdout } = passes(`INCLUDE "stdlib/delay.asm" : INCLUDE "stdlib/clockslide.asm" : ORG &2000
    .padded TAX : BEQ short : INC &70
      PAD_TO padded, 60 : RTS
    .short PAD_TO padded, 60 : .done RTS
    .slide CLOCKSLIDE 20 : RTS
    .lines LDX #9 : .line STA &FE00 : PAD_LOOP line, 128, "AF" : DEX : BNE line : RTS
    ASSERT CYCLES(padded, done) = 60, PERIOD(line) = 128
    TEST "t"
      FOR n, 0, 20 : CALL padded, n : ASSERT TOOK = 72 : CALL slide, n : NEXT
      ASSERT MAXTOOK(slide) - MINTOOK(slide) = 20
      CALL lines
    ENDTEST`);
  assert.doesNotMatch(stdout, /beyond/);
});
