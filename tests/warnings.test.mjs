// Warnings have names, by which a flag or a statement turns them off.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";

const SAVE = '\nSAVE "OUT", 0, P%';
const DISC = ["-do", "out.ssd"];
const FILES = { text: "\u00A3", basic: "10 RET.ELSE", quiet: 'WARNING_OFF "large-byte"', loud: "EQUB &FFFFFFFE" };

// The line and name of each warning.
function warnings(source, args = []) {
  const { status, stderr } = assemble(source, args, FILES);
  assert.equal(status, 0, stderr);
  return [...stderr.matchAll(/^(?:\S+:(\d+)|beamlock): warning: .*?(?: \[(.*)\])?$/gm)].map(
    ([, line, name]) => ({ line: Number(line), name: name ?? "user" }),
  );
}
const names = (...build) => warnings(...build).map(({ name }) => name);
const lines = (...source) => warnings(source.join("\n") + SAVE).map(({ line }) => line);

const causes = {
  "after-else": ["IF 1\nELSE NOP\nENDIF"],
  "after-next": ["FOR i, 1, 2 : NEXT : x = 1"],
  "basic-abbreviation": ['PUTBASIC "basic"', DISC],
  "byte-of-sign": ["x = >-256"],
  character: [`EQUS "\u00A3"${SAVE}`],
  "disc-name": ['SAVE "A B", 0, 1', DISC],
  "hidden-symbol": ["a = 7 : MACRO m a : b = a : ENDMACRO : m later : later = 2"],
  "label-before-else": ["IF 0\n.x ELSE\nENDIF"],
  "large-byte": [`EQUB &FFFFFFFE${SAVE}`],
  "macro-name": ["MACRO print : ENDMACRO"],
  "misspelt-elif": ["IF 0\nELSIF 1\nENDIF"],
  "no-save": ["NOP"],
  "string-byte": [`EQUS CHR$(13)${SAVE}`],
  "text-file": ['PUTTEXT "text", 0', DISC],
  user: ['WARNING "mine"'],
  "wdc-only": [`CPU 2 : WAI${SAVE}`],
};
for (const [name, [source, args = []]] of Object.entries(causes)) {
  test(name, () => {
    assert.deepEqual(names(source, args), [name]);
    assert.deepEqual(names(source, [...args, "--warning-off", name]), []);
    assert.deepEqual(names(`WARNING_OFF "${name}"\n${source}`, args), []);
  });
}

test("the flag turns off a warning about an earlier option, and no other", () => {
  const args = [...DISC, "-opt", "x", "--inf"];
  assert.deepEqual(names("", args), ["option-value", "ignored-option"]);
  assert.deepEqual(names("", [...args, "--warning-off", "option-value"]), ["ignored-option"]);
  assert.deepEqual(names("", [...args, "--warning-off", "all"]), []);
});

test("a statement lasts until WARNING_ON, past the end of its file, but not past that of its macro", () => {
  const loud = FILES.loud;
  assert.deepEqual(lines(loud, 'WARNING_OFF "user", "large-byte"', loud, 'WARNING_ON "all"', loud), [1, 5]);
  assert.deepEqual(lines('INCLUDE "quiet"', loud, 'INCLUDE "loud"'), []);
  assert.deepEqual(lines(`MACRO m : ${FILES.quiet} : ${loud} : ENDMACRO`, "m", loud), [3]);
  assert.deepEqual(lines(`MACRO m : ${loud} : ENDMACRO`, FILES.quiet, "m"), []);
});

test("WARNING_ON does not undo the flag", () => {
  assert.deepEqual(names('WARNING_ON "user" : WARNING "mine"', ["--warning-off", "user"]), []);
});

test("WARNING may take another name", () => {
  assert.deepEqual(names('WARNING "mine", "no-save"'), ["no-save"]);
});

test("a name that no warning has is an error", () => {
  for (const build of [['WARNING_OFF "nosave"'], ['WARNING "x", "nosave"'], ["", ["--warning-off", "nosave"]]]) {
    const { status, stderr } = assemble(...build);
    assert.equal(status, 1);
    assert.match(stderr, /error: there is no warning 'nosave'; did you mean 'no-save'\?/);
  }
});

test("the manual lists every name", () => {
  const found = (file, pattern) =>
    [...fs.readFileSync(new URL(file, import.meta.url), "utf8").matchAll(pattern)].map(([, name]) => name).sort();
  assert.deepEqual(found("../docs/warnings.md", /^\| `([a-z][a-z0-9-]*)` \|/gm), found("../src/base/warnings.h", /X\(\w+, "(.*?)"\)/g));
});
