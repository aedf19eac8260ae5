// Operands that start with a bracket, the .W suffix, and parts of files.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { emits, refuses } from "./support/tables.mjs";

emits("brackets", [
  ["table = &1234 : LDA (table+1)-2,X", "bd3312"],
  ["LDA (P% + 7) AND &FF00,Y : STA (1+2)*3 : JMP (1)+(2)", "b90000 8509 4c0300"],
  ['LDA (1) + INSTR("ab", "b"),X', "b503"],
  ["BNE (later) + 0 : .later LDX (later) * 2,Y", "d000 b604"],
  ["LDA ((1) + 2),Y : LDA ((1) + 2,X) : JMP ((1) + 2)", "b103 a103 6c0300"],
  ["CPU 2 : BBR0 (1 + 2), P% : LDA (3)", "0f03fd b203"],
]);
refuses("brackets", [
  ["LDA (&70),X", /there is no mode \(address\),X; write \(address,X\)/],
  ["LDA (&70,Y)", /expected \(address\), \(address,X\) or \(address\),Y/],
  ["JSR (1 + 2)", /JSR cannot take \(abs\).*for arithmetic, use \[ \]/],
]);

emits(".W", [
  ["LDA.W &70 : sta.w &70,X : LDX.W&70,Y : INC.W 0", "ad7000 9d7000 be7000 ee0000"],
  ["LDA.W later : LDA later : later = 1", "ad0100 a501"],
  ["JMP.W 0 : JMP.W (2) : LDA.W (1) + 1", "4c0000 6c0200 ad0200"],
  ['CPU 1 : STZ.W 1 : ASM "BIT.W 2"', "9c0100 2c0200"],
  ['EQUB COST("LDA 0"), COST("LDA.W 0")', "03 04"],
  ["LDA.5", "a500"],
]);
refuses(".W", [
  ...["LDA.W #1", "STX.W 1,Y", "LDA.W (1),Y", "BNE.W 0", "NOP.W"].map((source) => [source, /cannot take \.W/]),
  ["STZ.W 1", /STZ needs CPU 1/],
  ["LDA .W 1", /but found '\.W'/],
]);
test(".W takes the longer time", () => {
  assert.deepEqual(build("ORG &2000 : .a LDA.W &70 : .b LDA &70 : .c RTS : PRINT CYCLES(a, b), CYCLES(b, c)").printed, [4, 3]);
});

const FILES = { data: "abcde", empty: "" };
emits("a file", [
  ['INCBIN "data", 3', "6465"],
  ['INCBIN "data", 1, 2', "6263"],
  ['INCBIN "data", 5 : INCBIN "data", 2, 0 : INCBIN "empty", 0, 0 : NOP', "ea"],
  ['EQUB FILESIZE("data"), FILESIZE("empty") : INCBIN "data", FILESIZE("data") - 1', "05 00 65"],
  ["FILESIZE = 1 : EQUB FILESIZE", "01"],
], FILES);
refuses("a file", [
  ['INCBIN "data", 6', /the offset into this file must be from 0 to 5, but is 6/],
  ['INCBIN "data", -1', /the offset into this file must be/],
  ['INCBIN "data", 2, 4', /the length, to stay inside this file, must be from 0 to 3, but is 4/],
  ['EQUB FILESIZE("absent")', /cannot find the file 'absent'/],
], FILES);
test("a file that is only measured is in the depfile", () => {
  const { files } = build('SAVE "OUT", 0, FILESIZE("data")', ["--depfile", "deps"], FILES);
  assert.match(files.deps.toString(), /\bdata\b/);
});
