// A whole machine on jsbeeb, with its MOS and its video, that knows where the beam is.
import { Video } from "jsbeeb/src/video.js";
import { newMachine, now } from "./emulator.mjs";

export const FRAME = 312 * 128;
const SHIFT = 16;
const ROM_START = 0x8000;

// The video chip runs in batches, so the edge is placed by its own clocks.
function followVsync(cpu) {
  const vsync = { frame: 0, time: 0 };
  const { video, sysvia } = cpu;
  const runVideo = video.polltime.bind(video);
  const setVsync = sysvia.setVBlankInt.bind(sysvia);
  let time = 0;
  video.polltime = (clocks) => {
    time = now(cpu) - clocks;
    for (let left = clocks; left--; ) {
      time++;
      runVideo(1);
    }
  };
  sysvia.setVBlankInt = (level) => {
    if (level) Object.assign(vsync, { frame: vsync.frame + 1, time });
    setVsync(level);
  };
  return vsync;
}

export async function screenMachine(name) {
  const pixels = new Uint32Array(1024 * 625);
  const screen = { painted: () => {} };
  const video = new Video(name === "master", pixels, () => screen.painted(pixels));
  const machine = await newMachine(name, { video });
  const cpu = machine.processor;
  const vsync = followVsync(cpu);
  const here = () => ({ frame: vsync.frame, beam: now(cpu) - vsync.time, time: now(cpu) });
  const runFrames = (count) => {
    for (let frame = 0; frame < count; frame++) cpu.execute(FRAME);
  };
  let hooks = [];
  let prompt = null;
  return Object.assign(screen, {
    cpu,
    machine,
    runFrames,
    // Goes back to BASIC's first prompt, with nothing watched.
    async reset() {
      hooks.forEach((hook) => hook.remove());
      hooks = [];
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
    // The list grows with the moment that the instruction at `address` starts.
    watch(address) {
      const moments = [];
      hooks.push(cpu.debugInstruction.add((pc) => void (pc === address && moments.push(here()))));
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
  });
}
