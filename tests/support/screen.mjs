// A whole machine on jsbeeb, with its MOS and its video, that knows where the beam is.
import assert from "node:assert/strict";
import { FRAMESKIPENABLE, Video } from "jsbeeb/src/video.js";
import { newMachine, now } from "./emulator.mjs";

export const FRAME = 312 * 128;
const SHIFT = 16;
const ROM_START = 0x8000;
const OSCLI = 0xfff7;
const PIXELS_PER_CYCLE = 8;

// The video chip runs in batches, so the edge is placed by how far its beam has gone in this one.
function followVsync(cpu) {
  const vsync = { frame: 0, time: 0 };
  const { video, sysvia } = cpu;
  const runVideo = video.polltime.bind(video);
  const setVsync = sysvia.setVBlankInt.bind(sysvia);
  let [batch, firstPixel] = [0, 0];
  video.polltime = (clocks) => {
    batch = clocks;
    firstPixel = video.bitmapX;
    runVideo(clocks);
  };
  sysvia.setVBlankInt = (level) => {
    const time = now(cpu) - batch + (video.bitmapX - firstPixel) / PIXELS_PER_CYCLE;
    if (level) Object.assign(vsync, { frame: vsync.frame + 1, time });
    setVsync(level);
  };
  return vsync;
}

// `tube` adds a second processor. Nothing is drawn, which is much quicker, until picture() asks.
export async function screenMachine(name, { tube = false } = {}) {
  const pixels = new Uint32Array(1024 * 625);
  const video = new Video(name === "master", pixels, () => {});
  const machine = await newMachine(name, { video, tube });
  let pictures = null;
  video.paintAndClear = () => {
    pictures?.push(pixels.slice());
    if (pictures) video.clearPaintBuffer();
    video.dispEnabled = pictures ? video.dispEnabled | FRAMESKIPENABLE : video.dispEnabled & ~FRAMESKIPENABLE;
    video.bitmapY = 0;
  };
  const cpu = machine.processor;
  const vsync = followVsync(cpu);
  const here = () => ({ frame: vsync.frame, beam: now(cpu) - vsync.time, time: now(cpu) });
  const runFrames = (count) => {
    for (let frame = 0; frame < count; frame++) cpu.execute(FRAME);
  };
  let hooks = [];
  const unwatch = () => {
    hooks.forEach((hook) => hook.remove());
    hooks = [];
  };
  let prompt = null;
  return {
    cpu,
    machine,
    runFrames,
    unwatch,
    // Runs until `isDone`, which must be within 400 frames.
    runUntil(isDone) {
      for (let frame = 0; !isDone(); frame++) {
        assert.ok(frame < 400, `never came: ${isDone}`);
        runFrames(1);
      }
    },
    // The next whole frame, 1,024 pixels wide, with each line drawn twice.
    picture() {
      pictures = [];
      while (pictures.length < 2) cpu.execute(FRAME / 8);
      const [, whole] = pictures;
      pictures = null;
      return whole;
    },
    // Goes back to BASIC's first prompt, with nothing watched.
    async reset() {
      unwatch();
      if (tube) return; // a snapshot leaves out the second processor, so such a machine is for booting
      if (!prompt) await machine.runUntilInput();
      prompt ??= machine.snapshot();
      machine.restore(prompt);
    },
    // Starts code as if by JSR from wherever the machine is, once interrupts are on.
    call(address, bytes) {
      while (cpu.p.i || cpu.takeInt) cpu.execute(1);
      bytes.forEach((byte, i) => cpu.writemem(address + i, byte));
      cpu.push((cpu.pc - 1) >> 8);
      cpu.push((cpu.pc - 1) & 0xff);
      cpu.pc = address;
    },
    boot(image) {
      machine.loadDiscData(new Uint8Array(image));
      machine.reset(true);
      machine.keyDown(SHIFT);
      runFrames(40);
      machine.keyUp(SHIFT);
    },
    // Calls `act` as each command is given to the MOS.
    onCommand(act) {
      hooks.push(cpu.debugInstruction.add((pc) => void (pc === OSCLI && act())));
    },
    // The list grows with the moment that the instruction at `address` starts, and X then.
    watch(address) {
      const moments = Object.defineProperty([], "address", { value: address });
      hooks.push(cpu.debugInstruction.add((pc) => void (pc === address && moments.push({ ...here(), x: cpu.x }))));
      return moments;
    },
    // The list grows with the end of each instruction in RAM that writes to the I/O page.
    watchWrites() {
      const writes = [];
      let start = ROM_START;
      let pending = null;
      hooks.push(
        cpu.debugWrite.add((address, value) => {
          if (address >> 8 === 0xfe && start < ROM_START) pending = { pc: start, address, value };
        }),
        cpu.debugInstruction.add((pc) => {
          if (pending && pc < ROM_START) writes.push({ ...pending, ...here() });
          [start, pending] = [pc, null];
        }),
      );
      return writes;
    },
  };
}
