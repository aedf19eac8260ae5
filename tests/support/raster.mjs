// Builds a program round the raster library, and watches when its handlers start.
import assert from "node:assert/strict";
import { assemble } from "./assemble.mjs";

// Every length of instruction, in a loop that drifts against the frame.
const STRETCHED = "INC &FC40,X : INC &FC40,X : NOP : INC &FC40,X : BIT &70 : INC &FC40,X";
export const BUSY = `.busy ${STRETCHED}\nJSR leaf : STA &FC40,X : DEX : BNE busy : JMP busy : .leaf RTS`;

// The same, for `trips` trips of about 60 cycles; or until the byte at `flag` is set, which clears it.
export const busyFor = (trips) => `{ LDX ${trips} : .again ${STRETCHED} : DEX : BNE again }`;
export const busyUntil = (flag) => `{ .again ${STRETCHED} : LSR ${flag} : BCC again }`;

export const at = (line, column) => line * 128 + column;

// One binary runs on both machines, so each is built once.
const built = new Map();
export function buildOnce(source) {
  if (!built.has(source)) built.set(source, assemble(source));
  const { status, stdout, stderr, files } = built.get(source);
  assert.equal(status, 0, `${stderr}\n${source}`);
  return { files, printed: stdout.trim().split(/\s+/).map(Number) };
}

// `before` runs before the mode is set.
// Each label in `watched` is where a handler's own code starts. The late count is copied to &71.
export async function startRaster(screen, { origin = 0x2000, mode = 2, before = "", main, handlers, watched }) {
  const { files, printed } = buildOnce(`INCLUDE "stdlib/raster.asm"
    ORG ${origin} : ${before}
    LDA #22 : JSR &FFEE : LDA #${mode} : JSR &FFEE
    ${main}
    ${handlers}
    PRINT ${watched} : SAVE "OUT", ${origin}, P%`);
  await screen.reset();
  screen.call(origin, files.OUT);
  const starts = printed.map(screen.watch);
  screen.runUntil(() => starts[0].length);
  return starts;
}

export const handler = (name, enter = "", body = "") =>
  `.${name} RASTER_ENTER ${enter}\n.${name}_on RASTER_LATE : STA &71 : ${body}\nRASTER_EXIT\n`;

export function assertSteady(starts, position, frames) {
  assert.ok(starts.length >= frames, `${starts.length} frames`);
  assert.deepEqual([...new Set(starts.map(({ beam }) => beam))], [position]);
  starts.forEach(({ time }, i) => assert.equal(time - starts[0].time, i * 312 * 128));
}
