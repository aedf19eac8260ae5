// INTERLEAVE, on jsbeeb: each write on its cycle, and the same results as the work alone.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { HEAD, ROUTINES, RUNS_ON, coder, execute, machines, without } from "./support/blocks.mjs";
import { run, sized } from "./support/depth.mjs";
import { random, seeds } from "./support/random.mjs";

const START = 32 * 128;
const LEAD_IN = 2; // the cycles of the instruction before the block
const [PALETTE, SLOW, ZERO_PAGE] = [0xfe21, 0xfc80, 0x60];

// `writes` are [cycles from the start, address, value]. Returns the time with them and without.
function check(name, { work, writes, clobber = "", phase = 0, offset = 0, writesLast = false, before = "NOP" }) {
  const requests = writes.map(([at, address, value]) => `WRITE_AT ${(START + at) >> 7}, ${at % 128}, ${address}, ${value}`);
  const parts = writesLast ? [work, ...requests.reverse()] : [...requests, work];
  const [woven, bare] = [`INTERLEAVE "${clobber}"\n${parts.join("\n")}\nENDINTERLEAVE`, work].map((code) =>
    build(`${HEAD}${ROUTINES}ORG &2000 + ${offset}
      .entry ${before} : ASSUME PHASE, ${phase} : ASSUME BEAM, ${START}
      .from ${code}
      .to RTS : PRINT entry, to : SAVE "OUT", &1000, P%, entry`, ["--machine", name]));
  let times;
  for (const machine of RUNS_ON[name].map((each) => machines[each])) {
    const [got, wanted] = [woven, bare].map(({ files, printed }) => {
      machine.load(0x1000, files.OUT);
      return run(1, 3).map((seed) => execute(machine, random(seed), ...printed, phase, [PALETTE, SLOW, ZERO_PAGE]));
    });
    for (const [i, result] of got.entries()) {
      assert.deepEqual(result.writes.map(([at, ...rest]) => [at - LEAD_IN, ...rest]), writes, work);
      assert.deepEqual(without(clobber, result.left), without(clobber, wanted[i].left), work);
    }
    times = { woven: got[0].cycles - LEAD_IN, bare: wanted[0].cycles - LEAD_IN, bytes: woven.files.OUT.subarray(woven.printed[0] - 0x1000, -1) };
  }
  return times;
}

for (const name of Object.keys(RUNS_ON)) {
  test(`${name}: random blocks keep their results and hit their times`, () => {
    for (const seed of seeds(sized(3, 60))) {
      const dice = random(seed * 3 + name.length);
      const { below, pick } = dice;
      const code = coder(dice);
      const phase = below(2);
      const item = () => pick([
        () => `BALANCE\n${code.branches(0, [])}\nENDBALANCE`,
        () => "SEC\nEQUB &2C\nLDA #9", // a BIT that swallows the LDA
        ...Array(10).fill(code.piece),
      ])();
      let at = 20;
      const writes = run(0, 1 + below(30)).map(() => {
        const address = pick([PALETTE, SLOW, ZERO_PAGE]);
        at += pick([8, 10, 12 + below(30), 12 + below(150)]);
        if (address === SLOW && (at + phase) % 2) at++;
        return [at, address, below(256)];
      });
      const work = run(0, below(120)).map(item).join("\n");
      check(name, { work, writes, phase, clobber: pick(["", "", "XF", "AXYF"]), offset: below(256), writesLast: below(2) });
    }
  });
}

for (const name of ["b", "master"]) {
  test(`${name}: with two writes a line, the work gets 90% of the time that they leave`, (t) => {
    const shares = seeds(sized(1, 10)).map((seed) => {
      const lines = sized(40, 150);
      const writes = run(0, lines).flatMap((line) => [40, 100].map((column) => [line * 128 + column, PALETTE, line]));
      const { woven, bare } = check(name, { work: coder(random(seed)).straight(lines * 42), writes });
      // The work outlasts the writes, so whatever is not work or a write's own LDA and STA is lost.
      const span = writes.at(-1)[0];
      const left = span - writes.length * 6;
      assert.ok(woven > span + 20);
      return (bare - (woven - span)) / left;
    });
    t.diagnostic(`shares: ${shares.map((share) => (100 * share).toFixed(1))}`);
    assert.ok(Math.min(...shares) >= 0.9, String(shares));
  });
}

const [PHA, PHP] = [0x48, 0x08];
test("only what is live is saved", () => {
  const pushes = (work) => [...check("b", { work, writes: [[14, PALETTE, 1]] }).bytes].filter((byte) => byte === PHA || byte === PHP);
  assert.deepEqual(pushes("LDX #1 : JSR quick"), []);
  assert.deepEqual(pushes("LDA #1 : LDX #1 : LDY #1 : JSR quick"), []);
  assert.deepEqual(pushes("ADC #1 : JSR quick"), [PHA]);
  assert.deepEqual(pushes("JSR quick"), [PHP, PHA]);
});

test("writes may be 6 cycles apart, in the middle of work that needs every register", () => {
  check("b", { work: "JSR quick : JSR quick : JSR quick", writes: run(0, 8).map((i) => [30 + 6 * i, PALETTE, i]) });
});

test("a block may have no work, or start with a loop, or read a byte by counting", () => {
  const writes = [[20, PALETTE, 1], [50, SLOW, 2], [90, PALETTE, 3]];
  check("b", { work: "", writes });
  check("b", { work: ".loop DEX : BNE loop", writes, before: "LDX #3" });
  check("b", { work: run(0, 9).map((i) => `INC o${i} : LDA #0 : o${i} = P% - 1 : STA &70 + ${i % 8}`).join("\n"), writes });
  check("b", { work: "CLC : BCC P% + 4 : INC &70 : INC &71\n".repeat(9), writes });
});

test("the beam is known after the block, and a value may come from a later label", () => {
  const { files, printed } = build(`${HEAD}ORG &2000 : ASSUME BEAM, 0
    INTERLEAVE : WRITE_AT 0, 30, &FE21, LO(later) : INC &70 : ENDINTERLEAVE
    WAIT_BEAM 1, 0
    .later RTS : PRINT later : SAVE "OUT", &2000, P%`);
  machines.b.load(0x2000, files.OUT);
  const { cycles, writes } = execute(machines.b, random(1), 0x2000, printed[0], 0, [PALETTE]);
  assert.deepEqual([cycles, writes], [128, [[30, PALETTE, printed[0] & 255]]]);
});

const KNOWN = "ASSUME BEAM, 128 : ASSUME PHASE, 0 : INTERLEAVE\n";
const errors = {
  "writes that are too close": [`${KNOWN}WRITE_AT 1, 50, &FE21, 0\nWRITE_AT 1, 54, &FE21, 1`, /^a\.asm:5: error: the write at 1:54 .* 2 cycles late[^]*a\.asm:4: .*ends at 1:50/],
  "a write before the block": [`${KNOWN}WRITE_AT 0, 120, &FE21, 0\nLDA #0`, /^a\.asm:4: error: .* 14 cycles late[^]*starts at 1:0/],
  "a spare cycle": [`${KNOWN}WRITE_AT 1, 50, &FE21, 0\nWRITE_AT 1, 57, &FE21, 1`, /^a\.asm:5: error: .*1 cycle to spare/],
  "an odd column for a slow address": [`${KNOWN}WRITE_AT 1, 51, &FE00, 0`, /^a\.asm:4: error: .*1 cycle out.*even column/],
  "an unknown beam": ["INTERLEAVE\nWRITE_AT 1, 50, &FE21, 0", /^a\.asm:3: error: the beam's position is not known/],
  "an unknown phase": ["ASSUME BEAM, 0 : INTERLEAVE\nWRITE_AT 1, 50, &FE00, 0", /^a\.asm:4: error: [^]*unknown phase/],
  "branches that differ": [`${KNOWN}WRITE_AT 1, 50, &FE21, 0\nBCC a : NOP : .a NOP`, /^a\.asm:5: error: .*from 5 to 6[^]*BALANCE/],
  "interrupts that are turned on": [`${KNOWN}WRITE_AT 1, 50, &FE21, 0\nCLI : LDA #0 : LDX #0`, /^a\.asm:4: error: the beam's position is not known/],
  "a value that is no byte": [`${KNOWN}WRITE_AT 1, 50, &FE21, 256`, /^a\.asm:4: error: the value/],
  "a write outside": ["WRITE_AT 1, 50, &FE21, 0 : INTERLEAVE", /^a\.asm:3: error: WRITE_AT must be/],
};
for (const [name, [source, message]] of Object.entries(errors)) {
  test(`the error for ${name}`, () => {
    const { status, stderr } = assemble(`${HEAD}ORG &2000\n${source}\nENDINTERLEAVE : RTS`);
    assert.equal(status, 1);
    assert.match(stderr, message);
  });
}
