// The checks on a frame against jsbeeb, on both sides of each edge.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { crtc, handler, mode, program, rupture } from "./support/frames.mjs";
import { FRAME, screenMachine } from "./support/screen.mjs";

// A Master, whose way into a handler is the slower by a cycle.
const screen = await screenMachine("master");

// Returns the build, and a few frames' arrivals at each address that the source PRINTs.
async function run(source, watched) {
  const result = build(`${source}\nPRINT ${watched}`);
  await screen.reset();
  screen.call(0x2000, result.files.OUT);
  const arrivals = result.printed.map(screen.watch);
  for (let frame = 0; frame < 60 && arrivals[0].length < 3; frame++) screen.runFrames(1);
  assert.ok(arrivals[0].length >= 3);
  return { ...result, arrivals };
}

const isSteady = (arrivals, line) => arrivals.every(({ beam }) => beam === line * 128);

for (const number of [2, 5]) {
  test(`MODE ${number}: the last cycle on which R4 can end its row`, async () => {
    const verdicts = [];
    for (const column of [0, 2]) {
      const top = `${crtc({ 7: 127 })}\nLDA #4 : STA &FE00 : LDA #15\nWAIT_BEAM 158, 122, "XYF"\nDELAY ${column}\nSTA &FE01`;
      const { stderr, arrivals } = await run(rupture({ setup: mode(number), top }), "top_on");
      assert.equal(!stderr, isSteady(arrivals[0], 40), `column ${column}: ${stderr}`);
      verdicts.push(!stderr);
    }
    assert.deepEqual(verdicts, [true, false]);
  });
}

test("the last cycle on which a handler can end", async () => {
  const source = (cycles) =>
    program({
      main: "RASTER_START top, 100, 0\nRASTER_CHAIN top, low, 110, 0",
      handlers: handler("top", `DELAY ${cycles}, "AXYF"`) + handler("low"),
    });
  const longest = 2000 - /(\d+) cycles too late/.exec(build(source(2000)).stderr)[1];
  for (const extra of [0, 1]) {
    const { stderr, arrivals } = await run(source(longest + extra), "low_on");
    assert.deepEqual([!stderr, isSteady(arrivals[0], 110)], [!extra, !extra], `${extra}`);
  }
});

test("main code gets the free cycles", async () => {
  const JMP = 3;
  const { printed, arrivals } = await run(rupture(), "top_on, idle, FREECYCLES(top)");
  const [starts, trips] = arrivals;
  const got = trips.filter(({ time }) => time > starts[1].time && time <= starts[1].time + FRAME).length * JMP;
  // Each of the two interrupts may wait for a JMP to end.
  assert.ok(got >= printed[2] && got <= printed[2] + 2 * (JMP + 1), `${got} and ${printed[2]}`);
});
