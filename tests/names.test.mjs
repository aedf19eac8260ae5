// outer.inner, FUNCTION, DEFINE, REMEMBER, and the library's variables.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { emits, refuses } from "./support/tables.mjs";

emits("outer.inner", [
  [".a { NOP : .b NOP } EQUB a.b", "eaea 01"],
  ["JMP a.b.c : .a { NOP : .b { NOP : .c } }", "4c0500 eaea"],
  ["LDA a.v : .a { v = &70 }", "a570"],
  [[".a .b \\ both name the braces", "{ NOP : .c }", "EQUB a.c, b.c"], "ea 0101"],
  [".a { } { .x } .b { NOP : .x } .c { NOP : .x } EQUB b.x, c.x", "eaea 0102"],
  ["{ .*a { NOP : { .^x } } } EQUB a.x", "ea 01"],
  ["FOR i, 1, 2 : EQUB a.x : .a { .x } NEXT", "0102"],
  ['EQUB DEFINED(a.x) : .a { EQUB DEFINED(a.x) : .x } EQUB DEFINED(a.x), DEFINED("a.x"), DEFINED(a.y)', "0000 ffff00"],
]);
refuses("outer.inner", [
  [".a { .loop } JMP a.lop", /the braces after 'a' hold no 'lop'; did you mean 'loop'/],
  [".a { } { .x } JMP a.x", /the braces after 'a' hold no 'x'/],
  [".a NOP { .x } JMP a.x", /'a' is not a label with braces straight after it/],
  ["JMP a.x", /'a' is not defined/],
  ["y = a.x : .a { .x }", /'a.x' is not defined yet/],
  [".draw { .loop } JMP loop", /from here, its name is draw\.loop/],
]);

emits("FUNCTION", [
  ["FUNCTION f(a, b) = a * 16 + b AND &7F : EQUB f(1, 2), f(f(0, 15), 1)", "12 71"],
  ['function name$(n) = "n" + STR$(n) : FUNCTION one() = 1 : EQUS name$(one())', "6e31"],
  ["FUNCTION f(n) = IF(n, n * f(n - 1), 1) : x = f(5) : EQUB x", "78"],
  ["FUNCTION f(a, b) = a - b : a = 1 : b = 5 : EQUB f(b, a), a", "04 01"],
  ["k = 1 : FUNCTION f(n) = n + k : MACRO m k : EQUB f(k) : ENDMACRO : m 5 : { k = 9 : EQUB f(0) }", "06 01"],
  ["k = 1 : FUNCTION g() = k : FUNCTION f(k) = g() + k : EQUB f(5)", "06"],
  ["k = 1 : { k = 2 : FUNCTION f() = k : { k = 3 : EQUB f() } } { k = 4 : EQUB f() }", "02 01"],
  ["LDA f(later) : FUNCTION f(n) = n + size : .later size = 1", "a503"],
  ['FUNCTION f(n) = EVAL("n + 1") + P% : NOP : EQUB f(1)', "ea 03"],
  ["FUNCTION r() = RND(256) : RANDOMIZE 1 : x = r() : EQUB x, r()", "30 83"],
  ["EQUB sqr(3) : FUNCTION sqr(x) = x * x : EQUB sqr(4), SQR(4)", "09 10 02"],
  ['FUNCTION LEN(s) = 9 : INCLUDE "stdlib/delay.asm" : DELAY 2, "F" : EQUB LEN("")', "ea 09"],
  ["FUNCTION = 1 : f = 2 : FUNCTION f(x) = x + f : EQUB f(FUNCTION)", "03"],
  ['EQUB IF(0, 1 / 0, 2), IF(0.5, "a", "b")', "02 62"],
]);
refuses("FUNCTION", [
  [["FUNCTION f(n) = 1 / n", "EQUB f(0)"], /^a\.asm:1: error: division by zero\n.*\n.*\n {2}in function f, called from a\.asm:2/],
  ["FUNCTION f(a) = a : EQUB f(1, 2)", /f takes 1 argument, but has 2/],
  ["FUNCTION twice(a) = a : EQUB twise(1)", /there is no function twise; did you mean 'twice'/],
  ["x = SQRT(4)", /'SQRT\(\)' is not defined; did you mean 'SQR'/],
  ["x = f(1) : FUNCTION f(a) = a", /'f\(\)' is not defined yet/],
  ["FUNCTION f(a, a) = a", /'a' is already a parameter/],
  ["FUNCTION f(a) a : EQUB f(1)", /expected a comma, or '\) =' and the function's value/],
  ["FUNCTION f = 1", /a function is defined by FUNCTION name\(a, b\) = value/],
  ["FUNCTION f(n) = n : ASSERT f(2) = 3", /2 = 3 is false/],
  ["FUNCTION f(n) = f(n) + f(n) : EQUB f(1)", /limit of 256 calls/],
  [`FUNCTION f(n) = f(n)${"+1".repeat(1900)} : EQUB f(1)`, /10000 operators/],
  [`FUNCTION f(${[..."abcdefghijklmnopq"]}) = 1`, /limit of 16/],
]);

test("each call of a function asks its own question, and a member keeps its place", () => {
  const source = `FUNCTION time(from, to) = CYCLES(from, to)
    ORG &2000 : .a { NOP : .b LDA &70 : .c RTS }
    first = time(a, a.b)
    PRINT first, time(a, a.b), time(a.b, a.c)`;
  assert.deepEqual(build(source).printed, [2, 2, 3]);
});

const TABLE = "MACRO table name, n : DEFINE name : SKIP n : DEFINE name + \"_size\", n : ENDMACRO";
emits("DEFINE", [
  [[TABLE, 'EQUB t, t_size : table "t", 1'], "02 01 00"],
  [[TABLE, 'MACRO outer name : table name, 1 : ENDMACRO : NOP : outer "n" : EQUB n'], "ea 00 01"],
  [[TABLE, 't = 9 : .a { table "t", 1 : EQUB t } EQUB t, a.t_size'], "00 00 09 01"],
  [['FOR i, 1, 2 : DEFINE "row" + STR$(i), i * 8 : NEXT', "EQUB row1, row2"], "08 10"],
  ['MACRO count : REMEMBER "n", RECALL("n", 0) + 1 : EQUB RECALL("n", 0) : ENDMACRO : count : { count }', "01 02"],
  ["MACRO DEFINE n : EQUB n : ENDMACRO : RECALL = 1 : DEFINE RECALL", "01"],
]);
refuses("DEFINE", [
  ['DEFINE "a b", 1', /"a b" is not a name/],
  ['DEFINE "", 1', /"" is not a name/],
  ["DEFINE", /expected DEFINE "name" \[, value\]/],
]);
test("a label from DEFINE is in the symbol files", () => {
  assert.match(build(`${TABLE} : ORG 5 : table "t", 1`, ["-d"]).stdout, /'t':5L/);
});

const VARIABLES = 'INCLUDE "stdlib/variables.asm"';
emits("variables.asm", [
  [[VARIABLES, 'LDA b : ZP_VAR "a", 2 : ZP_VAR "b" : EQUB a, ZP_FREE()'], "a572 70 1d"],
  [[VARIABLES, '{ ZP_VAR "t" : EQUB t } { ZP_VAR "t" : EQUB t }'], "70 71"],
  [[VARIABLES, 'ZP_RANGE &FD, &FF : ZP_VAR "size" : ZP_VAR "name", 2 : EQUB size, name, ZP_FREE()'], "fd fe 00"],
  [[VARIABLES, 'RECORD "s" : FIELD "x", 2 : FIELD "y" : ENDRECORD', "EQUB s_x, s_y, s_SIZE"], "00 02 03"],
  [[VARIABLES, 'ZP_VAR "a", s_SIZE : ZP_VAR "b" : EQUB b', 'RECORD "s" : FIELD "x", 4 : ENDRECORD'], "74"],
]);
refuses("variables.asm", [
  [[VARIABLES, 'ZP_VAR "a", 31', 'ZP_VAR "b", 2'], /^a\.asm:3: error: page zero is full: b needs 2, with 1 left/],
  [[VARIABLES, 'ZP_VAR "a"', 'ZP_VAR "a"'], /^a\.asm:3: error: 'a' is already defined[^]*a\.asm:2: it was first defined here/],
  [[VARIABLES, "ZP_VAR pointer"], /'pointer' is not defined/],
  [[VARIABLES, 'ZP_VAR "a", -1'], /the size must be a whole number/],
  [[VARIABLES, "ZP_RANGE 0, 256"], /ZP_RANGE takes/],
  [[VARIABLES, 'FIELD "x"'], /FIELD has no RECORD/],
  [[VARIABLES, 'RECORD "a"', 'RECORD "b"'], /the record a has no ENDRECORD/],
]);
