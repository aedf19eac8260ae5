// The Electron. The times and positions here were measured on the 6502 and ULA of CLK, Thomas
// Harte's emulator. They hold both the listing and the built-in CPU, which then checks the library.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import path from "node:path";
import test from "node:test";
import { assemble, build } from "./support/assemble.mjs";
import { run, sized } from "./support/depth.mjs";
import { readExample } from "./support/examples.mjs";
import { program, scratch } from "./support/workspace.mjs";

const at = (line, column) => line * 128 + column;
const FRAME = at(312, 0);
const RAM = 0x2000;
const ROM = 0x8000;
const MARK = "STA &FE08";

// The MOS's way into IRQ1V, an OSWRCH that does nothing, and two loops for main code in ROM.
const MOS = build(`ORG &C000 : JMP P% : .busy INC &C100,X : INC &3000,X : NOP : JMP busy
.irq STA &FC : PLA : PHA : AND #&10 : BNE P% : JMP (&204)
SKIPTO &FFEE : RTS : SKIPTO &FFFE : EQUW irq : SAVE "OUT", &C000, &10000`).files.OUT;

const source = (origin, code, machine = "electron-contended") =>
  `MACHINE "${machine}" : INCLUDE "stdlib/electron_raster.asm" : ORG ${origin}\n${code}\nSAVE "OUT", ${origin}, P%`;
const known = (mode, beam) => `SEI : ASSUME MODE, ${mode} : ASSUME BEAM, ${beam}\n`;

// The writes to &FE08 in a run of the built-in CPU.
function marks(bytes, { origin, start = origin, mode, beam, cycles }) {
  const image = Buffer.alloc(0x10000);
  image.set(bytes, origin);
  image.set(MOS, 0xc000);
  const folder = scratch({ image });
  const runner = path.join(path.dirname(program), "tests", "run_electron");
  const result = spawnSync(runner, [folder.at("image"), start, mode, beam, cycles], { encoding: "utf8" });
  folder.remove();
  assert.equal(result.status, 0, result.error ?? result.stderr);
  return [...result.stdout.matchAll(/(\d+) (\d+)/g)].map(([, clock, position]) => ({ clock: Number(clock), position: Number(position) }));
}

// A mode, an address, the beam, code, and its time; and then the range, where the sources disagree.
const TIMES = {
  "ten NOPs in the border": [1, 0x2000, at(10, 0), "FOR n, 1, 10 : NOP : NEXT", 40],
  "ten NOPs that meet the display": [1, 0x2000, at(100, 110), "FOR n, 1, 10 : NOP : NEXT", 120],
  "ten NOPs between two lines": [2, 0x2000, at(100, 82), "FOR n, 1, 10 : NOP : NEXT", 40],
  "the first displayed line": [0, 0x2000, at(31, 120), "INC &3000 : NOP", 96],
  "the last displayed line": [0, 0x2000, at(286, 120), "LDX #9 : DEX : BNE P%-1", 172],
  "a loop through many lines": [1, 0x2000, at(20, 0), "LDX #0 : DEX : BNE P%-1", 4322],
  "a branch across a page": [1, 0x20f4, at(60, 90), "LDX #30 : .again DEX : NOP : NOP : NOP : BNE again", 1702],
  "a gap between rows of text": [3, 0x2000, at(39, 100), "LDX #40 : DEX : BNE P%-1", 642],
  "the end of mode 3's display": [3, 0x2000, at(278, 100), "LDX #60 : DEX : BNE P%-1", 682],
  "mode 4": [4, 0x2000, at(100, 110), "FOR n, 1, 10 : NOP : NEXT", 40],
  "mode 6": [6, 0x2000, at(100, 0), "LDX #20 : DEX : BNE P%-1", 202],
  "a call": [1, 0x2000, at(200, 100), "JSR leaf : JSR leaf", 128],
  "the ULA, while video has the RAM": [1, 0x2000, at(100, 120), "LDX #0 : ASL &FE01,X", 98],
  "a change of mode": [1, 0x2000, at(100, 84), "LDA #&20 : STA &FE07 : LDX #20 : DEX : BNE P%-1", 214],
  "code in ROM": [1, 0x8000, at(100, 0), "LDX #20 : DEX : BNE P%-1", 101],
  "code in ROM that reads RAM": [1, 0x8000, at(100, 2), "LDA &70 : NOP : LDA &71", 86],
  "code in ROM that uses the stack": [2, 0x8000, at(100, 126), "PHA : PLA", 90],
  "RAM from an odd column": [1, 0x8000, at(100, 91), "LDA &70", 3, 3, 5],
  "RAM from an odd column in mode 4": [4, 0x8000, at(100, 91), "LDA &70", 5],
  "a read of ROM from RAM": [1, 0x2000, at(10, 0), "LDA &C000 : NOP", 10, 10, 12],
};

for (const [name, [mode, origin, beam, code, time, least = time, most = time]] of Object.entries(TIMES))
  test(name, () => {
    const { printed, files } = build(
      source(origin, `${known(mode, beam)}.a ${code}\n.b ${MARK} : JMP P% : .leaf RTS : .c ${MARK} : JMP P%\nPRINT MINCYCLES(a, b), MAXCYCLES(a, b), a, c`),
    );
    assert.deepEqual(printed.slice(0, 2), [least, most]);
    const [start, markAlone] = printed.slice(2);
    const modeAfter = code.includes("&FE07") ? 4 : mode;
    const [ran] = marks(files.OUT, { origin, start, mode, beam, cycles: 9000 });
    const [expected] = marks(files.OUT, { origin, start: markAlone, mode: modeAfter, beam: beam + time, cycles: 9000 });
    assert.equal(ran.position, expected.position);
  });

test("the listing says when the sources disagree, and when video held the RAM", () => {
  const causes = (beam) => build(source(ROM, `${known(1, beam)}LDA &70 : RTS`)).instructions[1].causes;
  assert.ok(causes(at(100, 91)).includes("disputed"));
  assert.ok(causes(at(100, 2)).includes("contended"));
  assert.ok(!causes(at(100, 90)).includes("disputed") && !causes(at(100, 90)).includes("contended"));
});

test("a count covers each mode that is possible, and is wide once the beam is lost", () => {
  const range = (before) => build(source(RAM, `SEI : ${before}\n.a NOP : NOP : .b RTS : PRINT MINCYCLES(a, b), MAXCYCLES(a, b)`)).printed;
  assert.deepEqual(range(`ASSUME BEAM, ${at(102, 126)}`), [88, 88]);
  assert.deepEqual(range(`ASSUME BEAM, ${at(39, 126)}`), [8, 88]); // mode 3 has a gap on the next line
  for (const loss of ["CLI : SEI", "JSR &FFEE"]) {
    const [least, most] = range(`ASSUME BEAM, ${at(10, 0)} : ${loss}`);
    assert.ok(least <= 8 && most >= 88, loss);
  }
});

for (const [origin, mode, beam] of [[RAM, 1, at(10, 0)], [RAM, 1, at(100, 90)], [RAM, 3, at(38, 100)], [RAM, 5, at(100, 0)], [ROM, 1, at(100, 1)], [ROM, 2, at(100, 90)]])
  test(`DELAY at ${origin} in mode ${mode} from ${beam} is exact, or refused`, () => {
    let accepted = 0;
    for (const length of [...run(2, sized(3, 100)), 10, 128, 130, 257, 1024, 6400]) {
      const code = (clobber) => `${known(mode, beam)}.a DELAY ${length}, "${clobber}"\n${MARK} : JMP P%\n.c ${MARK} : JMP P% : PRINT a, c`;
      const { status, stdout, stderr, files } = assemble(source(origin, code(length % 4 ? "AXF" : "")));
      if (status) {
        assert.equal(origin, RAM, stderr);
        assert.match(stderr, /code in the Electron's RAM cannot wait for \d+ cycles here; the nearest that it can are \d+ and \d+/);
        continue;
      }
      const [start, markAlone] = stdout.split(/\s+/).map(Number);
      const [ran] = marks(files.OUT, { origin, start, mode, beam, cycles: 9000 });
      const [expected] = marks(files.OUT, { origin, start: markAlone, mode, beam: beam + length, cycles: 9000 });
      assert.equal(ran.position, expected.position, `DELAY ${length}`);
      accepted++;
    }
    assert.ok(accepted >= 4);
  });

test("the pads and WAIT_BEAM count the waits for video", () => {
  for (const origin of [RAM, ROM]) {
    const { files, printed } = build(
      source(origin, `${known(1, at(20, 0))}.a LDY #3 : ${MARK} : PAD_TO a, 60\n${MARK}
WAIT_BEAM 100, 90, "AXF"\n.again ${MARK} : BIT &70 : PAD_LOOP again, 256, "AXF"\nDEY : BNE again : JMP P% : PRINT a`),
    );
    const store = origin === RAM ? 8 : 6;
    const seen = marks(files.OUT, { origin, start: printed[0], mode: 1, beam: at(20, 0), cycles: FRAME / 2 });
    assert.deepEqual(seen.slice(1).map(({ position }) => position - store), [at(20, 60), at(100, 90), at(102, 90), at(104, 90)]);
  }
});

// Each frame waits a different time before it starts again.
const everyFrame = (macro) => `SEI\n.again ${macro}\n.after ${MARK}
INC &70 : LDX &70 : DEX : BNE P%-1 : LDA &70 : AND #8 : BEQ P%+5 : LDA &C000 : JMP again`;

for (const [origin, mode, end] of [[RAM, 0, at(133, 84)], [RAM, 3, at(147, 84)], [ROM, 0, at(131, 82)], [ROM, 3, at(132, 82)]])
  test(`RASTER_LOCK at ${origin} in mode ${mode} ends on one cycle`, () => {
    const { files, printed } = build(source(origin, `${everyFrame(`RASTER_LOCK ${mode}`)} : PRINT BEAM(after)`));
    assert.deepEqual(printed, [end]);
    const seen = marks(files.OUT, { origin, mode, beam: 0, cycles: 40.5 * FRAME });
    assert.deepEqual(seen.map(({ position }) => position), Array(seen.length).fill(end + (origin === RAM ? 8 : 6)));
    assert.ok(seen.length >= 40);
  });

for (const [origin, mode, first, last] of [[RAM, 1, at(287, 106), at(287, 112)], [RAM, 6, at(281, 102), at(281, 114)], [ROM, 3, at(281, 100), at(281, 106)]])
  test(`WAIT_DISPLAY_END at ${origin} in mode ${mode} ends where the listing says`, () => {
    const machine = mode < 4 ? "electron-contended" : "electron";
    const { instructions, printed } = build(source(origin, `${everyFrame(`WAIT_DISPLAY_END ${mode}`)} : PRINT after`, machine));
    const { line, column, spread } = instructions.find(({ address }) => address === printed[0]).beam;
    assert.ok(at(line, column) <= first && last <= at(line, column) + spread && spread <= 16);
  });

const MAIN_CODE = ["JMP P%", "INC &3000,X : JMP P%-3", "JSR &FFEE : JMP P%-3", "LDA &C000 : INC &FE01 : JMP P%-6", "JMP &C000", "JMP &C003"];
for (const [mode, end] of [[1, at(138, 84)], [3, at(147, 84)]])
  test(`SPLIT_ENTER in mode ${mode} ends on one cycle, whatever it interrupts`, () => {
    for (const main of MAIN_CODE) {
      const code = `SPLIT_START handler : ${main}\n.handler SPLIT_ENTER ${mode}, done\n.after ${MARK}\n.done SPLIT_EXIT\nPRINT BEAM(after)`;
      const { files, printed } = build(source(RAM, code));
      assert.deepEqual(printed, [end]);
      const seen = marks(files.OUT, { origin: RAM, mode, beam: 1000, cycles: 20 * FRAME });
      assert.deepEqual(seen.map(({ position }) => position), Array(20).fill(end + 8), main);
    }
  });

test("the example's bars start at the same places in every frame, and the map names the register", () => {
  const { files } = build(readExample("electron/split.asm"), ["--raster-map", "map.html"]);
  const expected = run(151, 48).map((line) => at(line, 96));
  const seen = marks(files.Split, { origin: RAM, mode: 1, beam: 0, cycles: 10 * FRAME }).filter(({ position }) => position < at(280, 0));
  assert.deepEqual(seen.map(({ position }) => position), run(0, 10).flatMap(() => expected));
  const facts = /id="facts">([^]*?)<\/script>/.exec(files["map.html"])[1];
  assert.match(facts, /palette/i);
  const times = JSON.parse(facts).writes.map(([, time]) => time);
  assert.ok(expected.every((position) => times.includes(position)), String(times));
});

const REFUSED = [
  ["electron-contended", "NOP : DELAY 100", /video may hold it up; it needs the beam's position and the mode/],
  ["electron", "NOP : DELAY 7", /cannot wait for 7 cycles here; the nearest that it can are 6 and 8/],
  ["electron", "BALANCE : BCC x : NOP : .x ENDBALANCE", /BALANCE needs a machine whose RAM has no waits/],
  ["electron", "RASTER_LOCK 1", /RASTER_LOCK needs MACHINE "electron-contended" here/],
  ["electron", "RASTER_LOCK 4", /RASTER_LOCK takes a mode from 0 to 3, but has 4/],
  ["electron-contended", "ASSUME MODE, 7 : NOP", /from 0 to 6/],
  ["b", "ASSUME MODE, 1 : NOP", /MODE/],
];
for (const [machine, code, message] of REFUSED)
  test(`refused on "${machine}": ${code}`, () => {
    const { status, stderr, files } = assemble(source(RAM, `SEI : ${code} : RTS`, machine));
    assert.deepEqual({ status, files }, { status: 1, files: {} });
    assert.match(stderr, /^a\.asm:2: error: /);
    assert.match(stderr, message);
  });
