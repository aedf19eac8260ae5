// What other tools read: symbols for debuggers, rules for build systems, and the summary.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { program, workspace } from "./support/workspace.mjs";

const SOURCE = `INCLUDE "stdlib/delay.asm" : INCLUDE "lib\\part.asm"
count = 3 : name = "x"
ORG &1900 : GUARD &2000
.start { .again% DEX : .*far poke }
DELAY 2 : .- RTS
SAVE "Game", start, P%`;
const PART = { "lib/part.asm": "MACRO poke\n  STA &70\nENDMACRO" };

test("VICE labels hold only what its monitor can read", () => {
  assert.equal(build(SOURCE, ["--vice-labels", "-"], PART).stdout, "al 1900 .start\nal 1900 .start_again_\nal 1901 .far\n");
});

const viceLabels = (source) => build(source, ["--vice-labels", "-"]).stdout.trim().split("\n");

test("VICE labels all differ, and a plain name keeps its spelling", () => {
  assert.deepEqual(viceLabels(".a { .b NOP } : .n% NOP : .a_b NOP : .n_ NOP : .a_b_2 NOP"), [
    "al 0000 .a", "al 0000 .a_b_3", "al 0001 .n__2", "al 0002 .a_b", "al 0003 .n_", "al 0004 .a_b_2",
  ]);
});

test("a VICE label in a macro has the macro's name", () => {
  const source = `
    MACRO wait : .loop DEX : ENDMACRO
    MACRO outer : wait : ENDMACRO
    .start wait
    wait : wait : outer`;
  assert.deepEqual(viceLabels(source), [
    "al 0000 .start", "al 0000 .start_wait_loop", "al 0001 .wait_loop", "al 0002 .wait_loop_2", "al 0003 .outer_wait_loop",
  ]);
});

test("VICE labels include the constants that are addresses", () => {
  const source = `
    INCLUDE "stdlib/hardware.asm"
    screen = &3000 : spare = &72 : ptr = 112
    lives = 3 : mask = &0F : big = &10000 : half = 300.5 : minus = -300
    LDA (ptr),Y : AND #mask : STA screen + lives : JSR OSWRCH`;
  assert.deepEqual(viceLabels(source), ["al FFEE .OSWRCH", "al 3000 .screen", "al 0072 .spare", "al 0070 .ptr"]);
});

test("the source map has each instruction's line and callers", () => {
  const { sources, labels, symbols, addresses } = JSON.parse(build(SOURCE, ["--source-map", "-"], PART).stdout);
  const chain = (site) => (site === null ? [] : [`${sources[site.file]}:${site.line}:${site.column}`, ...chain(site.parent)]);
  assert.deepEqual(Object.entries(addresses).map(([address, site]) => [Number(address), ...chain(site)]), [
    [0x1900, "a.asm:4:17"],
    [0x1901, "lib/part.asm:2:2", "a.asm:4:29"],
    [0x1903, "a.asm:5:0"],
    [0x1904, "a.asm:5:13"],
  ]);
  assert.deepEqual({ labels, symbols }, { labels: { ".start": 0x1900, ".start.again%": 0x1900, ".far": 0x1901 }, symbols: { count: 3 } });
  assert.ok(Object.keys(sources).every((id) => id > 0));
});

test("the summary gives memory and sectors", () => {
  const { stdout } = build(SOURCE, ["--summary", "-do", "a.ssd", "-boot", "Game"], PART);
  assert.match(stdout, /5 bytes used, 65531 free\n +&1900-&1904 +5 used +1787 free before the GUARD at &2000/);
  assert.match(stdout, /2 of 31 files, 4 sectors used, 796 free[^]*\$\.Game +load &01900 exec &01900 +5 bytes +1 sector/);
});

const COMMAND = `"${program}" a.asm -do a.ssd --lst a.lst --depfile a.d`;
const BUILD_FILES = {
  make: { Makefile: `a.ssd: a.asm\n\t${COMMAND}\n-include a.d\n` },
  ninja: { "build.ninja": `rule asm\n  command = ${COMMAND}\n  depfile = a.d\nbuild a.ssd: asm a.asm\n` },
};
for (const [tool, buildFile] of Object.entries(BUILD_FILES)) {
  test(`${tool} builds again only when an input has changed`, (t) => {
    const inputs = { "lib/my #1 $part.asm": "NOP", data: "x", "t.txt": "y" };
    const source = 'INCLUDE "stdlib/delay.asm" : INCLUDE "LIB\\my #1 $part.asm" : INCBIN "data" : PUTTEXT "t.txt", 0 : SAVE "A", 0, P%';
    const w = workspace(t, { ...buildFile, ...inputs, "a.asm": source });
    const stamp = (name, seconds) => fs.utimesSync(w.at(name), Date.now() / 1000 + seconds, Date.now() / 1000 + seconds);
    const rebuilds = () => {
      fs.rmSync(w.at("a.lst"), { force: true });
      const { status, stdout, stderr } = spawnSync(tool, { cwd: w.at("."), encoding: "utf8" });
      assert.equal(status, 0, stdout + stderr);
      return w.list().includes("a.lst");
    };
    assert.deepEqual([rebuilds(), rebuilds()], [true, false]);
    for (const name of Object.keys(inputs)) {
      stamp(name, 100);
      assert.ok(rebuilds(), name);
      stamp(name, -100);
      assert.ok(!rebuilds(), name);
    }
    w.write("a.asm", "");
    fs.rmSync(w.at("data"));
    assert.ok(rebuilds());
  });
}

for (const name of ["a;b", "a|b", "a=b", "a [1];b"])
  test(`make follows an input named ${name}, and ninja never misses a change`, (t) => {
    const w = workspace(t, { ...BUILD_FILES.make, ...BUILD_FILES.ninja, [name]: "x", "a.asm": `PUTFILE "${name}", "A", 0` });
    const run = (tool, ...args) => spawnSync(tool, args, { cwd: w.at(".") }).status;
    assert.deepEqual([run("ninja"), run("make", "-q")], [0, 0]);
    w.write(name, "y");
    fs.utimesSync(w.at(name), Date.now() / 1000 + 100, Date.now() / 1000 + 100);
    assert.deepEqual([run("make", "-q"), run("ninja")], [1, 0]);
    assert.equal(w.read("a.ssd").toString("latin1", 512, 513), "y");
    w.write("a.asm", "");
    fs.rmSync(w.at(name));
    assert.equal(run("make"), 0);
  });

test("the source map names files as the editor does, through links", (t) => {
  const w = workspace(t, { "work/real/part.asm": "NOP", "far/deep/part.asm": "NOP", "far/up.asm": "NOP" });
  fs.symlinkSync("real", w.at("work/near"));
  fs.symlinkSync("../far/deep", w.at("work/outside"));
  fs.symlinkSync("work", w.at("alias"));
  for (const [name, mapped] of [
    ["near/part.asm", "near/part.asm"],
    ["./real/../near//part.asm", "near/part.asm"],
    ["outside/part.asm", "outside/part.asm"],
    [w.at("alias/near/part.asm"), "near/part.asm"],
    [w.at("far/up.asm"), "../far/up.asm"],
    ["outside/../up.asm", "../far/up.asm"],
  ]) {
    const { stdout } = w.run([name, "--source-map", "-"], { cwd: w.at("alias") });
    assert.deepEqual(Object.values(JSON.parse(stdout).sources), [mapped]);
  }
});
