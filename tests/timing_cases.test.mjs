// Everyday idioms that are easy to count wrongly. Each case is timed from t0 to t1, and starts with:
//
//   measured: LOW to HIGH   the times seen on jsbeeb
//   want: cover             the answer includes them, or there is no bound
//   want: cover or say      the same, or there is a warning
//   want: within LOW HIGH   it includes them, is no wider than this, and comes with no message
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";

const folder = new URL("timing_cases/", import.meta.url);

function ask(source, question) {
  const { status, stdout, stderr } = assemble(`${source}PRINT ${question}(t0, t1)\n`);
  assert.ok(status === 0 || status === 1, stderr);
  const errorLines = [...stderr.matchAll(/^a\.asm:(\d+): error: /gm)].map((match) => Number(match[1]));
  return {
    count: status ? undefined : Number(stdout.trim().split(/\s+/).at(-1)),
    isRefused: errorLines.some((line) => line < source.split("\n").length),
    isWarned: /: warning: /.test(stderr),
  };
}

for (const name of fs.readdirSync(folder))
  test(name, () => {
    const source = fs.readFileSync(new URL(name, folder), "utf8");
    const [, low, high, want] = /^\\ measured: (\d+) to (\d+).*\n\\ want: (.*)/.exec(source);
    const [least, most] = ["MINCYCLES", "MAXCYCLES"].map((question) => ask(source, question));
    if (want === "cover or say" && (least.isWarned || least.isRefused)) return;
    const claim = `claims ${least.count} to ${most.count}`;
    assert.ok(!least.isRefused, "the case itself is refused");
    assert.ok((least.count ?? 0) <= Number(low) && (most.count ?? Infinity) >= Number(high), claim);
    if (!want.startsWith("within")) return;
    const [floor, ceiling] = want.split(" ").slice(1).map(Number);
    assert.ok(least.count >= floor && most.count <= ceiling, claim);
    assert.ok(!least.isWarned && !most.isWarned, "a needless warning");
  });
