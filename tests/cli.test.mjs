import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { program, workspace } from "./support/workspace.mjs";

const PROGRAM = 'ORG &2000\n.start RTS\nSAVE "OUT", start, P%\n';

function succeed(w, args) {
  const result = w.run(args);
  assert.equal(result.status, 0, result.stderr);
  return result;
}

test("help and version need no source", (t) => {
  const w = workspace(t);
  for (const flag of ["-h", "-help", "--help"]) assert.match(succeed(w, [flag]).stdout, /^Usage:/);
  assert.match(succeed(w, ["--version"]).stdout, /^beamlock \d+\.\d+\.\d+\n$/);
});

test("a later -i wins, and -o names a SAVE", (t) => {
  const w = workspace(t, { "a.asm": "EQUB 5:SAVE 0,1" });
  succeed(w, ["-i", "none.asm", "-i", "a.asm", "-o", "new/out"]);
  assert.deepEqual([...w.read("new/out")], [5]);
});

test("-D, -S, -I and --machine reach the source", (t) => {
  const w = workspace(t, { "a.asm": 'INCLUDE "b.asm"', "lib/b.asm": "PRINT n, t, s, MACHINE$" });
  const args = ["a.asm", "-D", "n=&10", "-D", "t", "-S", "s=hi", "-I", "lib", "--machine", "master"];
  assert.equal(succeed(w, args).stdout, "16 -1 himaster\n");
});

test("the later of -v and -q wins", (t) => {
  const w = workspace(t, { "a.asm": PROGRAM });
  assert.equal(succeed(w, ["a.asm", "-v", "-q"]).stdout, "");
  const { stdout, stderr } = succeed(w, ["a.asm", "-q", "-v"]);
  assert.equal(stdout, ".start\n     2000   60         RTS\nSaving file 'OUT'\n");
  assert.equal(stderr, "Processed file 'a.asm' ok\n");
});

test("reports go to standard output or to files", (t) => {
  const w = workspace(t, { "a.asm": PROGRAM });
  assert.equal(succeed(w, ["a.asm", "-d", "-labels", "l", "--lst", "s"]).stdout, "");
  assert.equal(w.read("l").toString(), "[{'start':8192L}]\n");
  assert.equal(succeed(w, ["a.asm", "-d", "--lst", "-"]).stdout, `${w.read("l")}${w.read("s")}`);
  const json = JSON.parse(succeed(w, ["a.asm", "--cycles-json", "-"]).stdout);
  assert.equal(json.instructions[0].bytes, "60");
});

test("the last save of a name wins, and may replace a binary input", (t) => {
  const source = 'INCBIN "data":EQUS "c"\nSAVE "./data",0,1\nSAVE "data",0,3';
  const w = workspace(t, { "a.asm": source, data: "ab" });
  succeed(w, ["a.asm"]);
  assert.equal(w.read("data").toString(), "abc");
});

for (const [args, message] of [
  [[], /no source/],
  [["a.asm", "b.asm"], /only one source/],
  [["a.asm", "-do"], /-do needs a value/],
  [["a.asm", "--list", "x"], /unknown option '--list'[^]*--lst FILE/],
  [["a.asm", "-DX"], /did you mean '-D NAME/],
  [["a.asm", "--machine", "c64"], /unknown machine 'c64'.*master/],
  [["a.asm", "--work-limit", "0"], /--work-limit needs a number/],
  [["a.asm", "-di", "x.ssd"], /-di needs -do/],
  [["a.asm", "--depfile", "a.asm"], /--depfile would overwrite/],
  [["--show-library", "sprites"], /library has no 'sprites'/],
  [["a.asm", "-do", ""], /not empty/],
  [["a.asm", "-do", "./a.asm"], /-do would overwrite/],
  [["a.asm", "--lst", "link"], /--lst would overwrite/],
  [["a.asm", "--lst", "data"], /--lst would overwrite/],
  [["a.asm", "-S", "out=a.asm"], /^a.asm:3: error: SAVE would overwrite/],
  [["a.asm", "--lst", "OUT"], /^a.asm:3: error: SAVE and --lst would both write/],
  [["a.asm", "--lst", "x", "--cycles-json", "./x"], /both write/],
  [["a.asm", "--lst", "data/x"], /cannot write/],
])
  test(`nothing is written for: ${args.join(" ")}`, (t) => {
    const source = 'out =? "OUT"\nINCBIN "data"\nSAVE out, 0, 1';
    const w = workspace(t, { "a.asm": source, data: "x" });
    fs.symlinkSync("a.asm", w.at("link"));
    const result = w.run(args);
    assert.equal(result.status, 1);
    assert.match(result.stderr, message);
    assert.deepEqual(w.list(), ["a.asm", "data", "link"]);
    assert.equal(`${w.read("a.asm")}${w.read("data")}`, `${source}x`);
  });

test("a failed build still prints, and writes nothing", (t) => {
  const w = workspace(t, { "a.asm": `${PROGRAM}PRINT "seen"\nLDA #256` });
  const result = w.run(["a.asm", "-vc", "-d", "--lst", "a.lst"]);
  assert.equal(result.status, 1);
  assert.equal(result.stdout, "seen\n");
  assert.match(result.stderr, /^a.asm\(5\): error: /);
  assert.deepEqual(w.list(), ["a.asm"]);
});

test("a failed write to standard output is an error", (t) => {
  const w = workspace(t, { "a.asm": PROGRAM });
  const readOnly = fs.openSync(w.at("a.asm"), "r");
  const result = w.run(["a.asm", "--lst", "-"], { stdio: ["ignore", readOnly, "pipe"] });
  fs.closeSync(readOnly);
  assert.equal(result.status, 1);
  assert.match(result.stderr, /cannot write to standard output/);
  assert.deepEqual(w.list(), ["a.asm"]);
});

test("a write that runs out of room leaves every file as it was", (t) => {
  const w = workspace(t, { "a.asm": 'EQUB 1 : SAVE "small", 0, 1 : SAVE "new/large", 0, &8000', small: "old" });
  const result = spawnSync("sh", ["-c", 'ulimit -f 8 && exec "$0" a.asm', program], { cwd: w.at("."), encoding: "utf8" });
  assert.equal(result.status, 1);
  assert.match(result.stderr, /^a\.asm:1: error: cannot write 'new\/large'/);
  assert.deepEqual([w.list(), w.read("small").toString()], [["a.asm", "small"], "old"]);
});

test("messages are in colour on a terminal, unless NO_COLOR is set", (t) => {
  const w = workspace(t, { "a.asm": "LDA #256" });
  const onTerminal = (NO_COLOR) => spawnSync("script", ["-qc", `"${program}" a.asm`, "/dev/null"], { cwd: w.at("."), env: { ...process.env, TERM: "xterm", NO_COLOR } }).stdout;
  const ESCAPE = 27;
  assert.deepEqual([onTerminal(""), onTerminal("1"), Buffer.from(w.run(["a.asm"]).stderr)].map((text) => text.includes(ESCAPE)), [true, false, false]);
});

test("the help fits on a screen, and has every flag that the manual has", (t) => {
  const help = succeed(workspace(t), ["--help"]).stdout;
  assert.ok(help.split("\n").length <= 24 && help.split("\n").every((line) => line.length < 80));
  const flagsIn = (text, pattern) => [...new Set([...text.matchAll(pattern)].map((match) => match[1]))].sort();
  const rows = fs.readFileSync(new URL("../docs/command-line.md", import.meta.url), "utf8").match(/^\| `-[^|]*/gm).join();
  assert.deepEqual(flagsIn(`${help} -h -help`, /\s(--?[a-zA-Z][a-z-]*)/g), flagsIn(rows, /`(-[a-zA-Z-]+)/g));
});

test("the library can be listed and printed, and a changed copy takes its place", (t) => {
  const w = workspace(t, { "a.asm": 'INCLUDE "stdlib/vsync.asm" : VSYNC_NARROW' });
  assert.match(succeed(w, ["--library"]).stdout, /^stdlib\/raster\.asm +An interrupt/m);
  const text = succeed(w, ["--show-library", "delay"]).stdout;
  assert.equal(text, fs.readFileSync(new URL("../stdlib/delay.asm", import.meta.url), "utf8"));
  w.write("stdlib/delay.asm", `PRINT "mine"\n${text}`);
  assert.equal(succeed(w, ["a.asm"]).stdout, "mine\n");
});
