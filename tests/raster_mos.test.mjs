// The raster with keep_mos, and what RASTER_STOP leaves.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { sized } from "./support/depth.mjs";
import { assertSteady, BUSY, handler, startRaster } from "./support/raster.mjs";
import { FRAME, screenMachine } from "./support/screen.mjs";

const FRAMES = sized(15, 3000);
const TICK = 20000;
// The last handler outlasts a tick of the MOS's clock.
const PLACES = [[0, 0, 0], [3, 1, 0], [26, 0, 0], [311, 127, 0], [40, 96, 200]];
const NOISY = `10 CALL &2000 : ENVELOPE 1,1,4,-4,4,10,20,10,127,0,0,-5,126,126
20 REPEAT : SOUND &11,1,RND(255),3 : SOUND &12,-9,RND(255),2 : K%=INKEY(1) : IF K%>0 VDU K% : ?&72=?&72+1
30 J%=INKEY(-99)+ADVAL(1)+TIME : UNTIL FALSE
`;

for (const name of ["b", "master"]) {
  const screen = await screenMachine(name);
  const { cpu, machine } = screen;
  const clock = () => cpu.peekmem(0x28d + cpu.peekmem(0x283) + 4) + 256 * cpu.peekmem(0x28d + cpu.peekmem(0x283) + 3);

  for (const [line, column, lines] of PLACES) {
    test(`${name}: with an idle keyboard, ${line}:${column} is steady and TIME runs`, async () => {
      const main = `RASTER_START h, ${line}, ${column}, TRUE\n${BUSY}`;
      const handlers = handler("h", "", `WAIT_LINES ${lines}`);
      const [starts] = await startRaster(screen, { origin: 0x2000 + line, main, handlers, watched: "h_on" });
      const before = clock();
      screen.runFrames(FRAMES);
      assertSteady(starts, line * 128 + column, FRAMES);
      assert.ok(Math.abs(clock() - before - (FRAMES * FRAME) / TICK) <= 2, `${clock() - before} ticks`);
    });
  }

  test(`${name}: TIME is true, to the tick`, async () => {
    const frames = sized(625, 5000); // a whole number of ticks
    const handlers = handler("h", "", "WAIT_LINES 200");
    await startRaster(screen, { main: "RASTER_START h, 40, 0, TRUE : .idle JMP idle", handlers, watched: "h_on" });
    screen.unwatch();
    screen.runFrames(2);
    const before = clock();
    screen.runFrames(frames);
    assert.equal(clock() - before, (frames * FRAME) / TICK);
  });

  test(`${name}: a chain under BASIC, with keys and sound`, async (t) => {
    const main = "RASTER_START h, 60, 5, TRUE : RASTER_CHAIN h, i, 200, 6 : RTS";
    const { files, printed } = build(`INCLUDE "stdlib/raster.asm"
      ORG &2000 : LDA #22 : JSR &FFEE : LDA #4 : JSR &FFEE : ${main}\n${handler("h")}${handler("i")}
      PRINT h_on, i_on : SAVE "OUT", &2000, P%`);
    await screen.reset();
    await machine.loadBasic(NOISY);
    files.OUT.forEach((byte, i) => cpu.writemem(0x2000 + i, byte));
    await machine.type("RUN");
    const starts = printed.map(screen.watch);
    screen.runUntil(() => starts[1].length > 2);
    const keys = cpu.peekmem(0x72);
    for (let frame = 0; frame < FRAMES * 3; frame += 6) {
      const key = 65 + (frame % 26);
      for (const [change, cycles] of [["keyDown", 3 * 39936 + 777], ["keyUp", 3 * 39936 - 500]]) {
        machine[change](key);
        cpu.execute(cycles);
      }
    }
    const off = [60 * 128 + 5, 200 * 128 + 6].flatMap((position, i) => starts[i].filter(({ beam }) => beam !== position));
    t.diagnostic(`${off.length} of ${starts[0].length + starts[1].length} were late`);
    assert.ok(starts[0].length >= FRAMES * 3);
    assert.equal(cpu.peekmem(0x71), off.length & 0xff);
    assert.equal(off.length, 0);
    assert.notEqual(cpu.peekmem(0x72), keys);
  });

  for (const keepMos of ["FALSE", "TRUE"]) {
    test(`${name}: after RASTER_STOP with keep_mos ${keepMos}, BASIC and the disc work`, async () => {
      const source = `INCLUDE "stdlib/raster.asm"
        ORG &2000 : .start LDA #22 : JSR &FFEE : LDA #4 : JSR &FFEE : LDA #0 : STA &72
        RASTER_START h, 60, 5, ${keepMos} : RASTER_START h, 60, 5, ${keepMos}
        .wait LDA &72 : CMP #5 : BNE wait
        RASTER_STOP : RASTER_STOP : RTS
        ${handler("h", "", "INC &72")}
        SAVE "Test", start, P%
        ORG &3000 : EQUB 42 : SAVE "D", &3000, P%, 0, &73`;
      await screen.reset();
      screen.boot(build(source, ["-do", "a.ssd", "-boot", "Test"]).files["a.ssd"]);
      screen.runUntil(() => cpu.peekmem(0x72) === 5);
      screen.runFrames(5);
      const before = clock();
      await machine.type("*L.D");
      screen.runUntil(() => cpu.peekmem(0x73) === 42);
      assert.ok(cpu.peekmem(0x72) === 5 && clock() > before + 9);
    });
  }
}
