import assert from "node:assert/strict";
import test from "node:test";
import { discFor } from "jsbeeb/src/fdc.js";
import { newMachine } from "./support/emulator.mjs";
import { workspace } from "./support/workspace.mjs";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

function build(t, source, { files, args = [] } = {}) {
  const w = workspace(t, { "a.asm": source, ...files });
  const result = w.run(["a.asm", "-do", "a.ssd", ...args]);
  assert.equal(result.status, 0, result.stderr);
  return { disc: w.read("a.ssd"), stderr: result.stderr };
}

function refuse(t, source, message, { files, args = [] } = {}) {
  const w = workspace(t, { "a.asm": source, "a.ssd": "old", ...files });
  const result = w.run(["a.asm", "-do", "a.ssd", ...args]);
  assert.equal(result.status, 1);
  assert.match(result.stderr, message);
  assert.equal(w.read("a.ssd").toString(), "old");
}

const onlyFile = (disc) => disc.subarray(512, 512 + disc.readUInt16LE(0x10c));
const PUTTEXT = 'PUTTEXT "t", "T", 0';
const PUTBASIC = 'PUTBASIC "p.bas", "P"';

test("a whole disc: title, cycle, option and newest file first", (t) => {
  const source = 'ORG &1900:EQUB 1,2,3\nSAVE "One",&1900,&1903\nSAVE "d.Two",&1901,&1903,&FFFF8023,&10E00';
  const expected = Buffer.alloc(1024);
  expected.write("TwelveLeTwo    dOne    $", 0);
  expected.write("tter", 0x100);
  hex("2c 10 23 20  000e 2380 0200 c4 03  0019 0019 0300 00 02").copy(expected, 0x104);
  hex("010203").copy(expected, 0x200);
  hex("0203").copy(expected, 0x300);
  const args = ["-title", "TwelveLetter", "-cycle", "300", "-opt", "2"];
  assert.deepEqual(build(t, source, { args }).disc, expected);
});

test("-boot adds !Boot and overrides -opt", (t) => {
  const { disc } = build(t, "", { args: ["-boot", "Game", "-opt", "1"] });
  assert.equal(disc.toString("latin1", 8, 16), "!Boot  $");
  assert.deepEqual(disc.subarray(0x105, 0x110), hex("08 33 20 0000 ffff 1100 c0 02"));
  assert.equal(onlyFile(disc).toString(), "*BASIC\r*RUN Game\r");
});

test("the last sector can be used, and no more", (t) => {
  const files = { big: Buffer.alloc(797 * 256) };
  const { disc } = build(t, 'PUTFILE "big",0\nSAVE "A",0,256', { files });
  assert.deepEqual(disc.subarray(0x108, 0x118), hex("0000 0000 0001 03 1f  0000 0000 001d 30 02"));
  refuse(t, 'PUTFILE "big",0\nSAVE "A",0,257', /^a.asm:2: error: .*needs 2 sectors.*1 of 800/, { files });
});

test("the catalogue's limits", (t) => {
  const saves = (count) => `FOR i,1,${count}\nSAVE "F"+STR$(i),0,1\nNEXT`;
  assert.equal(build(t, saves(31)).disc[0x105], 248);
  refuse(t, saves(32), /^a.asm:2: error: 'F32' would be file 32/);
  refuse(t, 'SAVE "Abc",0,1\nSAVE "$.ABC",0,1', /^a.asm:2: error: .*already has '\$.Abc'/);
  refuse(t, 'SAVE "D.12345678",0,1', /^a.asm:1: error: .*8 characters/);
  refuse(t, "", /13 characters/, { args: ["-title", "ThirteenChars"] });
});

test("a template is added to, in place too", (t) => {
  const first = 'EQUB 7:SAVE "A",0,1\n';
  const second = 'ORG 1:EQUB 9:SAVE "B",1,2\n';
  const { disc } = build(t, first, { args: ["-title", "Kept"] });
  const files = { "a.ssd": Buffer.concat([disc, Buffer.alloc(2560, 0xe5)]) };
  assert.deepEqual(
    build(t, second, { files, args: ["-di", "a.ssd", "-title", "Ignored", "-boot", "B"] }).disc,
    build(t, first + second, { args: ["-title", "Kept"] }).disc,
  );
});

test("a bad template is refused with the cause", (t) => {
  const { disc } = build(t, 'SAVE "A",0,300');
  const patched = (offset, byte) => Buffer.from(disc).fill(byte, offset, offset + 1);
  for (const [template, message] of [
    [disc.subarray(0, 100), /100 bytes/],
    [disc.subarray(0, 768), /cut short at 768 bytes.*'\$.A' ends at 812/],
    [patched(0x105, 9), /file count/],
    [patched(0x10f, 1), /inside the catalogue/],
    [patched(0x0f, 0x80 | 0x24), /already has '\$.A'/],
  ])
    refuse(t, 'SAVE "a",0,1', message, { files: { "t.ssd": template }, args: ["-di", "t.ssd"] });
  refuse(t, "", /cannot use 'none.ssd'/, { args: ["-di", "none.ssd"] });
});

test("PUTTEXT makes one CR of each line ending", (t) => {
  const { disc, stderr } = build(t, PUTTEXT, { files: { t: "a\rb\nc\r\nd\n\re\n\nf" } });
  assert.equal(onlyFile(disc).toString(), "a\rb\rc\rd\re\r\rf");
  assert.equal(stderr, "");
});

test("PUTTEXT names the characters that it changes or doubts", (t) => {
  const { disc, stderr } = build(t, PUTTEXT, { files: { t: "a\n£\n“" } });
  assert.deepEqual(onlyFile(disc), hex("61 0d 60 0d e2809c"));
  assert.match(stderr, /^a.asm:1: warning: t:2: a pound sign[^]*t:3: a curly quote/);
  const wide = build(t, PUTTEXT, { files: { t: Buffer.from("\ufeffhi\r\n", "utf16le") } });
  assert.equal(onlyFile(wide.disc).toString(), "hi\r");
  assert.match(wide.stderr, /warning: t:1: UTF-16/);
});

test("PUTBASIC numbers and frames its lines", (t) => {
  const { disc } = build(t, PUTBASIC, { files: { "p.bas": "CLS\r\n\n  END\r9\n300 RUN" } });
  assert.deepEqual(onlyFile(disc), hex("0d000105 db  0d000305 e0  0d012c06 20f9  0dff"));
  assert.deepEqual(disc.subarray(0x108, 0x10f), hex("0019 2380 1200 cc"));
});

for (const [text, tokens] of [
  ['P."TO"', "f1 22544f22"],
  ["TOTAL", "b8 54414c"],
  ["aTO ENDx", "61544f 20 454e4478"],
  ["PAGE=PAGE:TIME=0", "d0 3d 90 3a d1 3d 30"],
  ["GOTO10,1000:A=10", "e5 8d544a40 2c 8d646843 3a 413d3130"],
  ["GOTO32768,1", "e5 3332373638 2c 8d544140"],
  ["PROCEND:REM TO", "f2 454e44 3a f4 20544f"],
  ["A=&DEF*PI:*RUN", "413d 26444546 2a af 3a 2a52554e"],
])
  test(`PUTBASIC tokenises ${text}`, (t) => {
    const { disc } = build(t, PUTBASIC, { files: { "p.bas": text } });
    assert.deepEqual(onlyFile(disc).subarray(4, -2), hex(tokens));
  });

test("PUTBASIC keeps an abbreviation that BeebAsm drops, and warns", (t) => {
  const { disc, stderr } = build(t, PUTBASIC, { files: { "p.bas": "RET.ELSE" } });
  assert.deepEqual(onlyFile(disc).subarray(4, -2), hex("f8 8b"));
  assert.match(stderr, /warning: p.bas:1: .*RETURN/);
});

test("PUTBASIC errors name the listing's line", (t) => {
  const longest = `REM${"x".repeat(250)}`;
  assert.equal(onlyFile(build(t, PUTBASIC, { files: { "p.bas": longest } }).disc)[3], 255);
  for (const [listing, message] of [
    ["20 END\n20 END", /^a.asm:1: error: p.bas:2: .*20 follows 20/],
    ["32767 END\nEND", /p.bas:2: .*32767/],
    [`${longest}x`, /p.bas:1: .*256 bytes/],
  ])
    refuse(t, PUTBASIC, message, { files: { "p.bas": listing } });
});

const TRACK = 2560;
const sideOf = (image, side) =>
  Buffer.concat(Array.from({ length: image.length / TRACK / 2 }, (_, track) => image.subarray((track * 2 + side) * TRACK, (track * 2 + side + 1) * TRACK)));
const startsWith = (image, start) => assert.deepEqual(image.subarray(0, start.length), start);

test("each side of a .dsd is what an .ssd of its files would be, and can be added to", (t) => {
  const data = "FOR n, 0, 6000 : EQUB n MOD 251 : NEXT\n";
  const w = workspace(t, { "a.asm": `${data}SAVE "A", 0, 9 : SAVE ":2.D.B", 0, P% : SAVE ":0.C", 5, 9`, "b.asm": `${data}SAVE ":2.A", 0, 300` });
  assert.equal(w.run(["a.asm", "-do", "a.dsd"]).status, 0);
  assert.equal(w.run(["b.asm", "-di", "a.dsd", "-do", "a.dsd"]).status, 0);
  startsWith(sideOf(w.read("a.dsd"), 0), build(t, `${data}SAVE "A", 0, 9 : SAVE "C", 5, 9`).disc);
  startsWith(sideOf(w.read("a.dsd"), 1), build(t, `${data}SAVE "D.B", 0, P% : SAVE "A", 0, 300`).disc);
  refuse(t, "", /files in drive 2, which an \.ssd image would lose/, { files: { "t.dsd": w.read("a.dsd") }, args: ["-di", "t.dsd"] });
  refuse(t, "", /in drive 2, it is cut short/, { files: { "t.dsd": w.read("a.dsd").subarray(0, 3 * TRACK) }, args: ["-di", "t.dsd"] });
});

test("DFS reads both sides of a .dsd", async (t) => {
  const w = workspace(t, { "a.asm": 'SKIP 5000 : EQUB 42 : SAVE ":2.Far", 0, P%, 0, &2000 : SAVE "Near", 5000, P%, 0, &70' });
  w.run(["a.asm", "-do", "a.dsd"]);
  const machine = await newMachine("b");
  const { fdc } = machine.processor;
  fdc.loadDisc(0, discFor(fdc, "a.dsd", new Uint8Array(w.read("a.dsd"))));
  for (const command of ["*LOAD :2.Far", "*LOAD Near"]) {
    await machine.runUntilInput();
    await machine.type(command);
  }
  await machine.runUntilInput();
  assert.deepEqual([machine.readbyte(0x2000 + 5000), machine.readbyte(0x70)], [42, 42]);
});

test("a drive or a name that the disc cannot have", (t) => {
  refuse(t, '\nSAVE ":2.Screen", 0, 1', /^a\.asm:2: error: .*drive 2/);
  refuse(t, 'PUTFILE "a.asm", "", 0', /^a\.asm:1: error: .*needs a name/);
  assert.match(build(t, 'SAVE "A B", 0, 1').stderr, /^a\.asm:1: warning: DFS may not be able to open 'A B'/);
});

test("--inf writes each host file's name and addresses", (t) => {
  const w = workspace(t, { "a.asm": 'SAVE "out/Game", &1900, &1A01, &FFFF1903, &31900 : SAVE "D.a b", 1, 2' });
  assert.equal(w.run(["a.asm", "--inf"]).status, 0);
  assert.equal(`${w.read("out/Game.inf")}${w.read("D.a b.inf")}`, '$.Game FFFF1900 FFFF1903 00000101\n"D.a b" 00000001 00000001 00000001\n');
});
