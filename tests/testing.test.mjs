// TEST blocks as a language: what they can hold, how they fail, and that they change nothing.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { fails, passes } from "./support/testing.mjs";

const DOUBLE = `ORG &2000
.double ASL A : STA &70 : RTS
SAVE "out", double, P%
`;

test("CALL sets registers, and REGISTER reads them", () => {
  const { stdout } = passes(`${DOUBLE} TEST "t"
    CALL double, &C1, 2, -1
    PRINT REGISTER("A"), REGISTER("x"), REGISTER("Y"), REGISTER("C"), REGISTER("N"), REGISTER("Z"), REGISTER("P")
    CALL double, REGISTER("X"), 0, 0, &40
    PRINT PEEK(&70), REGISTER("X"), REGISTER("V"), REGISTER("I"), REGISTER("S"), TOOK
    ENDTEST`);
  assert.deepEqual(stdout.split("\n"), [
    "130 2 255 1 1 0 181 ", "4 0 1 0 255 17 ", "passed t", "       double: 2 calls, 17 cycles", "1 of 1 test passed", "",
  ]);
});

test("memory lasts within a block, and is fresh in the next", () => {
  passes(`ORG &2000 : .bump INC count : INC &70 : RTS : .count EQUB 5
    TEST "a" : CALL bump : CALL bump : ASSERT PEEK(count) = 7, PEEK(&70) = 2 : ENDTEST
    TEST "b" : ASSERT PEEK(count) = 5, PEEK(&70) = 0
      POKE &3000, "Hi", -1 : ASSERT PEEK(&3001) = 'i', PEEK(&3002) = 255
    ENDTEST`);
});

test("a test sees later labels, and the scopes, loops and macros around it", () => {
  const { stdout } = passes(`TEST "early" : CALL later.inner : ASSERT REGISTER("A") = 9 : ENDTEST
    MACRO CHECK routine, wanted
      CALL routine : got = REGISTER("A") : ASSERT got = wanted
    ENDMACRO
    MACRO CONSTANT value
      .here LDA #value : RTS
      FUNCTION_BASE = value
      TEST "gives " + STR$(value) : CHECK here, FUNCTION_BASE : ENDTEST
    ENDMACRO
    ORG &2000
    FOR n, 1, 2 : CONSTANT n * 3 : NEXT
    .later { NOP : .inner LDA #9 : RTS
      bias = 4 : FUNCTION biased(x) = x + bias
      TEST "local" : bias = 0 : CHECK inner, biased(5) : ASSERT DEFINED(inner) : ENDTEST
    }`);
  assert.deepEqual(stdout.match(/^passed .*/gm), ["passed early", "passed gives 3", "passed gives 6", "passed local"]);
});

test("tests change no output, and are skipped without --test", () => {
  const source = (block) => `RANDOMIZE 7 : ORG &2000 : .r LDA #RND(256) : RTS : ${block}
    EQUB RND(256) : SAVE "out", r, P%`;
  const block = 'TEST "t" + STR$(RND(9)) : POKE r + 1, RND(256) : CALL r : PRINT "ran" : ENDTEST';
  const flags = ["--vice-labels", "labels", "--source-map", "map"];
  const bare = assemble(source(""), flags), skipped = assemble(source(block), flags);
  const run = assemble(source(block), [...flags, "--test"]);
  assert.deepEqual(skipped, bare);
  assert.deepEqual(run.files, bare.files);
  assert.match(run.stdout, /^ran/);
  assert.equal(assemble(source('TEST "t" : CALL nowhere : ASSERT 0 : LDA #300 : ENDTEST')).status, 0);
});

test("the words take no name from the user", () => {
  const { files } = passes(`ORG &2000
    MACRO TEST n : EQUB n : ENDMACRO
    MACRO POKE a, v : LDA #v : STA a : ENDMACRO
    FUNCTION PEEK(n) = n + 1
    TOOK = 3 : call = 4 : bank = 5
    .load POKE &70, TOOK : RTS : TEST PEEK(call) : .endtest
    SAVE "out", load, endtest
    test "t" : poke &70, 9 : CALL load : ASSERT peek(&70) = 3, PEEK(1) = 2, took = 17, TOOK = 3 : ENDTEST`);
  assert.deepEqual([...files.out], [0xa9, 3, 0x85, 0x70, 0x60, 5]);
});

test("a failure shows values, loop variables and the last instructions, and writes only the listing", () => {
  const { status, stdout, stderr, files } = assemble(`${DOUBLE}TEST "doubles"
    FOR n, 120, 130
      CALL double, n
      ASSERT PEEK(&70) = n * 2
    NEXT
    ENDTEST
    TEST "next" : CALL double : ENDTEST`, ["--test", "--lst", "lst"]);
  assert.equal(status, 1);
  assert.match(stderr, /^a.asm:7: error: assertion failed: 0 = 256 \(&100\) is false\n/);
  assert.match(stderr, /\n {2}PEEK\(&70\) = 0\n {2}in TEST "doubles", with n = 128\n {2}after the CALL at a.asm:6\n/);
  assert.match(stderr, /2000 {2}ASL A +2 {2}A=&00 X=&00 Y=&00 S=&FD \.\.\.IZC {2}a.asm:2\n.*STA &70.*\n.*RTS.*\n$/);
  assert.match(stdout, /^FAILED doubles\npassed next\n[^]*1 of 2 tests passed/);
  assert.deepEqual(Object.keys(files), ["lst"]);
  assert.match(files.lst.toString(), /^BUILD FAILED/);
});

test("two tests that fail at one line both fail", () => {
  const { stdout } = fails('FOR n, 1, 2 : TEST "t" : ASSERT n = 0 : ENDTEST : NEXT', 1, /1 = 0 is false/);
  assert.match(stdout, /0 of 2 tests passed/);
});

test("MINTOOK, MAXTOOK and the proved counts can be asked in a test", () => {
  passes(`ORG &2000 : .r TXA : BEQ done : NOP : NOP : .done RTS
    TEST "t" : CALL r, 0, 0 : CALL r, 0, 1
      ASSERT MINTOOK(r) = 12 + MINCYCLES(r, done), MAXTOOK(r) = 12 + MAXCYCLES(r, done), MAXTOOK(r) = 20
    ENDTEST`);
});

test("the report keeps out of the way", () => {
  const source = `${DOUBLE} TEST "t" : CALL double : ENDTEST`;
  const { stdout, stderr } = assemble(source, ["--test", "--cycles-json", "-"]);
  assert.equal(JSON.parse(stdout).format, 1);
  assert.match(stderr, /^passed t/);
  assert.equal(assemble(source, ["--test", "-q"]).stdout, "");
  assert.match(assemble(DOUBLE, ["--test"]).stderr, /warning: --test is ignored, as the source has no TEST/);
});

const MISUSES = [
  ["CALL", /expected CALL routine/],
  ["CALL double, 256", /A must be from -128 to 255/],
  ["CALL &10000", /an address must be/],
  ["CALL missing", /'missing'/],
  ["POKE &FFFF, 1, 2", /runs past &FFFF/],
  ["POKE 0, 300", /a byte must be/],
  ["PRINT TOOK", /no CALL yet/],
  ['PRINT REGISTER("A")', /no CALL yet/],
  ['CALL double : PRINT REGISTER("Q")', /no register "Q"; choose from A, X, Y/],
  ["PRINT PEEK()", /PEEK takes 1 argument, but has 0/],
  ["CALL double : PRINT SENT(&FE21, 0)", /sent 0 bytes to &FE21/],
  ["PRINT MAXTOOK(double)", /no CALL of &2000/],
  ["PRINT PERIOD(double)", /PERIOD has no answer/],
  ["PRINT PADDING(double, 9)", /cannot be used in a TEST/],
  ["REPLY &70, 1", /not a device/],
  ["STUB &FFEE, 11", /must be from 12/],
  ['LOAD "other"', /no SAVE is named "other"/],
  ['LOAD "out", 4', /only what is at &8000/],
  ["LOAD &2000", /or a label/],
  ["BANK 16", /a bank must be/],
  ["n = 1 : n = 2", /already defined/],
  ["FOR n, 1, 2", /this FOR has no NEXT/],
  ["NEXT", /NEXT has no FOR/],
  ...["NOP", "EQUB 1", ".label", "ORG 0", 'SAVE "x", 0, 1', "ASSUME A, 1", 'INCLUDE "a.asm"'].map((text) => [text, /cannot be in a TEST/]),
];
for (const [statement, message] of MISUSES)
  test(`in a test, ${statement} is an error`, () => fails(`${DOUBLE}TEST "t"\n${statement}\nENDTEST`, 5, message));

for (const [source, message] of [
  ['TEST "t"', /this TEST has no ENDTEST/],
  ['TEST "t" : TEST "u" : ENDTEST : ENDTEST', /this TEST has no ENDTEST/],
  ['IF 1 : TEST "t" : ENDIF : ENDTEST', /this TEST has no ENDTEST/],
  ['MACHINE "cpc" : TEST "t" : BANK 4 : ENDTEST', /cannot choose a CPC's banks/],
  ["ENDTEST", /ENDTEST has no TEST/],
  ["TEST : ENDTEST", /expected TEST "name"/],
  ["TEST 1 : ENDTEST", /expected a string/],
  ["POKE 1, 2", /only between TEST and ENDTEST/],
  ['TEST "t" : FOR n, 0, 1E12 : NEXT : ENDTEST', /limit on work/],
])
  test(`${source} is an error`, () => fails(source, 1, message));
