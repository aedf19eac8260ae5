// PUTBASIC: a listing becomes the program that BASIC itself would make of it.
import assert from "node:assert/strict";
import test from "node:test";
import { build, hex, onlyFile, refuse } from "./support/disc.mjs";
import { newMachine } from "./support/emulator.mjs";

const PUTBASIC = 'PUTBASIC "p.bas", "P"';

function tokenise(t, listing, before = "") {
  const { disc, stderr } = build(t, `${before}\n${PUTBASIC}`, { files: { "p.bas": listing } });
  return { program: onlyFile(disc), stderr };
}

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

test("a blank line does not stand in the way of a numbered one", (t) => {
  assert.deepEqual(tokenise(t, "10CLS\n\n\n11END\nRUN").program, hex("0d000a05 db  0d000b05 e0  0d000c05 f9  0dff"));
  assert.equal(tokenise(t, "32767END\n\n").stderr, "");
  const files = { "p.bas": "10 CLS\nCLG\n11 END" };
  refuse(t, PUTBASIC, /p\.bas:3: .*line 2 of the file has none and so counts as 11/, { files });
});

test("a tab is a space, but in a string or a REM", (t) => {
  const listing = "10 CLS\n\t20\tGOTO\t10:\tTIME=0\n\t\n30\t*FX\t15\n40 DATA\t1,\t2";
  const { program, stderr } = tokenise(t, listing);
  assert.deepEqual(program, tokenise(t, listing.replaceAll("\t", " ")).program);
  assert.match(stderr, /^a\.asm:2: warning: p\.bas:2: a tab .*\[basic-tab\]/);
  const kept = tokenise(t, 'P."\t":REM\t"\nDATA"\t"');
  assert.deepEqual([kept.program, kept.stderr], [hex("0d00010c f1 220922 3a f4 0922  0d000208 dc 220922  0dff"), ""]);
});

test("a file that is already tokenised is refused", (t) => {
  const program = hex("0d000a09 20f1203132  0d001406 20e0  0dff");
  for (const bytes of [program, Buffer.concat([program, hex("1234")]), program.subarray(0, -3), hex("0dff")])
    refuse(t, PUTBASIC, /already tokenised[^]*PUTFILE "p.bas", "P", &31900, &38023/, { files: { "p.bas": bytes } });
  refuse(t, PUTBASIC, /BASIC for Windows/, { files: { "p.bas": hex("050a00 e0 0d  00ffff") } });
  assert.match(build(t, 'PUTTEXT "p", 0', { files: { p: program } }).stderr, /warning: 'p' is tokenised BASIC/);
  for (const text of ["\r10END", Buffer.from("\r\n10END\r\n", "utf16le")])
    assert.deepEqual(tokenise(t, text).program, hex("0d000a05 e0 0dff"));
});

for (const name of ["b", "master"])
  test(`MACHINE "${name}" tokenises as that machine's BASIC does`, async (t) => {
    const lines = ["10COLOR 1:COLO.2:COLOR.", "20EDIT 10:ED.20", "30EDITOR=COLORS:P.TIME$"];
    const { program } = tokenise(t, lines.join("\n"), `MACHINE "${name}"`);
    const machine = await newMachine(name);
    for (const line of lines) {
      await machine.runUntilInput();
      await machine.type(line);
    }
    await machine.runUntilInput();
    const page = machine.readbyte(0x18) << 8;
    assert.deepEqual(program, program.map((_, i) => machine.readbyte(page + i)));
  });

test("BASIC II warns of a BASIC IV statement, and CPU 1 does not select BASIC IV", (t) => {
  const { program, stderr } = tokenise(t, "COLOR 1", "CPU 1");
  assert.equal(program.subarray(4, -2).toString(), "COLOR 1");
  assert.match(stderr, /p\.bas:1: COLOR is a keyword only in BASIC IV.*\[basic-version\]/);
  assert.equal(tokenise(t, 'COLOR=1:COLORS%(2)=COLOR:EDIT$ = "x":EDITOR?1=0').stderr, "");
});
