// Programs of the fuzzer's in which a run once fell outside a proved count.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { program } from "./support/workspace.mjs";

const SEEDS = {
  "--family 6502": [
    25062, 33245, 35051, 45657, 75389, 94531, 104945, 123613, 131975, 134869, 146339, 148976, 160764, 171496, 172017, 174451, 175069,
    178303, 180160, 193557, 217808, 232186, 234514, 251920, 264782, 268031, 280989, 300858, 307007, 313635, 321616, 333707, 471940, 474056, 588338, 594059, 674039, 686783,
  ],
  "--allowance 1": [3629, 7656, 8031, 8762, 31834, 105210, 236935, 242331, 740958, 749454, 799172],
  "--family electron": [31281, 132959, 133752, 136988, 151979, 319462, 360384, 608303],
  "--family z80": [1428, 2825, 11699, 675795],
};

for (const [options, seeds] of Object.entries(SEEDS))
  for (const seed of seeds)
    test(`${options} --seed ${seed}`, () => {
      const fuzzer = path.join(path.dirname(program), "tests", "timing_fuzz");
      const { status, stdout } = spawnSync(fuzzer, [...options.split(" "), "--seed", seed, "--count", 1], { encoding: "utf8" });
      assert.equal(status, 0, stdout);
      assert.match(stdout, /^0 faults in 1 programs/);
    });
