// Random programs on jsbeeb. PROGRAMS and SEED choose how many, and which.
import assert from "node:assert/strict";
import test from "node:test";
import { build } from "./support/assemble.mjs";
import { bareMachine, total } from "./support/emulator.mjs";
import { generate } from "./support/generate.mjs";

const PROGRAMS = Number(process.env.PROGRAMS ?? 300);
const SEED = Number(process.env.SEED ?? 1);
// Equal states meet in a ranged loop inside another, which must not look like a wait.
const HARD_SEEDS = [2026, 3858];
const isBranch = (instruction) => parseInt(instruction.bytes.slice(0, 2), 16) % 32 === 16;

for (const name of ["b", "master"]) {
  test(`${name}: no measured time is outside its claim`, async (t) => {
    const machine = await bareMachine(name);
    let once = 0;
    let single = 0;
    for (const seed of [...HARD_SEEDS, ...Array.from({ length: PROGRAMS }, (_, i) => SEED + i)]) {
      const { source, origin, isDecided, below } = generate(seed, name === "master");
      const { files, printed, instructions } = build(source, ["--machine", name]);
      const [to, min, max] = printed;
      const claims = new Map(instructions.map((instruction) => [instruction.address, instruction]));
      const require = (holds, what) => assert.ok(holds, `seed ${seed}: ${what}\n${source}`);
      for (let run = 0; run < (isDecided ? 1 : 6); run++) {
        machine.load(origin, files.OUT);
        machine.load(0x60, Array.from({ length: 8 }, () => below(256)));
        machine.start({ pc: origin, a: below(256), x: below(256), y: below(256), flags: below(256) & 0xc3, phase: below(2) });
        const steps = machine.runTo(to).slice(1);
        const time = total(steps);
        require(isDecided ? min === time && max === time : min <= time && time <= max, `${time} against ${min}-${max}`);
        const visits = new Map();
        for (const { pc, cycles } of steps) {
          const claim = claims.get(pc);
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
