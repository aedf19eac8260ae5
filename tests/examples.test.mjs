// Each example boots from its disc, and its writes land where its picture needs them.
import assert from "node:assert/strict";
import test from "node:test";
import { run } from "./support/depth.mjs";
import { buildExample, EXAMPLES, framesOfWrites } from "./support/examples.mjs";
import { screenMachine } from "./support/screen.mjs";

const at = (line, column) => line * 128 + column;
const beams = (writes, address = 0xfe21) => writes.filter((write) => write.address === address).map(({ beam }) => beam);

const checks = {
  bars: (writes) => assert.deepEqual(beams(writes), run(40, 200).map((line) => at(line, 106))),
  splits: (writes) => assert.deepEqual(beams(writes), run(32, 256).flatMap((line) => run(0, 10).map((n) => at(line, n * 8 - 1)))),
  wave(writes) {
    const edges = beams(writes);
    assert.equal(edges.length, 256 * 4);
    const columns = run(0, 256).map((n) => edges[n * 4] - at(32 + n, 0));
    assert.ok(Math.max(...columns) - Math.min(...columns) > 20);
    columns.forEach((column, n) => assert.ok(Math.abs(column - columns.at(n - 1)) <= 1));
  },
  rupture(writes) {
    assert.deepEqual(beams(writes, 0xfe01).slice(0, 4), [16, 32, 48, 64].map((column) => at(40, column)));
    assert.deepEqual(beams(writes), [160, 288].flatMap((line) => run(1, 4).map((n) => at(line, (line === 160 ? 80 : 0) + n * 6))));
  },
  basic: (writes) => assert.deepEqual(beams(writes).slice(0, 8), run(0, 8).map((n) => beams(writes)[0] + n * 512)),
};

for (const machine of ["b", "master"]) {
  const screen = await screenMachine(machine);
  for (const name of EXAMPLES) {
    test(`${name} on a ${machine}`, async () => {
      const frames = await framesOfWrites(screen, buildExample(name).files[`${name}.ssd`], 12);
      frames.forEach(checks[name]);
      const stillness = new Set(frames.map((writes) => beams(writes).join()));
      assert.equal(stillness.size, name === "wave" ? frames.length : 1);
    });
  }
}
