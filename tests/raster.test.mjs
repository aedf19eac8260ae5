// The raster when it owns every interrupt. One binary runs on both machines.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { sized } from "./support/depth.mjs";
import { assertSteady, BUSY, handler, startRaster } from "./support/raster.mjs";
import { screenMachine } from "./support/screen.mjs";

const FRAMES = sized(20, 3000);
const LATE_FRAMES = sized(40, 120);
const PLACES = [[40, 96, 0x2000], [0, 0, 0x1f63], [0, 1, 0x2137], [311, 127, 0x20e9], [311, 126, 0x1a00], [157, 33, 0x22b1]];
const INCLUDE = 'INCLUDE "stdlib/raster.asm"\n';

for (const name of ["b", "master"]) {
  const screen = await screenMachine(name);
  const late = () => screen.cpu.peekmem(0x71);

  for (const [line, column, origin] of PLACES) {
    test(`${name}: the handler starts at ${line}:${column} in every frame`, async () => {
      const main = `RASTER_START h, ${line}, ${column}\n${BUSY}`;
      const [starts] = await startRaster(screen, { origin, mode: line === 157 ? 5 : 2, main, handlers: handler("h"), watched: "h_on" });
      screen.runFrames(FRAMES);
      assertSteady(starts, line * 128 + column, FRAMES);
      assert.equal(late(), 0);
    });
  }

  test(`${name}: registers and decimal mode survive`, async () => {
    const main = `RASTER_START h, 9, 9 : SED : LDA #1 : LDX #2 : LDY #3
      .check CMP #1 : BNE lost : CPX #2 : BNE lost : CPY #3 : BEQ check\n.lost SEI : JMP lost`;
    const [starts] = await startRaster(screen, { main, handlers: handler("h", "", "TAX : TAY"), watched: "h_on" });
    screen.runFrames(20);
    assertSteady(starts, 9 * 128 + 9, 20);
    assert.ok(screen.cpu.p.d);
  });

  test(`${name}: a chain of three`, async () => {
    const main = `RASTER_CHAIN h, i, 202, 7 : RASTER_START h, 200, 10 : RASTER_CHAIN i, j, 30, 64\n${BUSY}`;
    const handlers = handler("j") + handler("h") + handler("i");
    const starts = await startRaster(screen, { main, handlers, watched: "h_on, i_on, j_on" });
    screen.runFrames(FRAMES + 1);
    [200 * 128 + 10, 202 * 128 + 7, 30 * 128 + 64].forEach((position, i) => assertSteady(starts[i], position, FRAMES));
  });

  test(`${name}: a handler of the user's own`, async () => {
    const handlers = ".h LDA &FE4E : RASTER_COMPENSATE h, out\n.h_on NOP\n.out LDA &FC : RTI";
    const [starts] = await startRaster(screen, { main: `RASTER_START h, 77, 3\n${BUSY}`, handlers, watched: "h_on" });
    screen.runFrames(FRAMES);
    assertSteady(starts, 77 * 128 + 3, FRAMES);
  });

  // The main code holds interrupts off for up to 1,300 cycles, past the wrap of T1's low byte.
  const HOLDING = ".hold SEI : INC &72 : LDX &72 : .spin DEX : BNE spin : CLI : DELAY 700 : JMP hold";
  for (const [enter, chain] of [["", ""], ["0, TRUE", ""], ["0, TRUE", "RASTER_CHAIN h, i, 55, 0"]]) {
    test(`${name}: a late frame is counted, with RASTER_ENTER ${enter} ${chain}`, async () => {
      const main = `RASTER_START h, 50, 50 : ${chain}\n${HOLDING}`;
      const handlers = handler("h", enter) + (chain && handler("i", enter));
      const [starts, entries] = await startRaster(screen, { main, handlers, watched: "h_on, h" });
      screen.runFrames(LATE_FRAMES);
      for (const seen = starts.length; starts.length === seen; ) screen.cpu.execute(100);
      screen.cpu.execute(20);
      const onTime = starts.filter(({ beam }) => beam === 50 * 128 + 50).length;
      assert.ok(onTime > LATE_FRAMES / 6 && onTime < (LATE_FRAMES * 5) / 6);
      assert.equal(starts.length, enter ? onTime : entries.length);
      // A frame just outside the window may carry on to the very cycle, and still counts.
      const spare = late() - (entries.length - onTime);
      if (!chain) assert.ok(spare >= 0 && spare <= (enter ? 0 : 2), `${spare}`);
    });
  }

  test(`${name}: a wide window takes in a long wait`, async () => {
    const [starts] = await startRaster(screen, { main: `RASTER_START h, 50, 51\n${HOLDING}`, handlers: handler("h", "700"), watched: "h_on" });
    screen.runFrames(FRAMES * 2);
    assertSteady(starts, 50 * 128 + 51, FRAMES * 2);
  });
}

test("the listing has the table of counts, and the beam", () => {
  const { stdout } = build(`${INCLUDE}ORG &2000 : RASTER_START h, 40, 96 : RTS\n.h RASTER_ENTER 4\nINX\nRASTER_EXIT`, ["--lst", "-", "--lst-expand"]);
  assert.deepEqual([...stdout.matchAll(/-- T1 = &4D[0-9A-F]{2}: wait (\d+)/g)].map((row) => Number(row[1])), [6, 4, 2, 0]);
  assert.match(stdout, / 40:96 .* INX/);
});

const errors = {
  "no VIA": ['MACHINE "electron" : RASTER_START h, 1, 1', /RASTER_START needs the BBC's CRTC and VIAs/],
  "a line past the frame": ["RASTER_START h, 312, 0", /line must be from 0 to 311/],
  "a handler that does not wait": ["RASTER_START P%, 1, 1", /must start with RASTER_ENTER/],
  "two positions": ["RASTER_START h, 1, 1 : RASTER_START h, 2, 2", /another position/],
  "a chain from nowhere": ["RASTER_CHAIN i, h, 1, 1", /no RASTER_START/],
  "a chain out of order": ["RASTER_START h, 9, 0 : RASTER_CHAIN h, i, 9, 60", /a line or more after/],
  "a stop with no start": ["RASTER_STOP", /needs a RASTER_START/],
};
for (const [name, [source, message]] of Object.entries(errors)) {
  test(`the error for ${name}`, () => {
    const { stderr } = assemble(`${INCLUDE}ORG &2000 : ${source} : RTS\n.h RASTER_ENTER : RASTER_EXIT\n.i RASTER_ENTER : RASTER_EXIT`);
    assert.match(stderr, /^a\.asm:2: error: /);
    assert.match(stderr, message);
  });
}
