// Starting from an existing image with -di: nothing on it may be lost.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import zlib from "node:zlib";
import { build, catalogue, hex, refuse } from "./support/disc.mjs";
import { workspace } from "./support/workspace.mjs";

const SECTOR = 256;
const NEW = 'EQUS "new" : SAVE "New", 0, 3';
const from = (template, name = "t.ssd") => ({ files: { [name]: template }, args: ["-di", name] });

// An empty disc, with each patch (text or bytes) at its offset.
function image({ size = 800, sectors = size, patches = {} }) {
  const disc = Buffer.alloc(sectors * SECTOR);
  disc.writeUInt16BE(size, 0x106);
  for (const [offset, bytes] of Object.entries(patches)) Buffer.from(bytes, "latin1").copy(disc, Number(offset));
  return disc;
}

// Files F4, F5 and so on, each of which holds its own name in the sector of that number.
function watford(inFirst, inSecond) {
  const disc = image({ patches: { 0x200: hex("aaaaaaaaaaaaaaaa"), 0x306: hex("0320") } });
  let sector = 4;
  for (const [start, count] of [[0, inFirst], [0x200, inSecond]]) {
    disc[start + 0x105] = 8 * count;
    for (let at = start + 8 * count; at > start; at -= 8, sector++) {
      disc.write(`${`F${sector}`.padEnd(7)}$`, at);
      disc[at + 0x104] = disc.write(`F${sector}`, sector * SECTOR);
      disc[at + 0x107] = sector;
    }
  }
  return disc;
}

// Watford DFS 1.44 also adds to the second catalogue once that has any files.
for (const [before, after] of [
  [[0, 0], [1, 0]],
  [[1, 1], [1, 2]],
  [[0, 2], [0, 3]],
  [[31, 0], [31, 1]],
  [[30, 31], [31, 31]],
])
  test(`a Watford disc with ${before.join(" + ")} files keeps them, in order`, (t) => {
    const { disc, stderr } = build(t, NEW, { files: { "a.ssd": watford(...before) }, args: ["-di", "a.ssd"] });
    const [first, second] = [catalogue(disc), catalogue(disc, 0x200)];
    const old = Array.from({ length: before[0] + before[1] }, (_, i) => [`$.F${i + 4}`, `F${i + 4}`]);
    assert.deepEqual([...second, ...first].reverse().map((file) => [file.name, file.text]), [...old, ["$.New", "new"]]);
    assert.deepEqual([first.length, second.length, stderr], [...after, ""]);
  });

test("both catalogues of a Watford disc count", (t) => {
  refuse(t, 'SAVE "f5", 0, 1', /already has '\$\.F5'/, from(watford(1, 1)));
  refuse(t, NEW, /would be file 63/, from(watford(31, 31)));
  refuse(t, NEW, /cut short.*'\$\.F5'/, from(watford(1, 1).subarray(0, 5 * SECTOR)));
});

for (const [size, free] of [[400, 398], [350, 348], [0, 798]])
  test(`a template that states ${size} sectors has ${free} free`, (t) => {
    const { files, args } = from(image({ size, sectors: 2 }));
    const sized = (length) => ({ args, files: { ...files, big: Buffer.alloc(length) } });
    assert.equal(build(t, 'PUTFILE "big", 0', sized(free * SECTOR)).disc.length, (free + 2) * SECTOR);
    refuse(t, 'PUTFILE "big", 0', new RegExp(`disc is full.* ${free} of ${free + 2} free`), sized(free * SECTOR + 1));
  });

test("a second side has as many tracks as the template's first", (t) => {
  const w = workspace(t, { "a.asm": "", "t.ssd": image({ size: 400 }) });
  assert.equal(w.run(["a.asm", "-di", "t.ssd", "-do", "a.dsd"]).status, 0);
  assert.equal(w.read("a.dsd").readUInt16BE(10 * SECTOR + 0x106), 400);
});

for (const [message, layout] of [
  [/ADFS/, { size: 0, sectors: 2560, patches: { 0x201: "Hugo" } }],
  [/ADFS/, { size: 0, sectors: 3200, patches: { 0x801: "Nick" } }],
  [/HDFS/, { patches: { 0x106: hex("0b") } }],
  [/double-density/, { size: 1280 }],
  [/Opus DDOS/, { size: 1008, patches: { 0x1000: hex("20 05a0 12 50") } }],
  [/Solidisk/, { patches: { 0x102: hex("c021"), 0x2100: "????????" } }],
  [/Disc Doctor/, { patches: { 8: "!!!!!!!\xa1", 0x105: hex("08"), 0x10f: hex("02") } }],
  [/HFE/, { patches: { 0: "HXCPICFE" } }],
  [/compressed/, { patches: { 0: hex("1f8b08") } }],
  [/no DFS catalogue/, { size: 0, sectors: 800, patches: { 0x4000: "data" } }],
  [/two sides.*\.dsd/, { sectors: 1600, patches: { 0xb06: hex("0320") } }],
])
  test(`a template is refused: ${message.source}`, (t) => refuse(t, NEW, message, from(image(layout))));

test("data that the catalogue does not list is kept, or else warned of", (t) => {
  const template = image({ patches: { [5 * SECTOR]: "near", [700 * SECTOR]: "far" } });
  const kept = build(t, NEW, from(template));
  assert.deepEqual([kept.disc.subarray(3 * SECTOR), kept.stderr], [template.subarray(3 * SECTOR, 701 * SECTOR), ""]);
  const { stderr } = build(t, 'SAVE "Big", 0, 2000', from(template));
  assert.match(stderr, /^a\.asm:1: warning: 'Big' overwrites 1 sector .*\[unlisted-data\]/);
  const twoSides = image({ sectors: 1600, patches: { 0xb06: hex("0320"), 0xc00: "data" } });
  refuse(t, NEW, /data in drive 2/, from(twoSides, "t.dsd"));
});

// beamlock 0.1 wrote these. Most look a little like one of the layouts above.
const RELEASED = new URL("discs-from-0.1/", import.meta.url);
for (const packed of fs.readdirSync(RELEASED))
  test(`${packed} opens whole`, (t) => {
    const name = packed.replace(".gz", "");
    const old = zlib.gunzipSync(fs.readFileSync(new URL(packed, RELEASED)));
    const w = workspace(t, { "empty.asm": "", "new.asm": NEW, [name]: old });
    const { status, stderr } = w.run(["empty.asm", "-di", name, "-do", name]);
    assert.deepEqual([status, stderr, w.read(name)], [0, "", old]);
    const added = w.run(["new.asm", "-di", name, "-do", name]);
    assert.match(added.stderr, name === "overfilled.ssd" ? /disc is full/ : /^$/);
    assert.deepEqual(catalogue(w.read(name)).filter((file) => file.name !== "$.New"), catalogue(old));
  });
