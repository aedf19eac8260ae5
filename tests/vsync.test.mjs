import assert from "node:assert/strict";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { run, sized } from "./support/depth.mjs";
import { buildOnce } from "./support/raster.mjs";
import { screenMachine } from "./support/screen.mjs";

const INCLUDE = 'INCLUDE "stdlib/vsync.asm"\n';

for (const name of ["b", "master"]) {
  const screen = await screenMachine(name);
  // The first delay moves the CRTC against the 1 MHz clock, and the second moves the CPU.
  const finish = async (start, mode, body) => {
    const origin = 0x2000 + ((start * 37) % 256);
    const { files, printed } = buildOnce(`${INCLUDE}ORG ${origin}
      DELAY ${2 + start * 17} : LDA #22 : JSR &FFEE : LDA #${mode} : JSR &FFEE
      SEI : INTERLACE_OFF : DELAY ${2 + start * 301} : LDA #1 : LDX #2 : LDY #3 : SEC
      ${body}
      .done NOP : .stay JMP stay : PRINT done : SAVE "OUT", ${origin}, P%`);
    await screen.reset();
    screen.call(origin, files.OUT);
    const arrivals = screen.watch(printed[0]);
    screen.runUntil(() => arrivals.length);
    const { a, x, y, p } = screen.cpu;
    assert.deepEqual([a, x, y, p.c], [1, 2, 3, true]);
    return arrivals[0].beam;
  };

  for (const mode of [2, 5]) {
    test(`${name}: VSYNC_NARROW ends at 2:0 in mode ${mode} from every start`, async () => {
      for (const start of run(0, sized(5, 133))) assert.equal(await finish(start, mode, "VSYNC_NARROW"), 256);
    });
  }

  test(`${name}: VSYNC_NARROW takes other frame lengths`, async () => {
    const shorter = "VSYNC_WAIT : PHA : LDA #4 : STA &FE00 : LDA #36 : STA &FE01 : PLA : VSYNC_NARROW 296";
    for (const start of run(0, sized(2, 30))) assert.equal(await finish(start, 2, shorter), 256);
  });

  test(`${name}: VSYNC_WAIT ends just after the pulse`, async () => {
    const beam = await finish(0, 2, "VSYNC_WAIT : VSYNC_WAIT");
    assert.ok(beam >= 256 && beam < 256 + 24, `${beam}`);
  });

  test(`${name}: both wait for the pulse's end with CA1 on the other edge`, async () => {
    const rising = "PHA : LDA &FE4C : ORA #1 : STA &FE4C : PLA";
    assert.equal(await finish(1, 2, `${rising} : VSYNC_NARROW`), 256);
    const beam = await finish(0, 2, `${rising} : VSYNC_WAIT : VSYNC_WAIT`);
    assert.ok(beam >= 256 && beam < 256 + 24, `${beam}`);
  });
}

test("a machine without the chips is refused", () => {
  for (const call of ["INTERLACE_OFF", "VSYNC_WAIT", "VSYNC_NARROW"])
    assert.match(assemble(`${INCLUDE}${call}`, ["--machine", "tube"]).stderr, new RegExp(`^a\\.asm:2: error: ${call} needs`));
});
