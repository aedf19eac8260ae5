// Random routines on jsbeeb: spans between any two instructions, and all that the listing says.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run } from "./support/depth.mjs";
import { bareMachine, total } from "./support/emulator.mjs";
import { seeds } from "./support/random.mjs";
import { generateRoutines } from "./support/routines.mjs";

const ONCE_FAILED = [90, 193, 454, 706, 10858, 10961];
const RTS = 0x60;
const JSR = 0x20;
const covers = (claim, time) => claim.min <= time && time <= (claim.max ?? Infinity);

function timesBetween(steps, from, to) {
  const times = [];
  let time = NaN;
  for (const { pc, cycles } of steps) {
    if (pc === to && time >= 0) times.push(time);
    time = (pc === from ? 0 : pc === to ? NaN : time) + cycles;
  }
  return times;
}

// These give nothing where they cannot be sure what the listing means.
function routineTime(steps, at, opcodeAt) {
  const end = steps.findIndex(({ s }, i) => i > at && s > steps[at].s);
  const isPlainCall = at && opcodeAt(steps[at - 1].pc) === JSR && end > 0 && opcodeAt(steps[end - 1].pc) === RTS;
  return isPlainCall ? total(steps.slice(at, end)) : undefined;
}

function timeSinceLabel(steps, at, opcodeAt, labels) {
  for (let i = at; i >= 0 && opcodeAt(steps[i].pc) & 0x1f && opcodeAt(steps[i].pc) % 32 !== 16; i--) {
    if (steps[i].pc > steps[at].pc || opcodeAt(steps[i].pc) === 0x4c) return undefined;
    if (labels.has(steps[i].pc)) return total(steps.slice(i, at + 1));
  }
  return undefined;
}

function tripTime(steps, at) {
  const cameBack = (i) => i > 0 && steps[i - 1].pc > steps[i].pc && steps[i - 1].pc < steps[i].pc + 12 && steps[i - 1].s === steps[i].s;
  const next = steps.findIndex(({ pc }, i) => i > at && pc === steps[at].pc);
  return cameBack(at) && cameBack(next) ? total(steps.slice(at, next)) : undefined;
}

for (const name of ["b", "master"]) {
  test(`${name}: no measured time is outside its claim`, async (t) => {
    const machine = await bareMachine(name);
    const tally = { asked: 0, answered: 0 };
    for (const seed of [...ONCE_FAILED, ...seeds(12)]) {
      const { source, origin, below } = generateRoutines(seed, name === "master");
      const { files, printed, instructions } = build(source, ["--machine", name, "-d", "-labels", "labels"]);
      const labels = new Set([...files.labels.toString().matchAll(/:(\d+)L/g)].map((match) => Number(match[1])));
      const claims = new Map(instructions.map((instruction) => [instruction.address, instruction]));
      const opcodeAt = (address) => files.OUT[address - origin];
      const require = (holds, what) => assert.ok(holds, `seed ${seed}: ${what}\n${source}`);
      const runs = run(0, 8).map((i) => {
        machine.load(origin, files.OUT);
        machine.load(0x60, run(0, 0x14).map(() => below(256)));
        if (name === "master") machine.cpu.writemem(0xfe34, 0);
        machine.start({ pc: origin, x: below(256), phase: i % 2 });
        return machine.runTo(printed[0]);
      });
      runs.forEach((steps, firstPhase) => {
        let time = 0;
        steps.forEach(({ pc, cycles }, at) => {
          const claim = claims.get(pc) ?? { min: cycles };
          const phase = (firstPhase + time) % 2;
          const measured = {
            routine: claim.routine && routineTime(steps, at, opcodeAt),
            total: claim.total && timeSinceLabel(steps, at, opcodeAt, labels),
            period: claim.period && tripTime(steps, at),
          };
          for (const [what, value] of Object.entries(measured)) require(!value || covers(claim[what], value), `${what} ${value} at ${pc}`);
          require(covers(claim, cycles), `${cycles} at ${pc}`);
          require((claim.phase ?? phase) === phase, `the phase at ${pc}`);
          require(!claim.beam || ((time - claim.beam.column) & 127) <= claim.beam.spread, `the beam at ${pc}`);
          time += cycles;
        });
      });
      for (const steps of runs.slice(0, 3)) {
        const at = below(steps.length - 1);
        const [from, to] = [at, Math.min(at + 1 + below(1 << below(6)), steps.length - 1)].map((i) => steps[i].pc);
        const times = from === to ? [] : runs.flatMap((each) => timesBetween(each, from, to));
        for (const [question, holds] of [
          ["MINCYCLES", (answer) => answer <= Math.min(...times)],
          ["MAXCYCLES", (answer) => answer >= Math.max(...times)],
          ["CYCLES", (answer) => times.every((time) => time === answer)],
        ]) {
          const { status, stdout } = assemble(`${source}PRINT ${question}(${from}, ${to})`, ["--machine", name]);
          const answer = Number(stdout.trim().split(/\s+/)[1]);
          require(status || holds(answer), `${question}(${from}, ${to}) is ${answer}, against ${[...new Set(times)]}`);
          tally.asked++;
          tally.answered += !status;
        }
      }
    }
    t.diagnostic(`${tally.answered} of ${tally.asked} questions had an answer`);
    assert.ok(tally.answered > tally.asked / 2);
  });
}
