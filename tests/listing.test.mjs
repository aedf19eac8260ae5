import assert from "node:assert/strict";
import test from "node:test";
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

test("the label dumps", () => {
  assert.equal(build(".s { { .a } }", ["-dd"]).stdout, "[{'.s':0L,'.s.a':0L}]\n");
  const source = "ORG 5\n.b { .in NOP }\n.a FOR i, 1, 2\n.x\nNEXT";
  assert.equal(build(source, ["-d"]).stdout, "[{'b':5L,'a':6L}]\n");
  assert.equal(build(source, ["-dd"]).stdout, "[{'.b':5L,'.b.in':5L,'.a':6L,'.a._i_1.x':6L,'._i_2.x':6L}]\n");
});
