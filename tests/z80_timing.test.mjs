// Counts of Z80 code: some worked by hand from support/cpc-nops.tsv, and those of random routines
// held against the built-in Z80, which z80_cpu.test.mjs checks against libz80ex.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { INPUTS, portWrites, timesOfCalls } from "./support/cpc.mjs";
import { sized } from "./support/depth.mjs";
import { random, seeds } from "./support/random.mjs";
import { fails, passes } from "./support/testing.mjs";
import { generateRoutine } from "./support/z80_routines.mjs";

const START = 'MACHINE "cpc" : ORG &4000\n';
const span = (code, rest = "") => `${START}t0: di\n ${code}\nt1: ret\n${rest}\n PRINT MINCYCLES(t0, t1) - 1, MAXCYCLES(t0, t1) - 1`;

const COUNTS = [
  ["ld b,10 : djnz $", 41],
  ["ld b,0 : djnz $", 1025],
  ["ld hl,&8000 : ld de,&C000 : ld bc,300 : ldir", 1808],
  ["ld bc,1000\nloop: dec bc : ld a,b : or c : jr nz,loop", 7002],
  ["ld hl,text : ld bc,9 : xor a : cpir", 23, 23, 'text: db "ab",0'],
  ["ld b,3\nloop: call leaf : djnz loop", 109, 109, "leaf: push bc : ld b,4 : djnz $ : pop bc : ret"],
  ["ld a,3 : ld (count+1),a\ncount: ld b,0 : djnz $", 19],
  ["ld hl,2 : ld (count+1),hl\ncount: ld bc,0 : ld de,&C000 : ldir", 25],
  ["ld a,&7E : ld (op+1),a\nop: bit 0,b", 9],
  ["ld ix,table+2 : ld b,(ix-1) : djnz $", 16, 16, "table: db 1,2,3"],
  ["ld b,2 : exx : ld b,9 : exx : djnz $", 13],
  ["call nz,leaf", 3, 8, "leaf: ret"],
  ["call leaf", 9, 11, "leaf: ret c : nop : ret"],
  ["ASSUME B,1,4 : nop : djnz $", 4, 16],
  ["ld de,&C000 : ASSUME BC,2,20 : ldir", 14, 122],
  ["ld de,&C000 : ASSUME TRIPS,5 : ldir", 32],
  ["ASSUME CALL,20,30 : call &BB5A", 20, 30],
  ["ds 60", 60],
];

for (const [code, least, most = least, rest] of COUNTS)
  test(`the NOPs of ${JSON.stringify(code)}`, () => assert.deepEqual(build(span(code, rest)).printed, [least, most]));

// Each could change its counter in a way that is not followed.
const INEXACT = [
  "ld bc,&0200 : push bc : ld hl,1 : add hl,sp : ld (hl),9 : pop bc : djnz $",
  "ld a,2 : ld (&8001),a : ld sp,&8002 : push de : ld a,(&8001) : ld b,a : djnz $",
  "ld a,2 : ld (&7000),a : ld bc,&7FC4 : out (c),c : ld a,(&7000) : ld b,a : djnz $",
];

for (const code of INEXACT)
  test(`no exact count for ${JSON.stringify(code)}`, () => {
    const [least, most] = build(span(code)).printed;
    assert.equal(most - least, 255 * 4);
  });

test("HALT has no bound, and ASSUME takes the Z80's registers", () => {
  assert.match(assemble(span("ei : halt")).stderr, /this waits for an interrupt/);
  assert.match(assemble(span("ASSUME X,1 : nop")).stderr, /ASSUME starts with one of B, C, D, E, H, L, A, IXH/);
  assert.match(assemble(span("ld de,&0305 : ASSUME DE,&0306 : nop")).stderr, /contradicts the code: E is 5 here/);
});

test("random routines take the times that are claimed", (t) => {
  const tally = { exact: 0, ranged: 0, unbounded: 0 };
  for (const seed of seeds(sized(12, 300))) {
    const names = ["r0", "r1", "r2", "r3"];
    const choices = random(seed);
    const source = `${START}${names.map((name) => generateRoutine(name, choices)).join("\n")}
 PRINT ${names.join(", ")}
 SAVE "OUT", &4000, $
 TEST "each total and period too"
  FOR n, 1, 8 : POKE ${INPUTS}, RND(256), RND(256), RND(256), RND(256)
  ${names.map((name) => `CALL ${name}, RND(256), RND(65536), RND(65536), RND(65536)`).join(" : ")} : NEXT
 ENDTEST`;
    const { printed, files, instructions, stderr } = build(source, ["--test", "-q"]);
    assert.doesNotMatch(stderr, /is said to be/);
    const measured = timesOfCalls(files.OUT, printed, choices);
    printed.forEach((address, i) => {
      const { min, max } = instructions.find((each) => each.address === address).routine;
      tally[max === null ? "unbounded" : min === max ? "exact" : "ranged"]++;
      for (const time of measured[i])
        assert.ok(time >= min && time <= (max ?? Infinity), `seed ${seed}: ${names[i]} took ${time}, not ${min} to ${max}\n${source}`);
    });
  }
  t.diagnostic(JSON.stringify(tally));
  assert.ok(tally.exact + tally.ranged > 4 * tally.unbounded && tally.exact > 0, JSON.stringify(tally));
});

test("a PERIOD is the time between a loop's writes", () => {
  const { printed, files } = build(`${START} ld bc,&7F10\nloop: out (c),c : ld a,9\nwait: dec a : jp nz,wait : jr loop
 PRINT PERIOD(loop) : SAVE "OUT", &4000, $`);
  const [first, second] = portWrites(files.OUT, 200);
  assert.deepEqual([printed[0], second.clock - first.clock], [45, 45]);
});

test("a TEST runs Z80 code, with its registers, ports and stand-ins", () => {
  passes(`${START}copy: ASSUME BC,3 : ldir : ret
show: ld bc,&F500 : in a,(c) : call &BB5A : ld bc,&7F10 : out (c),c : scf : ret
clear: ld (back+1),sp : ld sp,0 : ld b,4
fill: push de : djnz fill
back: ld sp,0 : ret
TEST "copy"
 POKE &8000, "abc" : CALL copy, 0, 3, &9000, &8000
 ASSERT PEEK(&9002) = 'c' AND REGISTER("HL") = &8003 AND TOOK = 25
 STUB &BB5A, 100 : REPLY &F500, 65 : CALL show
 ASSERT PEEK(&9000) = 'a' AND REGISTER("A") = 65 AND REGISTER("CY") AND TOOK = 123
 CALL clear, 0, 0, &1234
 ASSERT PEEK(&FFF8) = &34 AND PEEK(&FFFF) = &12
ENDTEST`);
  fails(`${START}copy: ASSUME BC,3 : ldir : ret\nTEST "t" : CALL copy, 0, 4, &9000 : ENDTEST`, 2, /C is 4/);
});
