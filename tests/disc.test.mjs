import assert from "node:assert/strict";
import test from "node:test";
import { discFor } from "jsbeeb/src/fdc.js";
import { build, catalogue, hex, onlyFile, refuse } from "./support/disc.mjs";
import { newMachine } from "./support/emulator.mjs";
import { workspace } from "./support/workspace.mjs";

const PUTTEXT = 'PUTTEXT "t", "T", 0';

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

test("a pound sign in a title or a name is the BBC's", (t) => {
  const { disc, stderr } = build(t, 'SAVE "£123456", 0, 1', { args: ["-title", "Only £5 each", "-boot", "£123456"] });
  assert.equal(disc.toString("latin1", 0, 8) + disc.toString("latin1", 0x100, 0x104), "Only `5 each");
  assert.deepEqual(catalogue(disc).map((file) => file.name), ["$.`123456", "$.!Boot"]);
  assert.equal(catalogue(disc)[1].text, "*BASIC\r*RUN `123456\r");
  assert.equal(stderr.match(/a pound sign.*\[character\]/g).length, 3);
});

test("-boot warns if it names no file on the disc", (t) => {
  const w = workspace(t, { "a.asm": 'SAVE "Game", 0, 1 : SAVE "D.Demo", 0, 1 : SAVE ":2.Far", 0, 1' });
  const warnings = (name) => w.run(["a.asm", "-do", "a.dsd", "-boot", name]).stderr;
  for (const name of ["GAME", "$.Game", ":0.d.demo", ":2.Far", "Game fast", '"Game"']) assert.equal(warnings(name), "");
  for (const name of ["Gane", "Demo", "Far", ":1.Game", "GameGameGame", ""]) assert.match(warnings(name), /no such file \[boot-file\]/);
});

test("an option that will be ignored gets a warning", (t) => {
  const w = workspace(t, { "a.asm": 'SAVE "A", 0, 1', "t.ssd": build(t, "").disc });
  const warnings = (line) => w.run(["a.asm", ...line.split(" ")]).stderr;
  for (const flag of ["-boot A", "-opt 1", "-title T", "-cycle 1"]) {
    assert.match(warnings(flag), /ignored without -do.*\[ignored-option\]/);
    assert.match(warnings(`-di t.ssd -do a.ssd ${flag}`), /ignored with -di/);
    assert.equal(warnings(`-do a.ssd ${flag}`), "");
  }
  assert.match(warnings("-do a.ssd -boot A -opt 2"), /-opt is ignored with -boot/);
  assert.match(warnings("-do a.ssd -opt 6"), /6 counts as 2/);
  assert.match(warnings("-do a.ssd --inf"), /--inf is ignored with -do/);
  assert.match(warnings("-labels l"), /-labels is ignored without -d/);
  assert.match(warnings("-o out"), /-o is ignored/);
  assert.match(warnings("--lst a --lst b"), /--lst a is ignored, as --lst b follows/);
  assert.equal(warnings("-do a.ssd -boot A -opt 3 -do a.ssd -D x -D y"), "");
  assert.equal(warnings("-o out -title T --warning-off ignored-option"), "");
});
