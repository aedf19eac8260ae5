// Random code for BALANCE and INTERLEAVE, and a way to run it on jsbeeb.
import { run } from "./depth.mjs";
import { bareMachine } from "./emulator.mjs";

export const HEAD = 'INCLUDE "stdlib/delay.asm"\n';
export const machines = { b: await bareMachine("b"), master: await bareMachine("master") };
// The machines that each MACHINE's counts must hold on.
export const RUNS_ON = { b: ["b"], master: ["master"], "b+master": ["b", "master"] };

const VARIABLES = run(0x70, 8);
const TABLE = run(0x900, 256);
const FLAGS = 0xcb; // N, V, D, Z and C

// The routines that the random code calls. Each has an exact time.
export const ROUTINES = `ORG &1000
.quick  EOR &73 : RTS
.slow   STA &FC40 : ROL &74 : RTS
.either ASSUME ENTRY : BALANCE : BMI done : INC &75 : .done ENDBALANCE : RTS
`;

// Makes lines of source from a seeded `random`.
export function coder({ below, pick }) {
  let labels = 0;
  const label = () => `l${labels++}`;
  const variable = () => pick(VARIABLES);
  const operand = () => pick([`#${below(256)}`, variable(), variable(), pick(TABLE)]);
  const short = () =>
    pick([
      () => `${pick(["LDA", "LDA", "LDX", "LDY"])} ${operand()}`,
      () => `${pick(["LDA", "ADC", "EOR"])} &900,${pick(["X", "Y"])}`,
      () => `${pick(["ADC", "SBC", "AND", "ORA", "EOR", "CMP", "CPX"])} ${operand()}`,
      () => `${pick(["STA", "STA", "STX", "STY"])} ${pick([variable(), pick(TABLE)])}`,
      () => `${pick(["STA", "STA", "BIT", "INC", "ROR"])} ${variable()}`,
      () => pick(["TAX", "TAY", "TXA", "TYA", "INX", "DEY", "CLC", "SEC", "ASL A", "ROR A"]),
    ])();
  const straight = (count) => run(0, count).map(short).join("\n");
  const branch = () => pick(["BCC", "BCS", "BEQ", "BNE", "BMI", "BPL", "BVC", "BVS"]);

  // Something of exact time.
  function piece() {
    const [name, counter] = [label(), pick(["X", "Y"])];
    return pick([
      () => pick(["STA &FC40", "INC &FC41", "STA &FC00,X"]),
      () => `JSR ${pick(["quick", "slow", "either"])}`,
      () => `LD${counter} #${1 + below(4)}\n.${name} ${pick(["ROL &76", "STA &FC40", "ADC #3"])}\nDE${counter}\nBNE ${name}`,
      () => `${pick(["PHA", "PHP"])}\n${short()}\nPLA`,
      () => `STA ${name} + 1\n${short()}\n.${name} ORA #0`,
      () => `DELAY ${2 + below(20)}`,
      ...Array(7).fill(short),
    ])();
  }

  // Branches inside branches, some of which leave for the end of an outer one.
  function branches(depth, exits) {
    const [other, end] = [label(), label()];
    const arm = (more) => (depth ? branches(depth - 1, [...exits, ...more]) : below(4) ? piece() : "");
    const test = () => `${pick(["", `LSR ${variable()}`, `BIT ${variable()}`, `CMP ${variable()}`])}\n${branch()}`;
    return pick([
      () => `${test()} ${end}\n${arm([end])}\n.${end}`,
      () => `${test()} ${other}\n${arm([other, end])}\nJMP ${end}\n.${other}\n${arm([end])}\n.${end}`,
      () => `${test()} ${pick([end, ...exits])}\n${piece()}\n.${end}`,
      () => `${arm([])}\n${arm([])}`,
    ])();
  }

  return { straight, piece, branches };
}

// Runs from `from` to `to` with random registers and data. Returns the time, what the code has left
// behind, and each store to an address in `watched`, as [the cycle that it ends on, address, value].
export function execute(machine, { below }, from, to, phase, watched = []) {
  const { cpu } = machine;
  for (const address of [...VARIABLES, ...TABLE]) cpu.writemem(address, below(4) ? below(256) : 0);
  machine.start({ pc: from, a: below(256), x: below(256), y: below(256), flags: below(256) & 0xc3, phase });
  const writes = [];
  let cycles = 0;
  while (cpu.pc !== to) {
    if (cycles > 100000) throw new Error("the code never arrives");
    const value = { 0x8d: cpu.a, 0x8e: cpu.x, 0x8c: cpu.y }[cpu.peekmem(cpu.pc)];
    const address = cpu.peekmem(cpu.pc + 1) + 256 * cpu.peekmem(cpu.pc + 2);
    cycles += machine.step();
    if (value !== undefined && watched.includes(address)) writes.push([cycles, address, value]);
  }
  const memory = [...VARIABLES, ...TABLE].map((address) => cpu.peekmem(address));
  return { cycles, writes, left: { A: cpu.a, X: cpu.x, Y: cpu.y, F: cpu.p.asByte() & FLAGS, S: cpu.s, memory } };
}

export function without(clobber, left) {
  return Object.fromEntries(Object.entries(left).filter(([name]) => !clobber.includes(name)));
}
