// AMSDOS binaries, and .dsk images as cpmtools reads them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { workspace } from "./support/workspace.mjs";

const cpc = (body) => `MACHINE "cpc"\n${body}`;
const noise = (length) => Buffer.from(Array.from({ length }, (_, i) => (i * 7 + (i >> 8)) & 255));

function makeDisc(t, body, inputs) {
  const folder = workspace(t, { "a.asm": cpc(body), ...inputs });
  const { stderr, stdout } = folder.run(["a.asm", "-do", "a.dsk", "--summary"]);
  assert.equal(stderr, "");
  const tool = (name, ...args) => execFileSync(name, ["-f", "cpcdata", "-T", "dsk", ...args], { cwd: folder.at("."), encoding: "utf8" });
  tool("fsck.cpm", "-n", "a.dsk");
  return {
    summary: stdout,
    size: folder.read("a.dsk").length,
    names: tool("cpmls", "a.dsk").split("\n").slice(1, -1),
    read(name) {
      tool("cpmcp", "a.dsk", `0:${name}`, "copy");
      return folder.read("copy");
    },
  };
}

function readHeader(file) {
  assert.equal(file.readUInt16LE(67), file.subarray(0, 67).reduce((sum, byte) => sum + byte));
  const length = file.readUIntLE(64, 3);
  assert.equal(file.readUInt16LE(24), length);
  return {
    name: file.toString("latin1", 1, 12),
    type: file[18],
    load: file.readUInt16LE(21),
    entry: file.readUInt16LE(26),
    bytes: file.subarray(128, 128 + length),
  };
}

test("cpmtools reads back code, data, text and BASIC", (t) => {
  const disc = makeDisc(t, `
        ORG &4000 : nop
start:  ret
        SAVE "game.bin", &4000, $, start
        PUTFILE "big", "LEVEL-1.DAT", &1000
        PUTFILE "raw"
        PUTTEXT "text", "READ.ME", 0
        PUTBASIC "basic", "DISC.BAS"`, { big: noise(40000), raw: noise(256), text: "a\nb\r\n", basic: '10 RUN"GAME' });
  assert.equal(disc.size, 194816);
  assert.deepEqual(disc.names, ["disc.bas", "game.bin", "level-1.dat", "raw", "read.me"]);
  assert.deepEqual(readHeader(disc.read("game.bin")), { name: "GAME    BIN", type: 2, load: 0x4000, entry: 0x4001, bytes: Buffer.of(0, 0xc9) });
  assert.deepEqual(readHeader(disc.read("level-1.dat")).bytes, noise(40000));
  assert.deepEqual(disc.read("raw"), noise(256));
  assert.equal(disc.read("read.me").toString("latin1", 0, 7), "a\r\nb\r\n\x1a");
  assert.equal(disc.read("disc.bas").toString("latin1", 0, 14), '10 RUN"GAME\r\n\x1a');
  assert.match(disc.summary, /Disc: 5 files, 44K used, 134K free\n +GAME.BIN +1K +load &4000 +entry &4001/);
});

test("a disc holds exactly 178K, or 64 files", (t) => {
  assert.deepEqual(makeDisc(t, 'PUTFILE "all"', { all: noise(178 * 1024) }).read("all"), noise(178 * 1024));
  assert.equal(makeDisc(t, 'FOR n, 1, 64 : SAVE "F" + STR$(n), 0, 1 : NEXT').names.length, 64);
});

test("a host file is bare, or with --amsdos has the header", () => {
  const source = cpc('ORG &8000 : ret : SAVE "go", &8000, $');
  assert.deepEqual(assemble(source).files.go, Buffer.of(0xc9));
  const file = assemble(source, ["--amsdos"]).files.go;
  assert.equal(file.length, 129);
  assert.deepEqual(readHeader(file), { name: "GO         ", type: 2, load: 0x8000, entry: 0x8000, bytes: Buffer.of(0xc9) });
});

const REFUSED = [
  ['PUTFILE "over"', /a.asm:2: error: the disc is full: OVER needs 179K, and 178K is free/],
  ['FOR n, 1, 65 : SAVE "F" + STR$(n), 0, 1 : NEXT', /a.asm:2: error: the disc's directory is too full for F65/],
  ['SAVE "a", 0, 1 : SAVE "A.", 0, 1', /a.asm:2: error: the disc already has a file named A/],
  ...["NINECHARS", "A.FOUR", ".BIN"].map((name) => [`SAVE "${name}", 0, 1`, /a.asm:2: error: .* is not an AMSDOS name/]),
  ...["A_B", "A B", "A.B.C", "A*", "É"].map((name) => [`SAVE "${name}", 0, 1`, /a.asm:2: error: .* which AMSDOS does not allow/]),
  ['SAVE "A", 0, 1, &10000', /a.asm:2: error: a CPC's load and entry addresses end at &FFFF/],
  ['SAVE "A", 0, &10000', /a.asm:2: error: an AMSDOS binary holds at most 65535 bytes/],
  ['SAVE "A", 0, 1', /the CPC cannot use -boot/, ["-do", "a.dsk", "-boot", "A"]],
  ['SAVE "A", 0, 1', /the CPC cannot use a DFS image/, ["-do", "a.ssd"]],
];

for (const [body, message, args = ["-do", "a.dsk"]] of REFUSED) {
  test(`${body} with ${args.join(" ")} is an error, and writes nothing`, () => {
    const { status, stderr, files } = assemble(cpc(body), args, { over: Buffer.alloc(178 * 1024 + 1) });
    assert.match(stderr, message);
    assert.deepEqual([status, files], [1, {}]);
  });
}
