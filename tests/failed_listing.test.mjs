// A build that fails only on a check still gives its timing reports, and nothing else.
import assert from "node:assert/strict";
import test from "node:test";
import { workspace } from "./support/workspace.mjs";

const REPORTS = ["--lst", "a.lst", "--cycles-json", "a.json", "--raster-map", "a.html"];
const OTHERS = ["--vice-labels", "a.vice", "--source-map", "a.map", "--depfile", "a.d", "-d", "--summary"];
const program = (line) => `INCLUDE "stdlib/delay.asm"
ORG &20FA
.start LDA #1 : STA &70
${line}
.end RTS
SAVE "OUT", start, P%`;

const CHECKS = {
  "an assertion": ["ASSERT 1 = 2", /assertion failed: 1 = 2 is false/],
  "a budget": ["ASSERT MAXCYCLES(start, end) < 5", /assertion failed/],
  "a time that varies": ["BCC end : NOP : ASSERT CYCLES(start, end) = 8", /not one number/],
  "a pad that is too late": ["PAD_TO start, 3", /too late, by 2 cycles/],
  "a pad after a time that varies": ["BCC on : NOP : NOP : .on PAD_TO start, 30", /not one number/],
  "a block that crosses a page": ["SAMEPAGE : LDA &1234 : ENDPAGE", /into the next page/],
};

for (const [name, [line, message]] of Object.entries(CHECKS))
  test(`${name} fails the build, and is marked in the reports`, (t) => {
    const w = workspace(t, { "a.asm": program(line), OUT: "old", "a.ssd": "old" });
    for (const output of [["--inf"], ["-do", "a.ssd"]]) {
      const { status, stdout, stderr } = w.run(["a.asm", ...output, ...REPORTS, ...OTHERS]);
      assert.deepEqual([status, stdout], [1, ""]);
      assert.match(stderr, message);
    }
    assert.deepEqual(w.list(), ["OUT", "a.asm", "a.html", "a.json", "a.lst", "a.ssd"]);
    assert.equal(`${w.read("OUT")} ${w.read("a.ssd")}`, "old old");

    const listing = w.read("a.lst").toString();
    assert.match(listing, /^BUILD FAILED.*\na\.asm:4: /);
    assert.match(listing, /^20FC 85 70 +3 +5 /m);
    assert.match(listing.match(/ 4 {2}.*\n +-- ERROR: (.*)/)[1], message);
    const { format, failed, errors, instructions } = JSON.parse(w.read("a.json"));
    assert.deepEqual([format, failed, errors.length, errors[0].line, instructions[1].bytes], [1, true, 1, 4, "8570"]);
    assert.match(w.read("a.html").toString(), /"hasFailed":1/);
  });

for (const line of ["LDA missing", "LDA #256", 'ERROR "no"', "DELAY -1", "GUARD P% : NOP"])
  test(`${line} leaves the code in doubt, so nothing is written`, (t) => {
    const w = workspace(t, { "a.asm": program(`ASSERT FALSE : ${line}`) });
    assert.equal(w.run(["a.asm", ...REPORTS]).status, 1);
    assert.deepEqual(w.list(), ["a.asm"]);
  });

test("a failed build's listing cannot replace the program, the disc or the source", (t) => {
  const w = workspace(t, { "a.asm": program("ASSERT FALSE"), OUT: "old", "a.ssd": "old" });
  assert.match(w.run(["a.asm", "--lst", "OUT"]).stderr, /would both write/);
  assert.match(w.run(["a.asm", "-do", "a.ssd", "--lst", "a.ssd"]).stderr, /would both write/);
  assert.match(w.run(["a.asm", "--lst", "a.asm"]).stderr, /would overwrite/);
  assert.equal(`${w.read("OUT")} ${w.read("a.ssd")}`, "old old");
});

test("a build that succeeds has no mark of failure", (t) => {
  const w = workspace(t, { "a.asm": program("ASSERT TRUE") });
  assert.equal(w.run(["a.asm", ...REPORTS]).status, 0);
  assert.doesNotMatch(w.read("a.lst").toString(), /FAILED/);
  assert.equal(JSON.parse(w.read("a.json")).failed, undefined);
});
