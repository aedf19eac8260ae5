// A common slip gets one error, which names its cause and the right spelling.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { emits, refuses } from "./support/tables.mjs";

refuses("a block", [
  [["IF 0", "ELSEIF 1", "ENDIF"], /^a\.asm:2: error: 'ELSEIF' is not a directive; write ELIF/],
  [["IF 0", "ELSEIF 1", "ELSE", "ENDIF"], /^a\.asm:2: error: 'ELSEIF' is not a directive; write ELIF/],
  [["IF 1", "else_if 1", "ELSE", "ENDIF"], /^a\.asm:2: error: 'else_if' is not a directive; write ELIF/],
  [["IF 0", "ELSE IF 1", "ENDIF"], /^a\.asm:2: error: 'ELSE IF' is not a directive; write ELIF/],
  [["IF 1", "ELSE IF 1", "ENDIF", "ENDIF"], /^a\.asm:2: error: 'ELSE IF' is not a directive; write ELIF/],
  [["IF 1", "ELSIF 1", "ENDIF"], /write ELIF/],
  [["IF 1", "END IF"], /^a\.asm:2: error: 'END IF' is not a directive; write ENDIF[^]*a\.asm:1: as a result, this IF has no ENDIF/],
  [["IF 1", "IF 0", "endfi", "ENDIF"], /^a\.asm:3: error: 'endfi' is not a directive; write ENDIF/],
  [["IF 1", "#endif"], /'#endif' is not a directive; write ENDIF/],
  [["MACRO m", "END MACRO"], /'END MACRO' is not a directive; write ENDMACRO/],
  [["MACRO m", ".endm", "MACRO n", "ENDMACRO"], /^a\.asm:2: error: '.endm' is not a directive; write ENDMACRO/],
  [["marco m", "ENDMACRO"], /'marco' is not a directive; write MACRO/],
  [["FOR i, 1, 2", "END FOR", "NEXT"], /'END FOR' is not a directive; write NEXT/],
  [["IFDEF x", "ENDIF"], /'IFDEF' is not a directive; write IF DEFINED\(name\)/],
  [["IF 1 THEN", "ENDIF"], /there is no THEN/],
  [["FOR i = 0 TO 9", "NEXT"], /there is no TO; write FOR name, first, last/],
]);
emits("a block", [[["IF 1", "INX", "ELSEIF 1", "DEX", "ENDIF"], "e8", /'ELSEIF' is read as ELSE.*write ELIF/]]);

refuses("a word", [
  ['INCLDUE "x"', /'INCLDUE' is not an instruction.*did you mean 'INCLUDE'\?/],
  ['incbn "x"', /did you mean 'INCBIN'\?/],
  ['PRINTT "x"', /did you mean 'PRINT'\?/],
  ["RTSS", /'RTSS' is not an instruction.*did you mean 'RTS'\?/],
  ["DB 1", /'DB' is not a directive; write EQUB/],
  [".word 1", /'.word' is a label here; for the directive, write EQUW/],
  ['#include "x"', /'#include' is not a directive; write INCLUDE/],
  ["size EQU 5", /a symbol is defined by size = value/],
  ["* = &1900", /write ORG/],
]);

refuses("a value", [
  ["EQUS 'abc'", /single quotes hold one character; a string takes double quotes: "abc"/],
  ["EQUS 'Score: 1', 0", /a string takes double quotes/],
  ["MACRO print_s s : ENDMACRO : print_s 'ab'", /double quotes: "ab"/],
  ["EQUS \u201Ca: b\u201D", /a curly quote.* is not a quote here; type a plain "/],
  ["LDA #\u2018a\u2019", /a curly quote.* or ' round one character/],
  ['EQUS "abc\u201D', /a curly quote.* does not end a string/],
  ["EQUB 3 \u2013 1", /a long dash.* type a plain -/],
  ["EQUB #1", /# is only for an instruction's immediate operand; leave it out, as in EQUB 1/],
  ["EQUW 1, #2", /as in EQUW 1/],
  ["MACRO m n : ENDMACRO : m #1", /leave it out/],
  ['LDA #"A"', /use single quotes or ASC/],
  ["LDA #0x10", /a hex number starts with & or \$/],
  ["EQUB 1 | 2", /write OR/],
  ["EQUB 1 && 2", /the operator is AND/],
  ["EQUB 1 XOR 2", /write EOR/],
  ["EQUB NOT 1", /bracket must touch its name: NOT\(\.\.\.\)/],
  ["LDA #1 // one", /a comment starts with ;/],
  ["EQUB 1 two", /but found 'two'/],
]);
emits("a stray quote in dead text", [["IF 0 : EQUS 'a: b' : ENDIF : MACRO m : NOP : ENDMACRO : m", "ea"]]);

const FIRST = /a\.asm:1: it was first defined here\n/;
refuses("defined twice", [
  [[".a", ".a"], FIRST],
  [["a = 1", "{ .*a }"], FIRST],
  [["i = 1", "FOR i, 1, 2 : NEXT"], FIRST],
  [["MACRO m : ENDMACRO", "MACRO m : ENDMACRO"], FIRST],
  [["FUNCTION f() = 1", "FUNCTION f() = 2"], FIRST],
  [['INCLUDE "part"', 'INCLUDE "part"'], /included from a\.asm:2\n {2}a\.asm:1: this same line defined it first/],
  ["MACRO m n : n = 1 : ENDMACRO : m 1", /it is a macro's parameter/],
  ["P% = &1900", /it is built in; ORG sets the address/],
], { part: "a = 1" });

test("defined twice, first on the command line", () => {
  assert.match(assemble("DEBUG = 0", ["-D", "DEBUG=1"]).stderr, /first defined by -D DEBUG=1 on the command line; =\? would/);
  assert.match(assemble(".name", ["-S", "name=x"]).stderr, /first defined by -S name=x on the command line\n/);
  assert.match(assemble("", ["-D", "N=1", "-D", "N=2"]).stderr, /-D N=2: .*\n.*first defined by -D N=1/);
});
