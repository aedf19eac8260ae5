// RASTER_WAIT, RASTER_MOVE and RASTER_SWITCH. One binary runs on both machines.
import assert from "node:assert/strict";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { sized } from "./support/depth.mjs";
import { assertSteady, at, BUSY, busyFor, busyUntil, handler, startRaster } from "./support/raster.mjs";
import { FRAME, screenMachine } from "./support/screen.mjs";

const FRAMES = sized(24, 1000);
const [SEED, FLAG, COUNT] = ["&72", "&73", "&74"];
const RANDOM = `LDA ${SEED} : ASL A : ASL A : SEC : ADC ${SEED} : STA ${SEED}`;
// From 30 to 1,300 cycles or so, odd and even.
const VARYING = `${RANDOM} : TAX : { .spin DEX : BNE spin : LSR A : BCC even : .even }`;
// Unreached, but it makes the program one that is scheduled.
const SCHEDULED = "RASTER_MOVE h, 0, 200 : RTS";

function assertOneEachFrame(starts) {
  assert.ok(starts.length >= FRAMES, `${starts.length} frames`);
  starts.forEach(({ frame }, i) => assert.equal(frame - starts[0].frame, i));
}

const latestBefore = (requests, time) => requests.findLast((request) => request.time < time);

for (const name of ["b", "master"]) {
  const screen = await screenMachine(name);
  const late = () => screen.cpu.peekmem(0x71);
  const runRaster = async (program) => {
    const moments = await startRaster(screen, program);
    screen.runFrames(FRAMES + 1);
    return moments;
  };

  for (const [kind, more, origin] of [["plain", "", 0x2000], ["scheduled", SCHEDULED, 0x20b7]]) {
    // The scheduled clock reloads at 0:0, so waits that end near there, or pass it, are the hard ones.
    const ends = [[190, 0], [215, 77], [290, 127], [312, 3], [312 + 14, 60]];
    test(`${name}: RASTER_WAIT in a ${kind} program ends on its cycle, and keeps the registers`, async () => {
      const wait = ([line, column], i) => `${VARYING}
        LDA #1 : LDX #2 : LDY #3 : SED : SEC : RASTER_WAIT ${line}, ${column}
        .w${i} BCC lost${i} : CMP #1 : BNE lost${i} : CPX #2 : BNE lost${i} : CPY #3 : BNE lost${i}
        ADC #8 : CMP #&10 : .lost${i} BNE P% : BCC P% : CLD
        ASSERT BEAM(w${i}) = ${at(line, column) % FRAME}`;
      const main = `RASTER_START h, 170, 9\n${BUSY}\n${more}`;
      const watched = ends.map((_, i) => `w${i}`).join();
      const starts = await runRaster({ origin, main, handlers: handler("h", "", ends.map(wait).join("\n")), watched });
      ends.forEach(([line, column], i) => assertSteady(starts[i], at(line, column) % FRAME, FRAMES));
      assert.equal(late(), 0);
    });

    test(`${name}: RASTER_WAIT in a ${kind} program is on time with what it needs, and else counts as late`, async () => {
      // Each frame arrives 5 cycles later, and every other frame 3 lines later still.
      const body = `INC ${COUNT} : LDX ${COUNT} : { .spin DEX : BNE spin }
        LDA ${COUNT} : LSR A : BCC near : WAIT_LINES 6 : .near
        .arrive RASTER_WAIT 101, 100, "AF" : .leave RASTER_LATE : STA &71
        needs = SHARED("raster wait needs " + STR$(arrive), 0)`;
      const main = `LDA #0 : STA ${COUNT} : RASTER_START h, 100, 0\n${BUSY}\n${more}`;
      const [arrivals, ends, , needs] = await runRaster({ main, handlers: handler("h", "", body), watched: "arrive, leave, h, needs" });
      while (ends.length < arrivals.length) screen.cpu.execute(200);
      screen.cpu.execute(20);
      const missed = ends.filter(({ beam }) => beam !== at(101, 100));
      ends.forEach(({ beam, time }, i) => {
        if (arrivals[i].beam + needs.address <= at(101, 100)) assert.equal(beam, at(101, 100));
        else assert.ok(time - arrivals[i].time < 128);
      });
      assert.ok(missed.length > FRAMES / 2 && ends.length - missed.length > 5);
      // One that only just misses may carry on to the very cycle.
      assert.ok(((late() - missed.length) & 0xff) <= sized(1, 4));
    });
  }

  test(`${name}: RASTER_WAIT serves two RASTER_STARTs from one subroutine`, async () => {
    const main = `RASTER_START h, 20, 0 : ${busyUntil(FLAG)} : ${busyUntil(FLAG)} : RASTER_START i, 60, 1\n${BUSY}`;
    const handlers = `${handler("h", "", `JSR common : SEC : ROL ${FLAG}`)}${handler("i", "", "JSR common")}
      .common RASTER_WAIT 99, 9 : .done RTS`;
    const [second, ends] = await runRaster({ main, handlers, watched: "i_on, done" });
    assert.ok(ends.length > second.length);
    assert.deepEqual([...new Set(ends.map(({ beam }) => beam))], [at(99, 9)]);
  });

  const move = (who, first, last) => `${RANDOM} : TAX : RASTER_MOVE ${who}, ${first}, ${last} : .moved`;
  for (const [caller, column, first, last, keepMos] of [["main", 0, 0, 255, "FALSE"], ["handler", 127, 60, 290, "FALSE"], ["main", 33, 30, 200, "TRUE"]]) {
    test(`${name}: RASTER_MOVE from the ${caller} at column ${column}, with keep_mos ${keepMos}`, async () => {
      const moving = move("h", first, last);
      const loop = caller === "main" ? `.loop ${busyUntil(FLAG)} : ${moving} : JMP loop` : BUSY;
      const main = `LDA #0 : STA ${FLAG} : RASTER_START h, 50, ${column}, ${keepMos}\n${loop}`;
      const handlers = handler("h", "", caller === "main" ? `SEC : ROL ${FLAG}` : moving);
      const [starts, moves] = await runRaster({ main, handlers, watched: "h_on, moved" });
      assertOneEachFrame(starts);
      const lines = [50, ...moves.map(({ x }) => Math.min(first + x, last))];
      assert.deepEqual(starts.map(({ beam }) => beam), starts.map((_, i) => at(lines[i], column)));
      assert.equal(late(), 0);
    });
  }

  test(`${name}: RASTER_MOVE at any moment loses no frame`, async () => {
    const main = `RASTER_START h, 50, 5\n.loop ${busyFor(SEED)} : ${move("h", 40, 295)} : JMP loop`;
    const [starts, moves] = await runRaster({ origin: 0x2133, main, handlers: handler("h"), watched: "h_on, moved" });
    assertOneEachFrame(starts);
    const wanted = [50, ...moves.map(({ x }) => 40 + x)].map((line) => at(line, 5));
    assert.deepEqual(starts.filter(({ beam }) => !wanted.includes(beam)), []);
    assert.ok(new Set(starts.map(({ beam }) => beam)).size > FRAMES / 8);
    assert.equal(late(), 0);
  });

  test(`${name}: chained handlers move from the next frame on, and the others stay`, async () => {
    const main = `RASTER_START h, 20, 1 : RASTER_CHAIN h, i, 30, 2 : RASTER_CHAIN i, j, 150, 3
      RASTER_CHAIN j, k, 160, 65 : RASTER_CHAIN k, l, 5, 4\n${BUSY}`;
    const moves = `${RANDOM} : AND #127 : TAX : RASTER_MOVE i, 40, 140 : RASTER_MOVE k, 160, 300 : .moved`;
    const handlers = handler("h", "", moves) + ["i", "j", "k", "l"].map((label) => handler(label)).join("");
    const [h, i, j, k, l, moved] = await runRaster({ main, handlers, watched: "h_on, i_on, j_on, k_on, l_on, moved" });
    [[h, at(20, 1)], [j, at(150, 3)], [l, at(5, 4)]].forEach(([starts, position]) => assertSteady(starts, position, FRAMES));
    [i, k].forEach(assertOneEachFrame);
    i.forEach(({ beam }, n) => assert.equal(beam, at(n ? Math.min(40 + moved[n - 1].x, 140) : 30, 2)));
    k.forEach(({ beam }, n) => assert.equal(beam, at(n ? 160 + moved[n - 1].x : 160, 65)));
    assert.equal(late(), 0);
  });

  for (const keepMos of ["FALSE", "TRUE"]) {
    test(`${name}: RASTER_SWITCH in handlers changes whole chains, with keep_mos ${keepMos}`, async () => {
      const main = `RASTER_START h, 200, 10, ${keepMos} : RASTER_CHAIN i, j, 100, 64 : RASTER_CHAIN k, l, 280, 0\n${BUSY}`;
      const handlers = handler("h", "", "RASTER_SWITCH i, 30, 33") + handler("i", "", "RASTER_SWITCH k, 250, 127")
        + handler("j") + handler("k") + handler("l", "", "RASTER_SWITCH h, 200, 10");
      const starts = await runRaster({ main, handlers, watched: "h_on, i_on, j_on, k_on, l_on" });
      const order = starts.flat().sort((a, b) => a.time - b.time);
      const round = [[0, at(200, 10)], [1, at(30, 33)], [1, at(100, 64)], [2, at(250, 127)], [2, at(280, 0)]];
      assert.ok(order.length > FRAMES);
      order.forEach(({ frame, beam }, n) => {
        const [offset, position] = round[n % 5];
        assert.deepEqual([frame - order[0].frame, beam], [3 * Math.floor(n / 5) + offset, position]);
      });
      assert.equal(late(), 0);
    });
  }

  test(`${name}: RASTER_SWITCH at any moment loses no frame, and is soon obeyed`, async () => {
    const pause = `${RANDOM} : ${busyFor(SEED)} : ${busyFor("#0")} : ${busyFor("#0")} : ${busyFor("#0")} : ${busyFor("#0")}`;
    const main = `RASTER_START h, 40, 7\n.loop ${pause} : RASTER_SWITCH i, 270, 100 : .to_i
      ${pause} : RASTER_SWITCH h, 40, 7 : .to_h JMP loop`;
    const handlers = `${handler("h")}.i RASTER_COMPENSATE i, out\n.i_on NOP\n.out LDA &FC : RTI`;
    const [h, i, toH, toI] = await runRaster({ main, handlers, watched: "h_on, i_on, to_h, to_i" });
    const merge = (forH, forI) =>
      [...forH.map((moment) => ({ ...moment, position: at(40, 7) })), ...forI.map((moment) => ({ ...moment, position: at(270, 100) }))]
        .sort((a, b) => a.time - b.time);
    const [starts, requests] = [merge(h, i), merge(toH, toI)];
    assertOneEachFrame(starts);
    for (const { beam, position, time } of starts) {
      assert.equal(beam, position);
      const request = latestBefore(requests, time - beam);
      if (request && request === latestBefore(requests, time + 512)) assert.equal(position, request.position);
    }
    assert.ok(i.length > FRAMES / 4 && h.length > FRAMES / 4);
    assert.equal(late(), 0);
  });

  test(`${name}: a scheduled raster finds its cycle again after frames with interrupts off`, async () => {
    const main = `RASTER_START h, 100, 1 : RASTER_CHAIN h, i, 110, 2 : ${busyUntil(FLAG)} : ${busyUntil(FLAG)}
      SEI : DELAY 150001 : CLI : DELAY 90000 : .back\n${BUSY}\n${SCHEDULED}`;
    const handlers = handler("h", "", `SEC : ROL ${FLAG}`) + handler("i");
    const [h, i, [back]] = await runRaster({ main, handlers, watched: "h_on, i_on, back" });
    assertSteady(h.filter(({ time }) => time > back.time), at(100, 1), FRAMES - 9);
    assertSteady(i.filter(({ time }) => time > back.time), at(110, 2), FRAMES - 9);
    assert.ok(late() > 0);
  });

  test(`${name}: after RASTER_STOP, RASTER_SWITCH does nothing`, async () => {
    const main = `RASTER_START h, 40, 7 : RASTER_STOP : LDA #&40 : STA &FE69 : RASTER_SWITCH i, 200, 0 : .done NOP\n${BUSY}`;
    await screen.reset();
    const vector = screen.machine.readword(0x204);
    const [done] = await startRaster(screen, { main, handlers: handler("h") + handler("i"), watched: "done" });
    assert.equal(done.length, 1);
    assert.equal(screen.machine.readword(0x204), vector);
  });
}

const program = (source) => `INCLUDE "stdlib/raster.asm"
  ORG &2000 : ${source} : RTS\n.h RASTER_ENTER : .h_on RASTER_EXIT\n.i RASTER_ENTER 600 : RASTER_EXIT`;

test("the library shares what a check of the frame needs", () => {
  const shared = (fact, who) => `SHARED("raster ${fact} " + STR$(${who}), -1)`;
  const facts = [shared("window", "h"), shared("window", "i"), shared("move first", "h"), shared("move last", "h"), shared("position", "i")];
  const source = program("RASTER_START h, 5, 1 : RASTER_MOVE h, 10, 20 : RASTER_SWITCH i, 2, 3");
  assert.deepEqual(build(`${source}\nPRINT ${facts}, ${shared("first", "i")} = i`).printed, [18, 1200, 5, 20, 259, -1]);
});

test("the analysis knows the column of a handler that moves", () => {
  const { stdout } = build(program("RASTER_START h, 5, 71 : RASTER_MOVE h, 5, 200"), ["--lst", "-"]);
  assert.match(stdout, / 5\+:71 .*RASTER_EXIT/);
});

const START = "RASTER_START h, 50, 0 :";
const errors = {
  "a wait with no start": ["RASTER_WAIT 1, 1", /RASTER_WAIT needs a RASTER_START/],
  "a wait past the line's end": [`${START} RASTER_WAIT 1, 128`, /column from 0 to 127/],
  "a switch with no start": ["RASTER_SWITCH h, 1, 1", /RASTER_SWITCH needs a RASTER_START/],
  "a switch to a second position": [`${START} RASTER_SWITCH h, 1, 1`, /another position.*RASTER_MOVE/],
  "a switch into a chain": [`${START} RASTER_CHAIN h, i, 99, 0 : RASTER_SWITCH i, 99, 0`, /in a chain/],
  "a move of a handler with no position": [`${START} RASTER_MOVE i, 1, 9`, /gives this handler its column/],
  "a move that runs backwards": [`${START} RASTER_MOVE h, 9, 1`, /a first and a last line/],
  "a move that is too long": [`${START} RASTER_MOVE h, 10, 266`, /256 lines at most/],
  "two ranges": [`${START} RASTER_MOVE h, 1, 9 : RASTER_MOVE h, 1, 8`, /already moves over lines 1 to 9/],
  "a chain with no room for its window": [`${START} RASTER_CHAIN h, i, 55, 0 : RASTER_MOVE h, 50, 51`, /\d+ cycles or more after/],
};
for (const [name, [source, message]] of Object.entries(errors)) {
  test(`the error for ${name}`, () => {
    const { stderr } = assemble(program(source));
    assert.match(stderr, /^a\.asm:2: error: /);
    assert.match(stderr, message);
  });
}
