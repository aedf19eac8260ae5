// Each example boots from its disc, and its writes land where its picture needs them.
import assert from "node:assert/strict";
import test from "node:test";
import { run, sized } from "./support/depth.mjs";
import { buildExample, EXAMPLES, framesOfWrites, startExample } from "./support/examples.mjs";
import { at } from "./support/raster.mjs";
import { FRAME, screenMachine } from "./support/screen.mjs";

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

// Each part of the demo lasts 256 frames. The short run moves its count on.
async function checkDemo(screen, disc, tv) {
  const writes = await startExample(screen, disc, tv);
  const [COUNT, KEPT] = [0x70, sized(6, 256)];
  screen.runFrames(3);
  const first = writes.at(-1).frame + 1;
  const play = () => {
    screen.runFrames(2);
    const picture = screen.picture();
    if (KEPT < 256) screen.cpu.writemem(COUNT, 256 - KEPT);
    screen.runUntil(() => screen.cpu.peekmem(COUNT) === 1);
    return picture;
  };
  const [bars, title] = [play(), play(), play()];

  const frames = run(first, writes.at(-1).frame - first).map((n) => writes.filter(({ frame }) => frame === n));
  const vsyncs = frames.map(([{ time, beam }]) => time - beam);
  vsyncs.forEach((time, n) => assert.equal(time - vsyncs[0], n * FRAME));
  assert.ok(new Set(frames.map((frame) => beams(frame, 0xfe4f).length)).size > 1, "the music's length varies");

  const isBars = (frame) => beams(frame).length === 1;
  assert.match(frames.map((frame) => (isBars(frame) ? "1" : "2")).join(""), /^1+2+1+2*$/);
  assert.equal(new Set(frames.filter(isBars).map((frame) => beams(frame, 0xfe01).join())).size, 1);
  const tides = frames.filter((frame) => !isBars(frame)).map((frame) => beams(frame)[1]);
  assert.equal(new Set(tides.map((beam) => beam % 128)).size, 1);
  assert.ok(new Set(tides).size > 4);

  // A bar stays for the rest of the frame, so the bars' left edge only ever moves left.
  const isLit = (pixel) => (pixel & 0xffffff) !== 0;
  const row = (picture, line) => picture.subarray(2 * line * 1024, (2 * line + 1) * 1024);
  const edges = run(40, 232).map((line) => row(bars, line).findIndex(isLit));
  assert.ok(edges.every((edge, n) => edge > 0 && edge <= (edges[n - 1] ?? 1024)) && edges[0] > edges.at(-1));
  assert.deepEqual([40, 280].map((line) => row(title, line).some(isLit)), [false, true]);
}

const discs = Object.fromEntries([...EXAMPLES, "demo"].map((name) => [name, buildExample(name).files[`${name}.ssd`]]));

// jsbeeb gives a second processor to every machine of a model, so those come last.
for (const tube of sized([true], [false, true])) {
  for (const [machine, shift] of [["b", 255], ["master", 1]]) {
    test(`a ${machine}${tube ? " with a second processor" : ""}`, async (t) => {
      const screen = await screenMachine(machine, { tube });
      for (const tv of sized([shift], [undefined, 255, 1])) {
        for (const name of EXAMPLES) {
          await t.test(`${name} under *TV ${tv ?? 0}`, async () => {
            const frames = await framesOfWrites(screen, discs[name], sized(4, 100), tv);
            assert.equal(screen.cpu.peekmem(0x27a), tube ? 0xff : 0);
            frames.forEach(checks[name]);
            const stillness = new Set(frames.map((writes) => beams(writes).join()));
            assert.equal(stillness.size, name === "wave" ? frames.length : 1);
          });
        }
        await t.test(`demo under *TV ${tv ?? 0}`, () => checkDemo(screen, discs.demo, tv));
      }
    });
  }
}
