// What the source can ask and assume. Times are sums of data-sheet figures.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { costlyHandler } from "./support/routines.mjs";

const BOUNDS = "\nPRINT MINCYCLES(a, b), MAXCYCLES(a, b)";
const COUNT_X = ".a NOP : .l DEX : BNE l : .b RTS";
const SHARES_A_VARIABLE = `CLI : LDA #1 : STA &70 : SEI : LDX &70 : ${COUNT_X}`;
const spans = {
  "an unknown phase": [".a LDA &FE40 : LDA &FE40 : .b", 11, 12],
  "the phase after an interrupt in a routine": [
    "CLI : STX &FD80 : JSR a : BIT &FC00 : .b RTS : .a RTS", 11, 12,
  ],
  "an assumed phase": ["ASSUME PHASE, 1 : .a LDA &FE40 : .b", 5, 5],
  "the phase after polling": [".p BIT &FE4D : BEQ p : .a STA &FE00 : .b", 6, 6],
  "a range assumed before a loop": ["ASSUME X, 2, 4 : .a DEX : .l BNE t : JMP b : .t DEX : JMP l : .b RTS", 15, 31],
  "an unknown count": [".a NOP : .l DEX : BNE l : .b", 6, 1281],
  "a wait for an interrupt": [`LDX #1 : JSR a : LDA #0 : STA &70 : .w LDA &70 : BEQ w : LDX #3 : ${COUNT_X}`, 6, 16],
  "assumed trips": [".a NOP : .l ASSUME TRIPS, 2, 3 : BIT &70 : BNE l : .b RTS", 13, 19],
  "an assumed call": [".a ASSUME CALL, 50, 60 : JSR &FFEE : .b", 50, 60],
  "assumed targets": [".a ASSUME TARGET, t, b : JMP (&70) : .t NOP : .b RTS", 5, 7],
  "decimal mode from a call that cannot be worked out": ["CPU 1 : JSR go : .a ADC #1 : .b RTS : .go JMP (&70) : .other SED : RTS : EQUW other", 2, 3],
  "ACCCON after a call that cannot be worked out": [
    "CPU 1 : STZ &FE34 : JSR go : .a LDA &FE34 : BEQ b : NOP : .b RTS : .go JMP (&70) : .other LDA #1 : TSB &FE34 : RTS : EQUW other", 7, 8,
  ],
  "an operand patched elsewhere": [".a LDA &3000 : .b RTS : .other STA a+2 : RTS", 4, 6],
  "two callers": [`LDX #1 : JSR a : LDX #3 : JSR a : RTS : ${COUNT_X}`, 6, 16],
  "a label taken as data": [`LDX #1 : ${COUNT_X} : EQUW a`, 6, 1281],
  "a later label taken as data by a macro that tests it": [
    `MACRO m p : IF p : EQUW p : ENDIF : ENDMACRO : m a : LDX #1 : ${COUNT_X}`, 6, 1281,
  ],
  "banks at one address": [
    ".a JSR one : JSR two : .b RTS : ORG &8000 : .one RTS : CLEAR &8000, &C000 : ORG &8000 : .two NOP : RTS", 26, 26,
  ],
  "a delay by subtraction": ["ASSUME A, 88, 99 : SEC : .a NOP : .l SBC #15 : BCS l : .b", 31, 36],
  "a byte of the stack": ["PHA : TSX : .a LDA &101,X : .b PLA : RTS", 4, 4],
  "an overlay that ends where another has code": [
    ".a LDX #2 : .l DEX : BNE l : .b : CLEAR &2000, &2100 : ORG &2000 : LDX #9 : NOP : NOP : NOP : .m DEX : BNE m : RTS", 11, 11,
  ],
  "a patch made by CLEAR and ORG": [
    '.a LDX #1 : .l DEX : BNE l : .b RTS : .e : CLEAR a + 1, a + 2 : ORG a + 1 : EQUB 3 : SAVE "OUT", a, e', 16, 16,
  ],
  "a variable that a handler writes": [
    `CLI : LDA #1 : STA &70 : LDX &70 : ${COUNT_X} : ASSUME INTERRUPT : INC &70 : RTI`, 6, 1281,
  ],
  "ACCCON's TST bit": ["CPU 1 : ASSUME ACCCON, &40 : .a LDA &FC40 : .b", 4, 4],
  "decimal mode from a call, beside a costly handler": [
    `CPU 1 : JSR s : CLD : JSR s : CLD : JSR s : .a ADC #1 : .b RTS : .s SED : RTS : ${costlyHandler(40)} : RTI`, 3, 3,
  ],
  "a handler's call that is not followed": [
    `LDA #LO(h) : STA &204 : LDA #HI(h) : STA &205 : JSR s : JSR s : CLI : LDA #1 : STA &70 : LDX &70
     ${COUNT_X} : .h JSR s : RTI : .s INC &70 : RTS : ${costlyHandler(40)} : RTI`, 6, 1281,
  ],
  "a handler with an opcode that is not known": [
    `LDA &80 : STA h : ${SHARES_A_VARIABLE} : .h ASSUME INTERRUPT : INC &70 : RTI`, 6, 1281,
  ],
  "a handler that only its RTI gives away": [`${SHARES_A_VARIABLE} : .h INC &70 : RTI`, 6, 1281],
  "a handler's call to somewhere unknown": [
    `LDA #LO(f) : STA h + 1 : LDA #HI(f) : STA h + 2 : ${SHARES_A_VARIABLE} : .h JSR 0 : RTI : .f INC &70 : RTS`, 6, 1281,
  ],
  "the stack changed by way of Y": [`LDA #1 : PHA : TSX : TXA : TAY : STA &101,Y : PLA : TAX : ${COUNT_X}`, 6, 1281],
  "a field of a block that the MOS fills in": [
    `LDX #LO(v) : LDY #HI(v) : JSR &FFF1 : LDX w : ${COUNT_X} : .v EQUB 1 : .w EQUB 1 : SAVE "OUT", &2000, P%`, 6, 1281,
  ],
  "code after a call to a placeholder": [
    `LDX #1 : JSR a : JSR hook : LDX #3 : JSR a : RTS : ${COUNT_X} : .hook BRK`, 6, 16,
  ],
  "a return with a saved stack pointer": [
    `LDX #1 : JSR try : ${COUNT_X}
     .try TSX : STX &70 : JSR deep : LDX #1 : RTS : .deep BCC back : LDX &70 : TXS : .back RTS`, 6, 1281,
  ],
  "a routine that skips its arguments, after a jump back from a call": [
    ".a TSX : JSR deep : .back JSR skip : EQUB 1, 2 : .b RTS : .deep TXS : JMP back\n.skip TSX : INC &101,X : INC &101,X : RTS", 41, 41,
  ],
  "a jump to the end of an overlay": [
    ".a LDX #2 : .l DEX : BNE l : .b RTS : CLEAR &2000, &2100 : ORG &1FFF : JMP P% + 3", 11, 11,
  ],
  "a branch whose two ways lead to an instruction given as data": [".a BCS d : .d EQUB &07, &88 : .b RTS", 7, 8],
  "a disputed address": ["CPU 1 : ASSUME PHASE, 0 : .a LDA &FEC0 : .b", 4, 6],
  "a second processor": ['MACHINE "tube" : .a LDA &FE40 : .b', 4, 4],
  // A fetch from a ROM takes 1 cycle, and so does a read of any slot but the keyboard's.
  "the Electron's keyboard": ['MACHINE "electron" : ORG &C000 : SEI : LDA #8 : STA &FE05 : .a LDA &BFFF : .b RTS', 4, 6],
  "another slot of the Electron": ['MACHINE "electron" : ORG &C000 : SEI : LDA #12 : STA &FE05 : .a LDA &BFFF : .b RTS', 4, 4],
  "the Electron's RAM": ['MACHINE "electron" : .a NOP : .b', 4, 5],
};
for (const [name, [source, ...bounds]] of Object.entries(spans))
  test(name, () => assert.deepEqual(build(`ORG &2000\n${source}${BOUNDS}`).printed, bounds));

const errors = {
  "two paths": [".a BCC b\nNOP\n.b PRINT CYCLES(a, b)", /from 3 to 4[^]*fastest[^]*slowest[^]*a\.asm:1: the paths part/],
  "a crossing": [".a LDA &30F0,X\n.b PRINT CYCLES(a, b)", /cross a page/],
  "an unknown phase": [".a LDA &FE40\n.b PRINT CYCLES(a, b)", /unknown phase/],
  "decimal mode on one path": ["CPU 1 : BEQ a : SED\n.a ADC #1\n.b PRINT CYCLES(a, b)", /from 2 to 3/],
  "a path by way of the caller": ["JSR a : JMP b\n.a BCC b : RTS\n.b RTS : PRINT CYCLES(a, b)", /from 3 to 11/],
  "a polling loop": [".a NOP\n.l BIT &FE4D\nBEQ l\n.b PRINT MAXCYCLES(a, b)", /a\.asm:3: .*ASSUME TRIPS/],
  "a call into ROM": [".a JSR &FFEE\n.b PRINT MAXCYCLES(a, b)", /ASSUME CALL/],
  "an unknown jump": [".a JMP (&70)\n.b PRINT MAXCYCLES(a, b)", /ASSUME TARGET/],
  "a false ASSUME BEAM": ["ASSUME BEAM, 100 : NOP\nASSUME BEAM, 103\nRTS", /a\.asm:2: error: .*BEAM is 102/],
  "a beam at two positions": ["ASSUME BEAM, 128 : BCC b : NOP\n.b PRINT BEAM(b) : RTS", /from 1:3 to 1:4/],
  "a beam in the wrong column": ["ASSUME BEAM, 130 : NOP\nASSUME BEAM, 5, 261, 128\nRTS", /a\.asm:2: error: this contradicts/],
  "a beam with a step that is not a line": ["ASSUME BEAM, 5, 261, 64\nRTS", /a\.asm:1: error: the step must be 128/],
  "a beam after CLI": ["ASSUME BEAM, 128 : CLI : NOP\n.b PRINT BEAM(b) : RTS", /position is not known/],
  "a false ASSUME": ["LDX #5\nASSUME X, 0, 3\nRTS", /a\.asm:2: error: .*X is 5/],
  "a branch across a page": ["SKIP 254\n.l DEX\nBNE l\nASSERT PERIOD(l) = 5", /6 = 5 is false[^]*a\.asm:3: .*crosses a page/],
  "a block across a page": ["SKIP 254\nSAMEPAGE\nLDA &1234\nENDPAGE", /a\.asm:2: error: .*1 byte into the next page/],
  "code that never settles": [".a IF CYCLES(a, b) = 0 : NOP : ENDIF\n.b RTS", /does not settle/],
};
for (const [name, [source, message]] of Object.entries(errors)) {
  test(`the error for ${name}`, () => {
    const { status, stderr } = assemble(`ORG &2000 : ${source}`);
    assert.equal(status, 1);
    assert.match(stderr, message);
  });
}

test("code can depend on a count of later code", () => {
  const source = "ORG &2000\nn = CYCLES(a, b)\nFOR i, 1, n : EQUB n : NEXT\n.a BIT 0 : .b RTS\nSAVE \"OUT\", &2000, a";
  assert.deepEqual([...build(source).files.OUT], [3, 3, 3]);
});

test("FITPAGE moves a block only when it must", () => {
  const place = (origin) => build(`ORG ${origin} : FITPAGE : .l DEX : BNE l : ENDPAGE : PRINT l, PERIOD(l)`).printed;
  assert.deepEqual([0x20fc, 0x20fd, 0x20ff].map(place), [[0x20fc, 5], [0x2100, 5], [0x2100, 5]]);
});

test("the beam is carried through calls, counted loops and the frame's end", () => {
  const source = "ORG &2000 : ASSUME BEAM, 311 * 128 : LDX #30 : JSR l : .b RTS : .l DEX : BNE l : RTS : PRINT BEAM(b)";
  assert.deepEqual(build(source).printed, [2 + 6 + 149 + 6 - 128]);
});

test("a loop too long to count keeps its exact period", () => {
  const source = `INCLUDE "stdlib/clockslide.asm" : ORG &2000 : NOP
    .l ASSUME TRIPS, 256 : LDA &70 : AND #31 : TAX : CLOCKSLIDE 31 : TXA : EOR #31 : CLOCKSLIDE 31
    BIT &71 : BMI out : JMP l : .out RTS : PRINT PERIOD(l)`;
  assert.deepEqual(build(source).printed, [7 + 25 + 4 + 25 + 31 + 8]);
});

test("an ASSUME BEAM with a step keeps the column", () => {
  const { instructions } = build("ORG &2000 : ASSUME BEAM, 40 * 128 + 10, 200 * 128 + 10, 128 : NOP : RTS");
  assert.deepEqual([instructions[1].beam.column, instructions[1].beam.spread], [12, 0]);
});

test("a routine that jumps back into the loop that called it does not start the trips afresh", () => {
  const source = `ORG &2000 : TSX : STX &71 : LDA #4 : STA &70
    .l ASSUME TRIPS, 4 : JSR deep : .back DEC &70 : BNE l : .b RTS
    .deep LDX &71 : TXS : .a JMP back : PRINT MINCYCLES(a, b)`;
  assert.deepEqual(build(source).printed, [3 + 5 + 2]);
});

for (const way of ["JMP skip", ""])
  test(`the instruction that a BIT given as data swallows is no entry point, after ${way || "a SAVE"}`, () => {
    const source = `ORG &2000 : ${way}\n.skip ASSUME BEAM, 100 : EQUB &2C : LDA #9 : .b RTS
      SAVE "OUT", &2000, P%, &2000 : PRINT BEAM(b)`;
    assert.deepEqual(build(source).printed, [104]);
  });

test("a loop can give a clockslide each of many values in turn", () => {
  const source = `MACHINE "cpc" : INCLUDE "stdlib/cpc_delay.asm" : ORG &2000
    .from LD B,60 : .again LD A,B : CLOCKSLIDE 63 : DJNZ again : .done RET : PRINT CYCLES(from, done)`;
  assert.deepEqual(build(source).printed, [2 + 60 * (1 + 11 + 4) - 1 + (60 * 61) / 2]);
});
