// The CPC's delays, pads and raster, run on the built-in CPC.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { portWrites } from "./support/cpc.mjs";
import { run, sized } from "./support/depth.mjs";

const LINE = 64;
const FRAME = 312 * LINE;
const VSYNC = 240 * LINE;
const MARK = "out (&FF),a";
const MARK_NOPS = 3;

const source = (code) => `MACHINE "cpc"\nINCLUDE "stdlib/cpc_raster.asm"\n ORG &4000\n di\n${code}\n jr $\n SAVE "OUT", &4000, $`;
const writesOf = (code, nops = 1e6) => portWrites(build(source(code)).files.OUT, nops);
const gaps = (writes) => writes.slice(1).map(({ clock }, i) => clock - writes[i].clock - MARK_NOPS);

for (const clobber of ["", "B", "ABCF"])
  test(`DELAY is exact with "${clobber}" free`, () => {
    const lengths = [...run(0, sized(24, 200)), ...run(1024, 14), 3075, 3076, 3088, 4117, FRAME, 262144];
    const writes = writesOf(` ld a,&FF : ${MARK}\n${lengths.map((n) => ` DELAY ${n}, "${clobber}" : ${MARK}`).join("\n")}`);
    assert.deepEqual(gaps(writes), lengths);
  });

test("DELAY keeps the registers and flags", () => {
  for (const n of [20, 2000, 9000]) {
    const [bc, flags] = writesOf(` ld bc,&FFD7 : push bc : pop af\n DELAY ${n}\n out (c),a : push af : pop hl : out (c),l`);
    assert.deepEqual([bc.port, bc.value, flags.value], [0xffd7, 0xff, 0xd7]);
  }
});

test("CLOCKSLIDE takes 11 + A, across a page too", () => {
  for (const max of [1, 40, 255]) {
    const { files, printed } = build(source(` ld b,&FF : xor a : ld i,a\nagain: ld a,i : out (c),c\nfirst:\n CLOCKSLIDE ${max}\nlast: out (c),c
 ld a,i : inc a : ld i,a : cp ${(max + 1) & 0xff} : jp nz,again\n PRINT MINCYCLES(first, last), MAXCYCLES(first, last)`));
    const times = gaps(portWrites(files.OUT, 1e5)).filter((_, i) => i % 2 === 0);
    assert.deepEqual(times, run(11 + 1, max + 1)); // OUT (C) takes one more than MARK;
    assert.deepEqual(printed, [11, 11 + max]);
  }
});

test("the pads fill out a span and a loop", () => {
  const writes = writesOf(` ld a,&FF : ld e,3\nfirst: ${MARK} : inc hl\n PAD_TO first, 50\nagain: ${MARK}\n PAD_LOOP again, 64\n dec e : jr nz,again`);
  assert.deepEqual(gaps(writes), [47, 61, 61]);
});

test("RASTER_LOCK finds the beam from any start", () => {
  for (const wait of [0, 3333, VSYNC - 30, VSYNC + 100]) {
    const [{ clock }] = writesOf(` DELAY ${wait}\n RASTER_LOCK\n ld a,&FF\n WAIT_BEAM 100, 20\n ${MARK}`, 5 * FRAME);
    assert.equal((clock - VSYNC) % FRAME, 100 * LINE + 20 + MARK_NOPS);
  }
});

test("the example writes at the same places in every frame, and the map has them", () => {
  const example = fs.readFileSync(new URL("../examples/cpc/bars.asm", import.meta.url), "utf8");
  const { files } = build(example, ["--raster-map", "map.html"]);
  const expected = run(71, 201).flatMap((line) => [45, 49, 53, 57].map((column) => line * LINE + column));
  const seen = portWrites(files["BARS.BIN"], 8 * FRAME).map(({ clock }) => (clock - VSYNC) % FRAME);
  assert.deepEqual(seen.slice(0, 4 * expected.length), run(0, 4).flatMap(() => expected));
  const facts = JSON.parse(/id="facts">([^]*?)<\/script>/.exec(files["map.html"])[1]);
  assert.deepEqual(facts.writes.map(([, time]) => time).sort((a, b) => a - b), expected);
});

test("mistakes are errors", () => {
  assert.match(assemble(source(" DELAY -1")).stderr, /DELAY takes a whole number of NOPs/);
  assert.match(assemble(source(' DELAY 9, "X"')).stderr, /clobber takes the letters A, B, C and F/);
  assert.match(assemble(source("first: push hl\n PAD_TO first, 2")).stderr, /too late, by 2 NOPs/);
  assert.match(assemble('INCLUDE "stdlib/cpc_delay.asm"').stderr, /is for the CPC, and this source is for a 6502/);
});

test("BALANCE gives every path one time, and keeps what they compute", () => {
  const { files, printed } = build(source(` ld de,0
again: ld b,&FF : out (c),d
first: ld b,e
 BALANCE
  bit 0,e : jr z,even
  inc d : push hl : pop hl
  bit 1,e : jp nz,join
  inc d : DELAY 60
even: bit 2,e : jr nz,join
  ld a,d : add a,b : ld d,a
join:
 ENDBALANCE
last: inc e : jp again
 PRINT PERIOD(again)`));
  const writes = portWrites(files.OUT, 3000).slice(0, 17);
  let sum = 0;
  for (const e of run(0, 16)) {
    const leaves = e & 1 && e & 2;
    sum += (e & 1) + (e & 1 && !leaves ? 1 : 0) + (leaves || e & 4 ? 0 : e);
    assert.deepEqual([writes[e + 1].clock - writes[e].clock, writes[e + 1].value], [printed[0], sum]);
  }
});
