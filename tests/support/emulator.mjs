// Runs code on jsbeeb, the source of every expected time.
import { TestMachine } from "jsbeeb/tests/test-machine.js";
import { setNodeBasePath } from "jsbeeb/src/utils.js";
import { fileURLToPath } from "node:url";

export const MODELS = { b: "B-DFS1.2", master: "Master" };

console.log = () => {}; // jsbeeb reports each ROM that it loads
export const now = (cpu) => cpu.cycleSeconds * 2e6 + cpu.currentCycles;

export async function newMachine(name, options) {
  setNodeBasePath(fileURLToPath(new URL("../node_modules/jsbeeb", import.meta.url)));
  const machine = new TestMachine(MODELS[name], options);
  await machine.initialise();
  return machine;
}

// A machine that has not booted, with interrupts off.
export async function bareMachine(name) {
  const cpu = (await newMachine(name)).processor;
  return {
    cpu,
    load: (address, bytes) => bytes.forEach((byte, i) => cpu.writemem(address + i, byte)),
    start({ pc, a = 0, x = 0, y = 0, flags = 0, phase = 0 }) {
      Object.assign(cpu, { pc, a, x, y, s: 0xf0 });
      cpu.p.setFromByte(flags | 0x04);
      cpu.polltimeAddr(1, 0xfe40, false); // a slow cycle ends at phase 0
      if (phase) cpu.polltime(1);
    },
    // Runs one instruction and returns its cycles.
    step() {
      const before = now(cpu);
      const opcode = cpu.readmem(cpu.pc);
      cpu.incpc();
      cpu.runner.run(opcode);
      return now(cpu) - before;
    },
    // Returns each instruction run on the way.
    runTo(address) {
      const steps = [];
      while (cpu.pc !== address) {
        if (steps.length > 500000) throw new Error("the code never arrives");
        steps.push({ pc: cpu.pc, romsel: cpu.romsel, s: cpu.s, cycles: this.step() });
      }
      return steps;
    },
  };
}

export const total = (steps) => steps.reduce((sum, step) => sum + step.cycles, 0);
