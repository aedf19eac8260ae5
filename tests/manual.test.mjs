// The manual's code assembles and passes its tests, and the library's sizes are those that it gives.
import assert from "node:assert/strict";
import fs from "node:fs";
import test from "node:test";
import { build } from "./support/assemble.mjs";

const docs = new URL("../docs/", import.meta.url);
const page = (name) => fs.readFileSync(new URL(name, docs), "utf8");

for (const name of fs.readdirSync(docs).filter((file) => file.endsWith(".md")))
  for (const [index, [, source]] of [...page(name).matchAll(/^```asm\n([^]*?)^```/gm)].entries())
    test(`${name}, program ${index + 1}`, () => assert.ok(build(source, ["--test"]).instructions.length > 0));

const ARGUMENTS = {
  CLOCKSLIDE: "0",
  CLOCKSLIDE_ROM: "0",
  DISPLAY_MODE: "2",
  RASTER_CHAIN: "h, i, 9, 9",
  RASTER_COMPENSATE: "P%, P%",
  RASTER_MOVE: "h, 1, 99",
  RASTER_START: "h, 1, 1",
  RASTER_SWITCH: "i, 9, 9",
  RASTER_WAIT: "50, 0",
};

for (const [, macro, bytes] of page("library.md").matchAll(/^\| `([A-Z0-9_]+)[^|]*\|[^|]*\| (\d+)[^|]*\|[^|]*\|$/gm)) {
  test(`${macro} takes ${bytes} bytes`, () => {
    const { printed } = build(`INCLUDE "stdlib/raster.asm" : INCLUDE "stdlib/clockslide.asm"
      ORG &2001 : .a ${macro} ${ARGUMENTS[macro] ?? ""} : PRINT P% - a : RTS
      ORG &3000 : RASTER_START h, 1, 1 : RTS
      .h RASTER_ENTER : RASTER_EXIT
      .i RASTER_ENTER : RASTER_EXIT`);
    assert.deepEqual(printed, [Number(bytes)]);
  });
}

test("a name of the user's own is kept from hardware.asm", () => {
  assert.deepEqual(build('OSCLI = 1 : INCLUDE "stdlib/hardware.asm" : PRINT OSCLI, OSWRCH, USERVIA_IER').printed, [1, 0xffee, 0xfe6e]);
});

test("the library neither takes the names of the hardware nor uses the user's", () => {
  const source = (names) => `INCLUDE "stdlib/raster.asm"\n${names}
    ORG &2000 : RASTER_START h, 1, 1 : RTS\n.h RASTER_ENTER : RASTER_EXIT
    OSBYTE = 1 : FRAME_CYCLES = 2 : SAVE "OUT", &2000, P%`;
  const own = "IRQ1V = 5 : CRTC_DATA = 6 : LINE_CYCLES = 7 : state = 8 : FUNCTION DISPLAY_LINE(n) = n";
  assert.deepEqual(build(source(own)).files.OUT, build(source("")).files.OUT);
});
