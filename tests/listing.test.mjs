import assert from "node:assert/strict";
import test from "node:test";
import fs from "node:fs";
import { build } from "./support/assemble.mjs";

const SOURCE = `MACRO poke at : STA at : ENDMACRO
ORG &2000
.start ASSUME BEAM, 40 * 128 + 2
    LDX #3 \\ three lines
.again
    poke &FE00
    DEX : BNE again
    RTS
.table FOR n, 1, 200 : EQUB n : NEXT
SAVE "OUT", start, P%`;

test("the listing shows bytes, cycles, causes, the beam and the text", () => {
  const { stdout } = build(SOURCE, ["--lst", "-"]);
  assert.match(stdout, /^2000 A2 03 +2 +2 +40:2 +4 +LDX #3 +\\ three lines$/m);
  assert.match(stdout, /^2002 8D 00 FE 5-6 +s .* \| +STA at$/m);
  assert.match(stdout, /^2006 D0 FA +2\/3 .* BNE again$/m);
  assert.match(stdout, /-- loop: period 10$/m);
  assert.match(stdout, /196 more bytes/);
  assert.ok(stdout.split("\n").every((line) => line.length <= 100));
});

test("the JSON has an entry for each instruction", () => {
  const { address, bytes, file, line, min, max, causes, callers } = build(SOURCE).instructions[1];
  assert.deepEqual(
    { address, bytes, file, line, min, max, causes, callers },
    { address: 0x2002, bytes: "8d00fe", file: "a.asm", line: 1, min: 5, max: 6, causes: ["stretch"], callers: [{ file: "a.asm", line: 6 }] },
  );
});

test("a branch back to a shared RTS is no loop", () => {
  const { instructions } = build("ORG &2000 : JSR s : JSR s : JSR s : .done RTS : .s BCC done : NOP : RTS");
  assert.deepEqual(instructions.filter(({ period }) => period), []);
});

const listing = (source, ...flags) => build(source, ["--lst", "-", ...flags]).stdout;
const rowsWith = (text, pattern) => text.split("\n").filter((row) => pattern.test(row));
const DELAY = 'INCLUDE "stdlib/delay.asm"\nORG &2000\n';

test("examples/splits.asm lists in under 110 rows, with every line of its source", () => {
  const source = fs.readFileSync(new URL("../examples/splits.asm", import.meta.url), "utf8");
  const text = listing(source);
  assert.ok(text.split("\n").length < 110);
  for (const [index, line] of source.split("\n").entries())
    if (line.trim()) assert.match(text, new RegExp(` ${index + 1}  [ |]*\\S`), line);
});

test("a library macro or a pad is one row, until the listing is expanded", () => {
  const source = `${DELAY}.start NOP\nDELAY 100, "XF"\nPAD_TO start, 110\nRTS`;
  const text = listing(source);
  assert.match(text, /^2001 \d+ bytes .* 102 +4 +DELAY 100, "XF"\n20.. \d+ bytes .* 110 +5 +PAD_TO start, 110\n20.. 60 /m);
  assert.deepEqual(rowsWith(text, /\||loop:/), []);
  assert.match(listing(source, "--lst-expand"), /-- loop: period 5\n.*\| +DEX/);
});

test("the gap that FITPAGE jumps over is one row", () => {
  const source = "ORG &20F8\nNOP\nFITPAGE\nFOR n, 1, 9 : NOP : NEXT\nENDPAGE\nRTS";
  assert.match(listing(source), /^20F9 7 bytes .* 5 +3 +FITPAGE\n.*FOR n/m);
  assert.match(listing(source, "--lst-expand"), /^20F9 4C 00 21 +3 .*JMP &2100 <- FITPAGE$/m);
});

test("a long FOR loop keeps its first and last trips, and the causes of those between", () => {
  const source = "ORG &2000\nFOR n, 0, 39\nLDA &3000 + (n = 20) * -&CE40\nNEXT\nRTS";
  assert.match(listing(source), /^2000 AD .*\n2003 114 bytes +s +\.\.\. 38 more trips of FOR\n2075 AD /m);
  assert.equal(rowsWith(listing(source, "--lst-expand"), /LDA/).length, 40);
  assert.equal(rowsWith(listing(source.replace("NEXT", 'REMARK "trip" : NEXT')), /-- trip/).length, 40);
});

test("nested loops, and loops of macros and labelled data, are folded in place", () => {
  const text = listing(`MACRO two : INX : INY : ENDMACRO
    ORG &2000
    FOR a, 1, 2 : FOR b, 1, 20 : two : NEXT : NEXT
    RTS
    FOR n, 1, 50 : .item EQUB n : NEXT`);
  assert.deepEqual(text.match(/\d+ more trips/g), ["18 more trips", "18 more trips", "48 more trips"]);
  assert.match(text, /^2050 60 /m);
});

test("a fold of data stops at an ORG", () => {
  const table = "FOR n, 1, 20 : EQUB n : NEXT";
  assert.match(listing(`ORG &2000 : ${table}\nORG &3000\n${table}`), /^2004 .* 16 more bytes[^]* ORG &3000[^]*^3004 .* 16 more bytes/m);
});

test("columns never shift, however long a line or a figure", () => {
  const comment = "\\ " + "word ".repeat(40);
  const text = listing(`${DELAY}${comment}\nNOP ${comment}\nBCC on : DELAY 250000 : .on\nDELAY 250000\nLDA &FE40,X\nRTS`);
  const [headings, ...rows] = text.slice(0, text.indexOf("\n== Cycles")).split("\n");
  const lineEnd = headings.indexOf("line") + 4;
  const numbered = rows.filter((row) => !/^(==|$| +--)/.test(row));
  assert.deepEqual(numbered.map((row) => Number(row.slice(lineEnd - 4, lineEnd + 2))), [1, 2, 3, 4, 5, 5, 5, 6, 7, 8]);
  assert.equal(rowsWith(text, /(word ){39}word/).length, 2);
});

test("the rows of a routine and a loop stand above the macro call that starts them", () => {
  const text = listing("MACRO two : INY : INY : ENDMACRO\nORG &2000\nJSR go : RTS\n.go two\nDEX : BNE go : RTS");
  assert.match(text, /\.go\n +-- routine: total \S+\n(.*no bound.*\n)?.*-- loop: period 9\n2004 2 bytes .* two\n2004 C8 /);
});

test("the closing table gives both names of a routine that has two", () => {
  assert.match(listing("ORG &2000 : JSR fetch : RTS\n.fetch .operand { .inner LDA #0 : RTS }"), /^2004 routine .* fetch\/operand /m);
});

test("a macro with an ORG inside has no size", () => {
  const text = listing("MACRO away : NOP : ORG &3000 : NOP : ENDMACRO\nMACRO outer : away : ENDMACRO\nORG &2000\nouter\nRTS");
  assert.match(text, /^2000 +4 +outer$/m);
});

test("the label dumps", () => {
  assert.equal(build(".s { { .a } }", ["-dd"]).stdout, "[{'.s':0L,'.s.a':0L}]\n");
  const source = "ORG 5\n.b { .in NOP }\n.a FOR i, 1, 2\n.x\nNEXT";
  assert.equal(build(source, ["-d"]).stdout, "[{'b':5L,'a':6L}]\n");
  assert.equal(build(source, ["-dd"]).stdout, "[{'.b':5L,'.b.in':5L,'.a':6L,'.a._i_1.x':6L,'._i_2.x':6L}]\n");
});
