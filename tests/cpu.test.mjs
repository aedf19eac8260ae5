// The built-in CPU against jsbeeb: registers, flags, writes and cycles, and when each device is touched.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import { fake65C02 } from "jsbeeb/src/fake6502.js";
import { run, sized } from "./support/depth.mjs";
import { newMachine, now } from "./support/emulator.mjs";
import { random } from "./support/random.mjs";

const DRIVER = path.join(path.dirname(process.env.BEAMLOCK), "tests", "drive_cpu");
const JAMS = [0x02, 0x12, 0x22, 0x32, 0x42, 0x52, 0x62, 0x72, 0x92, 0xb2, 0xd2, 0xf2];
const UNSTABLE_STORES = [0x93, 0x9b, 0x9c, 0x9e, 0x9f];
const [BRK, RTS, LDA, STA, CLI] = [0x00, 0x60, 0xad, 0x8d, 0x58];
const [ROMSEL, ACCCON, NO_IRQ] = [0xfe30, 0xfe34, -1];
const isDevice = (address) => address >= 0xfc00 && address < 0xff00;
const isPaging = (address) => address >> 4 === ROMSEL >> 4;
const hex = (byte) => `&${byte.toString(16)}`;

/** The driver's answers to a list of commands, which tests/run/drive_cpu.c describes. */
const drive = (commands) =>
  execFileSync(DRIVER, { input: commands.join("\n"), encoding: "utf8", maxBuffer: 1 << 30 }).trim().split("\n").map((line) => JSON.parse(line));
const pokes = (address, bytes) => bytes.map((byte, i) => `poke ${address + i} ${byte}`);
const start = ({ pc, a = 0, x = 0, y = 0, s = 0xff, p = 4, clock = 0, irq = NO_IRQ }) => `start ${pc} ${a} ${x} ${y} ${s} ${p} ${clock} ${irq}`;
const absolute = (opcode, address) => [opcode, address & 255, address >> 8];

async function processor(machine) {
  if (machine !== "turbo") return (await newMachine(machine)).processor;
  await newMachine("b"); // which tells jsbeeb where its ROMs are
  const cpu = fake65C02();
  await cpu.initialise();
  cpu.is1MHzAccess = () => false;
  return cpu;
}

/** Runs one instruction on jsbeeb, in a memory whose bytes are chosen as they are first read. */
function runOnJsbeeb(cpu, hasDevices, state, chooseByte) {
  const found = new Map();
  const memory = new Map();
  const devices = [];
  const writes = [];
  const timed = []; // the addresses whose speed it looked up
  const begin = state.clock + 1; // jsbeeb's clock is odd at phase 0
  const elapsed = () => cpu.currentCycles - begin;
  cpu.readmem = cpu.readmemZpStack = (address) => {
    address &= 0xffff;
    if (hasDevices && isDevice(address)) {
      devices.push([elapsed(), address, -1]);
      return (address * 7) & 255;
    }
    if (!memory.has(address)) memory.set(address, found.set(address, chooseByte(address)).get(address));
    return memory.get(address);
  };
  cpu.writememZpStack = (address, value) => {
    writes.push([address, value & 255]);
    if (!hasDevices || address < 0xc000) memory.set(address, value & 255);
  };
  cpu.writemem = (address, value) => {
    if (hasDevices && isDevice(address)) devices.push([elapsed(), address, value & 255]);
    writes.pop(); // any earlier one was the NMOS part's dummy write
    cpu.writememZpStack(address, value);
  };
  cpu.polltimeAddr = (cycles, address, isWrite) => {
    timed.push(address);
    Object.getPrototypeOf(cpu).polltimeAddr.call(cpu, cycles, address, isWrite);
  };
  cpu.polltime = (cycles) => {
    cpu.currentCycles += cycles;
    cpu.interrupt = state.irq !== NO_IRQ && elapsed() >= state.irq;
  };
  const { pc, a, x, y, s } = state;
  Object.assign(cpu, { pc, a, x, y, s, currentCycles: begin, takeInt: false });
  cpu.p.setFromByte(state.p);
  cpu.runner.run(cpu.getb());
  const wasInterrupted = cpu.takeInt;
  if (wasInterrupted) cpu.brk(true);
  const registers = { pc: cpu.pc, a: cpu.a, x: cpu.x, y: cpu.y, s: cpu.s, p: cpu.p.asByte() & 0xcf };
  return { found, timed, wasInterrupted, result: { jammed: false, ...registers, cycles: elapsed(), devices, writes } };
}

function randomCase(cpu, machine, opcode, { below, pick }) {
  const byte = () => pick([below(256), below(256), pick([0, 1, 0x7f, 0x80, 0xff]), pick([0xfb, 0xfc, 0xfd, 0xfe, 0xfe, 0xfe])]);
  // jsbeeb never looks for an interrupt in the CMOS parts' reserved opcodes, and looks twice in BBR and BBS.
  const name = cpu.opcodes.opcodes[opcode];
  const irq = name && !name.startsWith("BB") && below(2) ? below(10) : NO_IRQ;
  const pc = 0x200 + below(0x7d) * 256 + pick([below(256), 0xfd, 0xfe, 0xff]);
  const state = { pc, a: byte(), x: byte(), y: byte(), s: byte(), p: below(256) & 0xcf, clock: below(2), irq };
  return { opcode, state, ...runOnJsbeeb(cpu, machine !== "turbo", state, (address) => (address === pc ? opcode : byte())) };
}

/** False where jsbeeb is known to simplify. The tests further down cover those cases. */
function isComparable(machine, { opcode, result, wasInterrupted, timed }) {
  if (machine === "turbo") return true;
  const next = wasInterrupted ? (result.writes.at(-3)[1] << 8) | result.writes.at(-2)[1] : result.pc;
  if (timed.some(isPaging) || isDevice(next)) return false; // it does not time a fetch from a device
  if (opcode === RTS && isDevice(next - 1)) return false; // nor the last read of an RTS
  return !(machine === "b" && UNSTABLE_STORES.includes(opcode) && result.writes[0][0] < 0x100); // across a page, it sends these to page 0
}

for (const machine of ["b", "master", "turbo"]) {
  test(`every opcode does what jsbeeb's does, with and without an interrupt: ${machine}`, async () => {
    const cpu = await processor(machine);
    const chance = random(1);
    const opcodes = run(0, 256).filter((opcode) => machine !== "b" || !JAMS.includes(opcode));
    const cases = opcodes.flatMap((opcode) => run(0, sized(100, 1500)).map(() => randomCase(cpu, machine, opcode, chance))).filter((c) => isComparable(machine, c));
    const commands = cases.flatMap(({ state, found, timed }, i) => [
      ...[...found].map(([address, value]) => `poke ${address} ${value}`),
      // Of the Master's disputed addresses, jsbeeb slows only &FEC0-&FEDF.
      `policy ${Number(timed.some((address) => address >> 5 === 0xfec0 >> 5))} 0`,
      start(state),
      `step ${i % 2}`,
    ]);
    drive([`machine ${machine}`, ...commands]).forEach((ours, i) => {
      const { opcode, state, result } = cases[i];
      if (i % 2 === 0) result.writes = []; // only a watcher is told of them
      if (opcode === BRK) result.cycles -= 2; // the data sheets give 7 cycles, where jsbeeb takes 9
      if (!cpu.opcodes.opcodes[opcode]) ours.devices = []; // jsbeeb times the read of &DC and &FC, but does not make it
      assert.deepEqual(ours, result, `${hex(opcode)} from ${JSON.stringify(state)}:\n${JSON.stringify(ours)}\n${JSON.stringify(result)}`);
    });
    assert.equal(new Set(cases.map(({ opcode }) => opcode)).size, opcodes.length);
    assert.ok(cases.filter(({ wasInterrupted }) => wasInterrupted).length > cases.length / 20);
  });
}

for (const [machine, opcodes] of [["b", [0x69, 0xe9, 0x6b]], ["master", [0x69, 0xe9]], ["turbo", [0x69, 0xe9]]]) {
  test(`every sum and difference is jsbeeb's, in binary and decimal: ${machine}`, async () => {
    const cpu = await processor(machine);
    cpu.polltime = () => {};
    drive([`machine ${machine}`, ...opcodes.map((opcode) => `sums ${opcode}`)]).forEach((sums, n) => {
      assert.equal(sums.length, 4 << 16);
      sums.forEach((ours, i) => {
        cpu.getb = () => i & 255;
        cpu.a = (i >> 8) & 255;
        cpu.p.setFromByte(((i >> 16) & 1) | ((i >> 17) << 3));
        cpu.runner.run(opcodes[n]);
        if (ours !== (((cpu.p.asByte() & 0xcf) << 8) | cpu.a)) assert.fail(`${hex(opcodes[n])}, case ${hex(i)}`);
      });
    });
  });
}

for (const machine of ["b", "master"]) {
  test(`banks, shadow RAM and ACCCON are paged as on jsbeeb: ${machine}`, async () => {
    const cpu = await processor(machine);
    cpu.model.swram = Array(16).fill(true);
    cpu.ramRomOs.fill(0);
    cpu.romSelect(0);
    const { below, pick } = random(2);
    const places = [0x2fff, 0x3000, 0x7fff, 0x8000, 0x8fff, 0x9000, 0xbfff, 0xc000, 0xdfff, 0xe000];
    const registers = machine === "b" ? [ROMSEL, ROMSEL + 4, ROMSEL + 15] : [ROMSEL, ROMSEL + 3, ACCCON, ACCCON + 3];
    const commands = [`machine ${machine}`];
    const expected = run(0, 5000).map(() => {
      const code = pick([absolute(STA, pick(registers)), absolute(STA, pick(places)), absolute(LDA, pick(places)), absolute(LDA, machine === "b" ? 0 : pick(registers))]);
      const a = below(256);
      commands.push(...pokes(0x900, code), start({ pc: 0x900, a }), "step 0");
      code.forEach((byte, i) => cpu.writemem(0x900 + i, byte));
      Object.assign(cpu, { pc: 0x900, a });
      const before = now(cpu);
      cpu.runner.run(cpu.getb());
      return [cpu.a, now(cpu) - before];
    });
    assert.deepEqual(drive(commands).map(({ a, cycles }) => [a, cycles]), expected);
  });
}

/** Runs each [code, state] in turn from &C000, which is fast on every machine, unless the state gives a pc. */
const stepsOn = (machine, setup, ...steps) =>
  drive([`machine ${machine}`, ...setup, ...steps.flatMap(([code, state]) => [...pokes(state?.pc ?? 0xc000, code), start({ pc: 0xc000, ...state }), "step 1"])]);
const cyclesOf = (steps) => steps.map(({ cycles }) => cycles);

test("a jam is reported at its opcode", () => {
  const steps = stepsOn("b", [], ...JAMS.map((opcode) => [[opcode]]));
  assert.deepEqual(steps.map(({ jammed, pc }) => [jammed, pc]), JAMS.map(() => [true, 0xc000]));
});

test("an interrupt waits for the instruction after CLI, and for the one after a one-cycle NOP", () => {
  const steps = stepsOn("master", [], [[CLI], { irq: 0 }], [[0x03], { irq: 0, p: 0 }], [[0xea], { irq: 0, p: 0 }]);
  assert.deepEqual(cyclesOf(steps), [2, 1, 2 + 7]);
});

test("RTS reads at the address that it pulls, and SHX across a page spoils the address", () => {
  const [rts, shx] = stepsOn("b", pokes(0x1fe, [0x40, 0xfe]), [[RTS], { s: 0xfd }], [absolute(0x9e, 0x36ff), { x: 0x15, y: 2 }]);
  assert.deepEqual(rts.devices, [[8, 0xfe40, -1]]);
  assert.deepEqual(shx.writes, [[0x1501, 0x15]]);
});

// jsbeeb has no Electron. These follow from its rule: a cycle in ROM takes 1, and one in RAM 2 or 3 by phase.
test("the Electron's RAM is slow, for fetches too", () => {
  const load = absolute(LDA, 0x3000);
  assert.deepEqual(cyclesOf(stepsOn("electron", [], [load], [load, { clock: 1 }], [load, { pc: 0x2000 }], [load, { pc: 0x2000, clock: 1 }])), [6, 5, 8, 9]);
});

test("the Electron's keyboard may be slow, and stays paged in until a bank from 8 up is asked for", () => {
  const pageThenRead = [8, 3, 12, 3].flatMap((a) => [[absolute(STA, 0xfe05), { a }], [absolute(LDA, 0x8000)]]);
  const reads = (policy) => cyclesOf(stepsOn("electron", [policy], ...pageThenRead)).filter((_, i) => i % 2);
  assert.deepEqual(reads("policy 1 0"), [6, 6, 4, 4]);
  assert.deepEqual(reads("policy 0 0"), [4, 4, 4, 4]);
});
