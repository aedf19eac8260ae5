// Inputs and outputs that are not plain files: pipes, open streams and links.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import test from "node:test";
import { program, workspace } from "./support/workspace.mjs";

const SOURCE = 'ORG &2000 : .start EQUS "new" : SAVE "OUT", start, P%\n';
const LABELS = "[{'start':8192L}]\n";
const shell = (w, command) => spawnSync("bash", ["-o", "pipefail", "-c", command, program], { cwd: w.at("."), encoding: "utf8" });
const text = (w, name) => w.read(name).toString();

for (const output of ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/7 7>>", "link >>"])
  test(`-labels ${output} log adds to the log`, (t) => {
    const w = workspace(t, { "a.asm": SOURCE, log: "before\n" });
    fs.symlinkSync("/dev/stdout", w.at("link"));
    assert.equal(shell(w, `{ "$0" a.asm -d -labels ${output} log; } && echo after >> log`).status, 0);
    assert.equal(text(w, "log"), `before\n${LABELS}after\n`);
  });

test("reports and PRINT can share /dev/stdout", (t) => {
  const w = workspace(t, { "a.asm": `${SOURCE}PRINT "hello"` });
  assert.equal(shell(w, '"$0" a.asm -d -labels /dev/stdout --vice-labels /dev/stdout > log').status, 0);
  assert.equal(text(w, "log"), `hello\n${LABELS}al 2000 .start\n`);
});

for (const flags of ["--lst -", "--lst /dev/stdout", "-v 2> /dev/null"])
  test(`${flags} | head ends quietly, and the files are written`, (t) => {
    const w = workspace(t, { "a.asm": `FOR n, 1, 8000 : NOP : NEXT\n${SOURCE}` });
    const { status, stderr } = shell(w, `"$0" a.asm ${flags} | head -1`);
    assert.deepEqual([status, stderr, text(w, "OUT")], [0, "", "new"]);
  });

test("a link whose target does not exist yet is kept", (t) => {
  const w = workspace(t, { "a.asm": SOURCE, "sub/other": "" });
  fs.symlinkSync("sub/link", w.at("OUT"));
  fs.symlinkSync("../build/game", w.at("sub/link"));
  assert.match(w.run(["a.asm", "--lst", "build/game"]).stderr, /would both write/);
  assert.equal(w.run(["a.asm"]).status, 0);
  assert.deepEqual([fs.readlinkSync(w.at("OUT")), text(w, "build/game")], ["sub/link", "new"]);
});

test("a circle of links is an error", (t) => {
  const w = workspace(t, { "a.asm": SOURCE });
  fs.symlinkSync("OUT", w.at("OUT"));
  assert.match(w.run(["a.asm"]).stderr, /error: cannot write 'OUT'/);
  assert.equal(fs.readlinkSync(w.at("OUT")), "OUT");
});

test("hard links stay joined, and are put back if the build fails", (t) => {
  const w = workspace(t, { "a.asm": SOURCE, OUT: "the old one" });
  fs.linkSync(w.at("OUT"), w.at("twin"));
  assert.equal(shell(w, '"$0" a.asm --lst /dev/fd/7 7< /dev/null').status, 1);
  assert.equal(text(w, "twin"), "the old one");
  assert.equal(w.run(["a.asm"]).status, 0);
  assert.deepEqual([text(w, "twin"), w.list()], ["new", ["OUT", "a.asm", "twin"]]);
});

test("a hard link to the source is not overwritten", (t) => {
  const w = workspace(t, { "a.asm": SOURCE });
  fs.linkSync(w.at("a.asm"), w.at("OUT"));
  assert.match(w.run(["a.asm"]).stderr, /error: SAVE would overwrite 'OUT'/);
  assert.equal(text(w, "a.asm"), SOURCE);
});

for (const args of [["-do", "new/"], ["-do", "new\\"], ["-do", "old/"], ["--lst", "new/."], ["-o", "new/sub/.."]])
  test(`${args.join(" ")} is refused as a folder`, (t) => {
    const w = workspace(t, { "a.asm": `SAVE ${args[0] === "-o" ? "" : '"A",'} 0, 1`, old: "kept" });
    assert.match(w.run(["a.asm", ...args]).stderr, /error: .* needs the name of a file/);
    assert.deepEqual([w.list(), text(w, "old")], [["a.asm", "old"], "kept"]);
  });

test("the source can come from standard input", (t) => {
  const w = workspace(t, { "part.asm": SOURCE });
  const { stdout } = w.run(["-", "--depfile", "-"], { input: Buffer.from('\ufeffINCLUDE "part.asm"', "utf16le") });
  assert.deepEqual([stdout, text(w, "OUT")], ["OUT: \\\n  part.asm\npart.asm:\n", "new"]);
  assert.match(w.run(["-i", "-"], { input: "NOP\nLDA #256" }).stderr, /^<stdin>:2: error: /);
  assert.equal(w.run(["-"], { input: "" }).status, 0);
  assert.match(shell(w, '"$0" - --lst part.asm < part.asm').stderr, /--lst would overwrite/);
  assert.match(shell(w, '"$0" - < .').stderr, /cannot read standard input/);
});

test("supplied text stands in for a host file, under any spelling", (t) => {
  const w = workspace(t, { "<stdin>": "stale", "sub/other": "" });
  const input = 'INCBIN "sub/../<stdin>" : SAVE "OUT", 0, P%';
  assert.equal(w.run(["-"], { input }).status, 0);
  assert.equal(text(w, "OUT"), input);
});
