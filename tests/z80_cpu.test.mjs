// The Z80's table and the built-in Z80, against libz80ex and support/cpc-nops.tsv.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import test from "node:test";
import { program, workspace } from "./support/workspace.mjs";

const LINE = 64;
const FRAME = 312 * LINE;
const VSYNC = 240 * LINE;

function check(...args) {
  const result = spawnSync(path.join(path.dirname(program), "tests", "check_z80"), args, { encoding: "utf8" });
  assert.equal(result.status, 0, result.error ?? result.stdout + result.stderr);
  return result.stdout.trim().split("\n");
}

// The port writes of a program at &4000.
function run(t, source, nops) {
  const folder = workspace(t, { "a.asm": `MACHINE "cpc" : ORG &4000\n${source}\nSAVE "OUT", &4000, $` });
  assert.equal(folder.run(["a.asm"]).stderr, "");
  return check("run", folder.at("OUT"), String(nops))
    .map((line) => line.split(" "))
    .map(([clock, port, value]) => ({ clock: Number(clock), port: parseInt(port, 16), value: parseInt(value, 16) }));
}

test("every opcode's result, flags and time are those of libz80ex", () => {
  assert.deepEqual(check("opcodes"), ["1780 opcodes, 0 differences"]);
});

test("an interrupt after any opcode is taken as in libz80ex", () => {
  assert.deepEqual(check("interrupts"), ["1780 opcodes, 0 differences"]);
});

test("every opcode's cycles and NOPs are those of cpc-nops.tsv", () => {
  const theirs = fs.readFileSync(new URL("support/cpc-nops.tsv", import.meta.url), "utf8").trim().split("\n").slice(1);
  // That file does not tell a read from a write.
  const ours = check("table").slice(0, -1).map((row) => row.replace(/[RW]/g, "M").replace(/O/g, "I"));
  assert.equal(theirs.length, 1851);
  assert.deepEqual(ours.sort(), theirs.sort());
});

const AFTER_VSYNC = `
        di : im 1
        ld hl,#C9FB : ld (#38),hl       ; EI : RET
        ei
frame:  ld b,#F5
vsync:  in a,(c) : rra : jr nc,vsync
        ld bc,#7F10`;

// The next three expect what floooh/chips gives, once it is kept from lengthening each frame by
// restarting the gate array's clock at an interrupt.
test("writes after vsync and HALT fall at the same time in every frame", (t) => {
  const writes = run(t, `${AFTER_VSYNC}\n FOR n, 1, 6 : halt : out (c),c : NEXT\n jr frame`, VSYNC + 3 * FRAME);
  const expected = [0, 1, 2].flatMap((frame) => [0, 1, 2, 3, 4, 5].map((n) => frame * FRAME + n * 52 * LINE + 138));
  assert.deepEqual(writes.map(({ clock }) => clock - VSYNC), expected);
});

test("bit 4 of a mode write starts the count of 52 lines again", (t) => {
  const writes = run(t, `${AFTER_VSYNC}\n halt : ds 10 * 64 : ld c,#9D : out (c),c : halt : out (c),b : di : halt`, 2 * FRAME);
  assert.equal(writes[1].clock - VSYNC, 62 * LINE + 138);
});

test("the vsync bit rises and falls on the right NOP", (t) => {
  const bits = (late) => run(t, `${AFTER_VSYNC}
        ld b,#F5 : FOR n, 1, 6 : halt : NEXT
        ds ${3186 + late} : in a,(c) : in d,(c)
        halt
        ds ${370 + late} : in e,(c) : in h,(c)
        ld b,#FF : out (c),a : out (c),d : out (c),e : out (c),h
        di : halt`, 3 * FRAME).map(({ value }) => value & 1);
  assert.deepEqual([bits(0), bits(1)], [[0, 0, 1, 1], [0, 1, 1, 0]]);
});

test("a 6128's banks appear at &4000", (t) => {
  const writes = run(t, `
        ld hl,paged : ld de,#8000 : ld bc,100 : ldir
        jp #8000
paged:  ld b,#7F
        FOR bank, 4, 7 : ld a,#C0+bank : out (c),a : ld (#7000),a : NEXT
        FOR bank, 4, 7 : ld a,#C0+bank : out (c),a : ld a,(#7000) : out (0),a : NEXT
        halt`, 2000);
  assert.deepEqual(writes.filter(({ port }) => port >= 0x8000).map(({ value }) => value), [0xc4, 0xc5, 0xc6, 0xc7]);
});

test("of several prefixes the last counts, and each takes a NOP", (t) => {
  const writes = run(t, " db #DD,#DD,#FD : ld hl,#1234 : db #DD : neg : ld a,iyh : out (0),a : halt", 100);
  assert.deepEqual(writes, [{ clock: 2 + 4 + 1 + 2 + 2 + 3, port: 0x1200, value: 0x12 }]);
});
