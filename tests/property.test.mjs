// Random programs on jsbeeb.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bareMachine, total } from "./support/emulator.mjs";
import { generate } from "./support/generate.mjs";
import { seeds } from "./support/random.mjs";

const SEEDS = seeds(200);

const isBranch = (instruction) => parseInt(instruction.bytes.slice(0, 2), 16) % 32 === 16;

// programs/ holds random programs that once failed.
function* programs(isCmos) {
  const folder = new URL("programs/", import.meta.url);
  for (const seed of fs.readdirSync(folder)) {
    const source = fs.readFileSync(new URL(seed, folder), "utf8");
    yield { ...generate(SEEDS[0], isCmos), seed, source, origin: Number(source.match(/ORG (\d+)/)[1]), isDecided: false };
  }
  for (const seed of SEEDS) yield { seed, ...generate(seed, isCmos) };
}

for (const name of ["b", "master"]) {
  test(`${name}: no measured time is outside its claim`, async (t) => {
    const machine = await bareMachine(name);
    let once = 0;
    let single = 0;
    for (const { seed, source, origin, isDecided, below } of programs(name === "master")) {
      const { files, printed, instructions } = build(source, ["--machine", name]);
      const [to, min, max, ...periods] = printed;
      let bank = 3;
      const placeOf = ({ address }) => (address < 0x8000 ? address : address + (address === 0x8000 ? ++bank : bank) * 0x10000);
      const claims = new Map(instructions.map((instruction) => [placeOf(instruction), instruction]));
      for (; bank > 3; bank--) {
        machine.cpu.writemem(0xfe30, bank);
        machine.load(0x8000, files[bank]);
      }
      const require = (holds, what) => assert.ok(holds, `seed ${seed}: ${what}\n${source}`);
      for (let run = 0; run < (isDecided ? 1 : 6); run++) {
        machine.load(origin, files.OUT);
        machine.load(0x60, [...Array.from({ length: 8 }, () => below(256)), 1 + below(4), below(8)]);
        machine.start({ pc: origin, a: below(256), x: below(256), y: below(256), flags: below(256) & 0xc3, phase: below(2) });
        const steps = machine.runTo(to).slice(1);
        const time = total(steps);
        require(isDecided ? min === time && max === time : min <= time && time <= max, `${time} against ${min}-${max}`);
        for (let i = 0; i < periods.length; i += 2) {
          const heads = steps.flatMap(({ pc }, at) => (pc === periods[i] ? [at] : []));
          require(!heads.length || total(steps.slice(heads[1], heads[2])) === periods[i + 1], `the period at ${periods[i].toString(16)}`);
        }
        const visits = new Map();
        for (const { pc, cycles, romsel } of steps) {
          const claim = claims.get(pc < 0x8000 ? pc : pc + romsel * 0x10000);
          require(!claim || (claim.min <= cycles && cycles <= claim.max), `${cycles} at ${pc.toString(16)}`);
          visits.set(claim, (visits.get(claim) ?? 0) + 1);
        }
        for (const [claim, count] of isDecided ? visits : []) {
          if (!claim || count > 1 || isBranch(claim)) continue;
          once++;
          single += claim.min === claim.max;
        }
      }
    }
    t.diagnostic(`${single} of ${once} instructions that run once have a single value`);
    assert.ok(single >= once * 0.99);
  });
}
