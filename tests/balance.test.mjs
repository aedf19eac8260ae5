// BALANCE, on jsbeeb: one time on every path, and the same results as the code without it.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { HEAD, ROUTINES, RUNS_ON, coder, execute, machines, without } from "./support/blocks.mjs";
import { run, sized } from "./support/depth.mjs";
import { random, seeds } from "./support/random.mjs";

// Builds each block with and without BALANCE, and checks them against each other. Returns the times.
function check(name, blocks) {
  const [padded, bare] = [true, false].map((balances) => {
    const parts = blocks.map(({ code, clobber = "", phase = 0, offset = 0 }, i) => `ORG ${0x2000 + i * 0x300 + offset}
      { NOP : ASSUME PHASE, ${phase}
      .from ${balances ? `BALANCE "${clobber}"` : ""}
      ${code}
      ${balances ? "ENDBALANCE" : ""}
      .to RTS : PRINT from, to }`);
    return build(`${HEAD}${ROUTINES}${parts.join("\n")}\nSAVE "OUT", &1000, P%, &2000`, ["--machine", name]);
  });
  return blocks.map(({ code, clobber = "", phase = 0 }, i) => {
    const times = new Set();
    for (const machine of RUNS_ON[name].map((each) => machines[each])) {
      const [got, wanted] = [padded, bare].map(({ files, printed }) => {
        const [from, to] = printed.slice(2 * i);
        machine.load(0x1000, files.OUT.subarray(0, 0x40));
        machine.load(from, files.OUT.subarray(from - 0x1000, to - 0x1000));
        return run(1, 16).map((seed) => execute(machine, random(seed), from, to, phase));
      });
      assert.deepEqual(...[got, wanted].map((runs) => runs.map(({ left }) => without(clobber, left))), code);
      for (const { cycles } of got) times.add(cycles);
    }
    assert.equal(times.size, 1, `${[...times]}\n${code}`);
    return [...times][0];
  });
}

for (const name of Object.keys(RUNS_ON)) {
  test(`${name}: random blocks keep their results and take one time`, () => {
    for (const seed of seeds(sized(1, 60))) {
      const dice = random(seed * 3 + name.length);
      const blocks = run(0, 12).map(() => ({
        code: coder(dice).branches(dice.below(3), []),
        clobber: dice.pick(["", "", "F", "AF", "XY", "AXYF"]),
        phase: dice.below(2),
        offset: dice.below(256),
      }));
      check(name, blocks);
    }
  });
}

// The least time on a B, and on a Master, which can wait for 1 cycle. Each was worked out by hand.
const least = [
  ["BCC end : INC &70 : .end", 8, 8], // the branch is turned: 3 + 5
  ["BCC end : NOP : .end", 5, 5], // 3 + 2, and 2 + 3 for the JMP
  ["BCC else : LDA #1 : JMP end : .else LDA #2 : .end", 7, 7],
  ["BCC else : LDA #1 : JMP end : .else LDA &70 : .end", 8, 7],
  ["BCC else : LDA #1 : JMP end : .else INC &900 : INC &901 : .end", 15, 15],
  ["LDA #1 : BNE end : INC &70 : .end", 5, 5], // always taken
  ["BCC else : LDA &70 : JMP end : .else INC &70 : .end", 8, 8], // it has one time already
  [`${"BCC end : LSR A\n".repeat(5)}INC &900 : .end`, 29, 29], // one JMP over the waits, not five turns
  ["BCC else : STA &FC40 : JMP end : .else NOP : .end", 11, 11],
  ["BCC end : JSR quick : .end", 18, 18],
];
["b", "master"].forEach((name, column) => {
  test(`${name}: the time is the least that there can be`, () => {
    assert.deepEqual(check(name, least.map(([code]) => ({ code }))), least.map((row) => row[1 + column]));
  });
});

test("a block is balanced wherever it lies in a page", () => {
  const code = "LSR &70 : BCC else : BMI end : INC &71 : JMP end : .else LDX #2 : .loop DEX : BNE loop : .end";
  check("b", run(0, 30).map((i) => ({ code, offset: 255 - i })));
});

test("a block whose waits move its own branch to and fro across a page", () => {
  const code = `CMP &73 : BEQ else : BNE over : ROR &71 : .over JMP join
    .else CMP &74 : BVS join
    .join BIT &74 : BMI end : SEC : .end`;
  check("b+master", [{ code, clobber: "AF", offset: 0xed }]);
});

test("a block in a padded loop, in a macro, with a stretched access", () => {
  const { files, printed } = build(`${HEAD}MACRO STEP address
      BALANCE : LSR address : BCC + : STA &FC40 : .+ ENDBALANCE
    ENDMACRO
    ORG &2000 : SYNC_1MHZ : LDX #9
    .line FOR n, 0, 3 : STEP &70 + n : NEXT
      PAD_LOOP line, 128
      DEX : BNE line
    .end RTS : PRINT end : SAVE "OUT", &2000, P%`);
  machines.b.load(0x2000, files.OUT);
  for (const seed of run(1, 8)) assert.equal(execute(machines.b, random(seed), 0x2000, printed[0], 0).cycles, 6 + 2 + 9 * 128 - 1);
});

test("the listing says that a branch was turned", () => {
  const { files } = assemble(`${HEAD}ORG &2000 : BALANCE\nBCC end\nINC &70\n.end ENDBALANCE : RTS`, ["--lst", "list"]);
  assert.match(String(files.list), /opposite condition[^]*2000 +B0 .*BCC end/);
});

test("a user's own BALANCE is still theirs", () => {
  assert.deepEqual(build(`${HEAD}MACRO BALANCE : PRINT 7 : ENDMACRO : ORG &2000 : BALANCE : RTS`).printed, [7]);
});

const errors = {
  "a loop of unknown length": ["BALANCE\n.a DEX\nBNE a\nENDBALANCE", /^a\.asm:4: error: BALANCE needs an exact time for the loop/],
  "a call that varies": ["BALANCE\nJSR r\nENDBALANCE : RTS : .r BCC s : NOP : .s", /^a\.asm:4: error: .*from 15 to 16/],
  "a call to the MOS": ["BALANCE\nJSR &FFEE\nENDBALANCE", /^a\.asm:4: error: .*no upper bound[^]*ASSUME CALL/],
  "an index that may cross": ["BALANCE\nLDA &3080,X\nENDBALANCE", /^a\.asm:4: error: .*from 4 to 5[^]*cross a page/],
  "an unknown phase": ["BALANCE : BCC a\nSTA &FC40\n.a ENDBALANCE", /^a\.asm:3: error: .*one time[^]*a\.asm:4: .*unknown phase/],
  "a return": ["BALANCE : BCC a\nRTS\n.a NOP : ENDBALANCE", /^a\.asm:3: error: .*its end[^]*a\.asm:4: .*leaves the block/],
  "a branch by counting": ["BALANCE\nBCC P% + 4 : INC &70 : NOP\nENDBALANCE", /^a\.asm:4: error: [^]*labels for their targets/],
  "a patched branch": ["STX p + 1 : BALANCE\n.p BCC a : NOP\n.a ENDBALANCE", /a\.asm:4: .*as the program runs/],
  "an ORG": ["BALANCE : BCC a : NOP\nJMP a : ORG &2010\n.a NOP : ENDBALANCE", /^a\.asm:3: error: .*ORG/],
  "a block that never runs": ["LDA #0 : BEQ a\nBALANCE : BCC a : NOP\n.a ENDBALANCE", /^a\.asm:4: error: nothing leads/],
  "no end": ["BALANCE\nNOP", /^a\.asm:3: error: this BALANCE has no ENDBALANCE/],
  "no start": ["ENDBALANCE", /^a\.asm:3: error: ENDBALANCE has no BALANCE/],
  "the wrong end": ["BALANCE\nENDINTERLEAVE", /^a\.asm:4: error: .*inner BALANCE/],
  "a bad clobber": ['BALANCE "Q" : ENDBALANCE', /^a\.asm:3: error: clobber takes/],
};
for (const [name, [source, message]] of Object.entries(errors)) {
  test(`the error for ${name}`, () => {
    const { status, stderr } = assemble(`${HEAD}ORG &2000\n${source}\nRTS`);
    assert.equal(status, 1);
    assert.match(stderr, message);
  });
}
