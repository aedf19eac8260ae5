// The raster on a machine that is not as it was at power-on.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { sized } from "./support/depth.mjs";
import { assertSteady, at, BUSY, handler, startRaster } from "./support/raster.mjs";
import { screenMachine } from "./support/screen.mjs";

const FRAMES = sized(5, 1000);
const tv = (shift) => `LDA #144 : LDX #${shift} : LDY #0 : JSR &FFF4`;
const crtc = (register, value) => `LDA #${register} : STA &FE00 : LDA #${value} : STA &FE01`;
const RISING_EDGE = "LDA &FE4C : ORA #1 : STA &FE4C";

const UNLOCKABLE = {
  "mode 7": [7, ""],
  "320 lines": [2, crtc(4, 39)],
  "624 lines": [2, crtc(4, 77)],
  "311 lines": [2, `${crtc(4, 37)} : ${crtc(5, 7)}`],
  "no vsync": [2, crtc(7, 127)],
  "6 cycles too long": [5, `${crtc(0, 62)} : ${crtc(5, 5)}`],
};

for (const name of ["b", "master"]) {
  const screen = await screenMachine(name);
  const { cpu, machine } = screen;

  for (const [shift, mode] of [[255, 2], [1, 6]]) {
    test(`${name}: under *TV ${shift}, with CA1 on the other edge, positions count from vsync`, async () => {
      const main = `${RISING_EDGE} : RASTER_START h, 100, ${mode + shift % 2}\n${BUSY}`;
      const [starts] = await startRaster(screen, { before: tv(shift), mode, main, handlers: handler("h"), watched: "h_on" });
      screen.runFrames(FRAMES);
      assertSteady(starts, at(100, mode + (shift % 2)), FRAMES);
      assert.equal(cpu.sysvia.pcr & 1, 1);
    });

    test(`${name}: under *TV ${shift}, DISPLAY_LINE(43) is line 43 of the picture, and the setting is kept`, async () => {
      const main = `DISPLAY_MODE ${mode} : RASTER_START h, DISPLAY_LINE(43), 10\n${BUSY}`;
      const [starts] = await startRaster(screen, { before: tv(shift), main, handlers: handler("h"), watched: "h_on" });
      for (const seen = starts.length; starts.length === seen; ) cpu.execute(20);
      const { vertCounter, scanlineCounter, regs } = cpu.video;
      assert.equal(vertCounter * (regs[9] + 1) + scanlineCounter, 43);
      assert.deepEqual([cpu.peekmem(0x290), cpu.peekmem(0x291)], [shift, 0]);
    });
  }

  for (const [frame, [mode, change]] of Object.entries(UNLOCKABLE)) {
    test(`${name}: with ${frame}, RASTER_START sets the carry and starts nothing`, async () => {
      await screen.reset();
      const state = () => [machine.readword(0x204), cpu.sysvia.ier, cpu.sysvia.pcr, cpu.uservia.ier, cpu.uservia.acr, cpu.p.i];
      const main = `${change} : LDX #5 : LDY #6 : .before RASTER_START h, 100, 0 : .back ROL &70 : STX &71 : STY &72 : .stay JMP stay`;
      const before = state().slice(0, -1);
      const [[back], [start], starts] = await startRaster(screen, { mode, main, handlers: handler("h"), watched: "back, before, h" });
      while (cpu.p.i) cpu.execute(1);
      assert.deepEqual([cpu.peekmem(0x70) & 1, cpu.peekmem(0x71), cpu.peekmem(0x72)], [1, 5, 6]);
      assert.deepEqual(state(), [...before, false]);
      assert.ok(back.time - start.time < 2e6 && starts.length === 0);
      if (mode === 7) assert.equal(cpu.video.regs[8], 0x93);
    });
  }

  test(`${name}: RASTER_START clears the carry when it has locked`, async () => {
    const main = "SEC : RASTER_START h, 100, 0 : ROL &70 : .stay JMP stay";
    await startRaster(screen, { main, handlers: handler("h"), watched: "h_on" });
    assert.equal(cpu.peekmem(0x70) & 1, 0);
  });

  test(`${name}: IS_CMOS tells the CPU, from one binary`, async () => {
    const { files } = build(`INCLUDE "stdlib/machine.asm"
      ORG &2000 : .start LDX #7 : IS_CMOS : BEQ nmos : INX : .nmos STX &70 : .stay JMP stay : SAVE "OUT", start, P%`);
    await screen.reset();
    screen.call(0x2000, files.OUT);
    screen.runFrames(1);
    assert.equal(cpu.peekmem(0x70), name === "master" ? 8 : 7);
  });
}
