// Every opcode's count against jsbeeb. Each stands alone as an entry, with nothing known.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bareMachine } from "./support/emulator.mjs";
import { BRANCHES, forms } from "./support/forms.mjs";
import { accepted } from "./support/tass.mjs";

const ADDRESSES = [0x3000, 0x30f0, 0xfbf0, 0xfc40, 0xfcf0, 0xfd00];
const PLAIN_IO = [0xfe00, 0xfe21, 0xfe62];

function measure(machine, { address, bytes }, setups) {
  const times = setups.map((setup) => {
    machine.load(address, Buffer.from(bytes, "hex"));
    machine.load(0, new Array(256).fill(0x30));
    machine.load(0x70, setup.pointer ?? []);
    machine.start({ pc: address, ...setup });
    return machine.step();
  });
  return { min: Math.min(...times), max: Math.max(...times) };
}

const setups = (flagChoices, more = {}) =>
  [0, 1].flatMap((phase) => [0, 0x20, 0xff].flatMap((x) => flagChoices.map((flags) => ({ phase, x, y: x, flags, ...more }))));

for (const [name, cpu] of [["b", 0], ["master", 1]]) {
  const machine = await bareMachine(name);

  function check(lines, before, choices, origin = 0x2000) {
    for (let i = 0; i < lines.length; i += 1) lines[i] = `CLEAR 0, &FFFF : ORG ${origin} : ${before} ${lines[i]}`;
    const { instructions } = build(lines.join("\n"), ["--machine", name]);
    assert.equal(instructions.length, lines.length);
    instructions.forEach((instruction, i) => {
      const { min, max } = instruction;
      // jsbeeb charges BRK for its fetch twice; the data sheets give 7.
      const wanted = instruction.bytes === "00" ? { min: 7, max: 7 } : measure(machine, instruction, choices);
      assert.deepEqual({ min, max }, wanted, lines[i]);
    });
  }
  const valid = (address) => accepted(cpu, forms(`$${address.toString(16)}`));

  for (const address of ADDRESSES)
    test(`${name}: every opcode at &${address.toString(16)}`, () => check(valid(address), "", setups([0])));

  test(`${name}: unindexed access to devices`, () => {
    for (const address of PLAIN_IO) check(valid(address).filter((line) => / \$\w{4}$/.test(line)), "", setups([0]));
  });

  test(`${name}: pointers into and across slow pages`, () => {
    for (const address of ADDRESSES) {
      const lines = valid(address).filter((line) => /^(?!JMP).* \(\$70\)/.test(line));
      check(lines, `ASSUME POINTER, &70, ${address} :`, setups([0], { pointer: [address & 255, address >> 8] }));
    }
  });

  test(`${name}: decimal mode`, () => {
    for (const address of [0x30f0, 0xfc40])
      check(valid(address).filter((line) => /^(ADC|SBC)/.test(line)), "ASSUME D, 1 :", setups([0x08]));
  });

  test(`${name}: branches, within and across pages`, () => {
    for (const origin of [0x2000, 0x2080, 0x20fd, 0x20fe]) {
      const lines = BRANCHES.slice(0, 8 + cpu).flatMap((branch) => [`${branch} P%+20`, `${branch} P%-20`]);
      check(lines, "", setups([0, 0xc3]), origin);
    }
  });
}
