// The checks on a whole frame. The first line of each source in frames/ says what it must give.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { assemble } from "./support/assemble.mjs";
import { buildExample, EXAMPLES } from "./support/examples.mjs";
import { crtc, handler, mode, program, rupture } from "./support/frames.mjs";

// Each message of the build, headed by the text of the line that it blames.
function messages(source, args = []) {
  const { stderr } = assemble(source, args);
  return stderr.split(/^(?=\S+ (?:warning|error): )/m).filter(Boolean).map((text) => {
    const line = source.split("\n")[/^a\.asm:(\d+)/.exec(text)?.[1] - 1];
    return `${line?.trim()} => ${text.replace(/^\S+ /, "")}`;
  });
}

function check(cases) {
  for (const [name, [source, ...wanted]] of Object.entries(cases)) {
    test(name, () => {
      const found = messages(source);
      assert.equal(found.length, wanted.length, found.join(""));
      wanted.forEach((pattern, i) => assert.match(found[i], pattern));
    });
  }
}

const sources = {
  "assumed-beam-contradicts": [/^ASSUME BEAM.* => error: this contradicts the code: the beam's column is 96 here/],
  "effect-chosen-by-a-vector": [],
  "frame-of-320-lines": [/^LDA #4.* => warning: with R4 = 39, the frame is 320 lines, not 312 \[frame-length\]/],
  "handlers-overlap": [/^RASTER_ENTER => warning: the handler top runs until 130:22.* split \[handler-overlap\]/],
  "interrupts-off-in-main": [/^SEI.* => warning: this turns interrupts off for 4869 cycles.* \[interrupts-off\]/],
  "mode-7": [/^RASTER_START.* => warning: .* MODE 7 .* 591 lines, not 312 \[no-lock\]/],
};
for (const file of fs.readdirSync(new URL("frames", import.meta.url))) {
  const source = fs.readFileSync(new URL(`frames/${file}`, import.meta.url), "utf8");
  const wanted = sources[file.slice(0, -4)];
  assert.equal(wanted.length, source.startsWith("\\ want: a message") ? 1 : 0);
  check({ [file]: [source, ...wanted] });
}

test("no example gets a message", () => {
  for (const name of EXAMPLES) assert.equal(buildExample(name).stderr, "", name);
});

const one = (body, more = {}) => program({ main: "RASTER_START top, 100, 0", handlers: handler("top", body), ...more });
const two = (body, more = "") =>
  program({
    main: `RASTER_START top, 100, 0\nRASTER_CHAIN top, low, 120, 0\n${more}`,
    handlers: handler("top", body) + handler("low"),
  });
const SOMETIMES_LONG = 'BIT &70 : BMI quick\nDELAY 4000, "AXYF"\n.quick';

check({
  "a handler that outlasts the frame": [one('DELAY 40000, "AXYF"'), /top runs until 412:86, and outlasts the frame/],
  "a handler that is too long on one path": [two(SOMETIMES_LONG), /top may run until 131:\d+, .* for low/],
  "a loop of unknown count is no overlap": [two('LDX &70\n.spin DELAY 50, "AYF" : DEX : BNE spin')],
  "ASSUME TRIPS brings it in": [two('LDX &70\n.spin ASSUME TRIPS, 1, 100 : DELAY 50, "AYF" : DEX : BNE spin'), /may run/],
  "a handler that lets the next one in": [two('CLI : DELAY 4000, "AXYF"')],
  "a handler that moves into the next": [two('DELAY 1000, "AXYF"', "RASTER_MOVE top, 90, 115"), /top may run until 122:/],
  "a handler that moves clear of the next": [two('DELAY 1000, "AXYF"', "RASTER_MOVE top, 90, 105")],
  "a wait makes the end known": [two("JSR &FFF4\nRASTER_WAIT 125, 0"), /top runs until 125:22/],
  "a wait that is too soon": [one(`${SOMETIMES_LONG}\nRASTER_WAIT 120, 0`), /^RASTER_WAIT.* may end \d+ cycles too late.*\[late-wait\]/],
  "parts are not compared": [
    program({
      main: "RASTER_START top, 100, 0\nRASTER_SWITCH other, 110, 0",
      handlers: handler("top", 'WAIT_BEAM 200, 0, "AXYF"') + handler("other", 'WAIT_BEAM 210, 0, "AXYF"'),
    }),
  ],
  "a handler with no position": [one("", { after: handler("stray") }), /stray has no position.*\[handler-position\]/],
});

const SLOW = 'DELAY 100, "AXYF"';
const during = (loop, more = {}) => one("", { loop, ...more });
check({
  "a short SEI": [during("SEI : STA &70 : STX &71 : CLI")],
  "SEI in one routine and PLP in another": [
    during("PHP : JSR shut : JSR work : PLP", { after: `.shut SEI : RTS\n.work ${SLOW} : RTS` }),
    /^\.shut SEI.* off for 124 cycles/,
  ],
  "a poll with interrupts off": [during("SEI\n.poll BIT &FE4D : BPL poll\nCLI"), /off for \d+ cycles or more/],
  "a wide window": [during(`SEI : ${SLOW} : CLI`, { main: "RASTER_START top, 100, 0, TRUE" })],
  "before the start and after the stop": [
    one("", { main: `CLI : SEI : ${SLOW} : CLI\nRASTER_START top, 100, 0\nRASTER_STOP\nSEI : ${SLOW} : CLI` }),
  ],
  "WARNING_OFF at the SEI": [during(`WARNING_OFF "interrupts-off"\nSEI : ${SLOW} : CLI`)],
});

const TABLE = "LDX #9\n.set STX &FE00 : LDA table,X : STA &FE01 : DEX : BPL set";
const TOP = crtc({ 4: 15, 7: 127 });
const singleLines = (vsyncRow) =>
  program({
    main: "RASTER_START top, 31, 10",
    handlers: handler("top", `${crtc({ 4: 0, 7: vsyncRow, 9: 0 })}\nWAIT_BEAM 279, 40, "AXYF"\n${crtc({ 4: 7, 9: 7 })}`),
  });
const switched = (body) =>
  rupture({ more: "RASTER_SWITCH other, 40, 0", after: handler("other", body) });
check({
  "a rupture": [rupture()],
  "a rupture in MODE 5": [rupture({ setup: mode(5) })],
  "a rupture in a mode that is not shown": [rupture({ setup: "" })],
  "a rupture a row too long": [rupture({ bottom: crtc({ 4: 23, 7: 19 }) }), /^LDA #4 .* R4 = 23, the frame is 320 lines/],
  "a rupture with no vsync": [rupture({ bottom: crtc({ 4: 22, 7: 30 }) }), /^LDA #7 .* R7 = 30, the frame has no vsync/],
  "a rupture with two": [rupture({ top: crtc({ 4: 15, 7: 10 }) }), /^LDA #7 .* R7 = 10, there are 2 vsyncs/],
  "a rupture that moves vsync": [rupture({ bottom: crtc({ 4: 22, 7: 18 }) }), /R7 = 18, one frame is 304 lines/],
  "a rupture on every line": [singleLines(4)],
  "the same with vsync a row late": [singleLines(5), /R7 = 5, one frame is 320 lines/],
  "a write that is too late": [rupture({ top: `WAIT_BEAM 100, 0, "AXYF"\n${crtc({ 4: 5 })}` }), /R4 = 5, [^]* 100:16, .* already on row 8/],
  "writes by a subroutine": [
    rupture({ top: "LDX #4 : LDA #14 : JSR put\nLDX #7 : LDA #127 : JSR put", after: ".put STX &FE00 : STA &FE01 : RTS" }),
    /frame-length/,
  ],
  "a start address on some paths": [rupture({ top: `BIT &70 : BMI same\n${crtc({ 12: 6 })}\n.same\n${crtc({ 4: 14, 7: 127 })}` }), /frame-length/],
  "a value that is not known": [rupture({ top: `${TOP}\nLDA #5 : STA &FE00 : LDA &70 : STA &FE01` })],
  "interlace": [one(crtc({ 8: 1 })), /R8 = 1, the frame is interlaced/],
  "a part that leaves the rupture in place": [switched(""), /frame-length/],
  "a part that undoes it": [switched(crtc({ 4: 38, 7: 35 }))],
  "rows of four lines, set by main code": [one("", { main: `RASTER_START top, 100, 0\n${crtc({ 4: 77, 9: 3, 7: 70 })}` })],
  "a table of registers before the start": [
    one("", { setup: `${mode(7)}\n${TABLE}`, after: ".table EQUB 63, 40, 49, &24, 38, 1, 32, 35, 0, 7" }),
    /cannot lock.* 313 lines/,
  ],
  "MODE 7 and then MODE 2": [one("", { setup: `${mode(7)}\n${mode(2)}` })],
  "MODE 7 and then one by a tail call": [one("", { setup: `${mode(7)}\nJSR graphics`, after: ".graphics LDA #22 : JSR &FFEE : LDA #2 : JMP &FFEE" })],
  "a TAB to 22, 7": [one("", { setup: `${mode(2)}\nLDA #31 : JSR &FFEE\n${mode(7)}` })],
  "DISPLAY_MODE 7": [one("", { setup: "DISPLAY_MODE 7" }), /no-lock/],
  "main code that follows the beam": [
    program({ main: `SEI : INTERLACE_OFF : VSYNC_NARROW\nWAIT_BEAM 40, 0, "AXYF"\n${crtc({ 7: 36 })}\nWAIT_BEAM 320, 0, "AXYF"` }),
    /R7 = 36, the frame has no vsync/,
  ],
});

const LINES = 'LDX &70\n.line PAD_LOOP line, 128, "AYF"\nDEX : BNE line\n.after';
check({
  "the column after a loop of whole lines": [one(`${LINES}\nASSERT BEAM(after) MOD 128 = 2`)],
  "the wrong column": [one(`${LINES}\nASSERT BEAM(after) MOD 128 = 3`), /error: assertion failed/],
  "the position there": [one(`${LINES}\nPRINT BEAM(after) MOD 256`), /its column is 2[^]*MOD 128/],
  "WAIT_BEAM after code of varying length": [one(`${SOMETIMES_LONG}\nWAIT_BEAM 200, 0`), /varies in length.*RASTER_WAIT/],
  "PAD_TO after it": [one(`.from ${SOMETIMES_LONG}\nPAD_TO from, 5000`), /varies in length.*RASTER_WAIT/],
  "FREECYCLES of no handler": [one("PRINT FREECYCLES(start)"), /error: FREECYCLES takes a handler/],
  "FREECYCLES with no bound": [one("JSR &FFF4\nPRINT FREECYCLES(top)"), /no upper bound[^]*ASSUME CALL/],
});

const inRom = (code) => `INCLUDE "stdlib/clockslide.asm"\nORG &8000\nROM\n${code}\nENDROM\n.ram EQUB 0\nSAVE "T", &8000, P%`;
check({
  "CLOCKSLIDE in ROM": [inRom("CLOCKSLIDE 9\nRTS"), /^CLOCKSLIDE 9 => error: [^]*CLOCKSLIDE_ROM/],
  "CLOCKSLIDE_ROM in ROM": [inRom("CLOCKSLIDE_ROM 9\nSTA ram\nRTS")],
  "a handler in ROM": [program({ main: "RASTER_START top, 100, 0", handlers: `ROM\n${handler("top")}ENDROM` }), /error: RASTER_ENTER writes/],
  "a patch in ROM": [inRom("STA load + 1\n.load LDA #0\nRTS"), /^STA load.* error: this patches the code at &8004/],
  "a table in ROM": [inRom("STA table,X\nRTS\n.table EQUB 1, 2"), /^STA table.* \[rom-write\]/],
  "ROM with no end": ["ROM", /has no ENDROM/],
  "ENDROM alone": ["ENDROM", /has no ROM/],
  "a macro named ROM": ["MACRO ROM : ENDMACRO : ROM"],
});

test("the summary gives the range of free cycles, and names a write that it cannot follow", () => {
  const source = one(`${SOMETIMES_LONG}\nLDA #4 : STA &FE00 : STY &FE01\nPRINT FREECYCLES(top)`);
  const { stdout } = assemble(source, ["--summary"]);
  const [, asked, least, most] = /^(\d+)[^]*Frame of top: (\d+) to (\d+) of 39936 cycles free/.exec(stdout).map(Number);
  assert.equal(least, asked);
  assert.ok(Math.abs(most - least - 4000) <= 2);
  assert.match(stdout, /top starts at 100:0 and ends at 100:\d+ to 131:\d+\n {2}a\.asm:\d+: the frame's length is not checked/);
});

test("an empty raster map is announced", () => {
  assert.match(messages('RTS : SAVE "T", 0, 1', ["--raster-map", "map.html"]).join(), /nothing to draw.*\[nothing-to-draw\]/);
});
