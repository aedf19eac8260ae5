import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { program, workspace } from "./support/workspace.mjs";

test("an installed copy builds an installed example, and its man page has every flag", (t) => {
  const w = workspace(t);
  execFileSync("cmake", ["--install", path.dirname(program), "--prefix", w.at(".")]);
  const run = (...args) => execFileSync(w.at("bin/beamlock"), args, { cwd: w.at("."), encoding: "utf8" });
  run("share/doc/beamlock/examples/basic.asm", "-do", "a.ssd");
  assert.equal(w.read("a.ssd").toString("latin1", 8, 12), "Demo");
  const page = w.read("share/man/man1/beamlock.1").toString().replaceAll("\\-", "-");
  for (const [flag] of run("--help").matchAll(/(?<=\s)--?[a-zA-Z][a-z-]*/g)) assert.match(page, new RegExp(`^\\.TP\\n.*\\\\fB${flag}\\b`, "m"));
});
