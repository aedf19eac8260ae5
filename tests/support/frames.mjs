// Pieces of raster programs, for the tests of the checks on a frame.

export const mode = (number) => `LDA #22 : JSR &FFEE : LDA #${number} : JSR &FFEE`;

// crtc({ 4: 15, 7: 127 }) writes those registers, each on a line of its own.
export const crtc = (registers) =>
  Object.entries(registers)
    .map(([register, value]) => `LDA #${register} : STA &FE00 : LDA #${value} : STA &FE01`)
    .join("\n");

export const handler = (name, body = "") => `.${name}\nRASTER_ENTER\n.${name}_on\n${body}\nRASTER_EXIT\n`;

export const program = ({ setup = mode(2), main, loop = "", handlers = "", after = "" }) => `INCLUDE "stdlib/raster.asm"
  ORG &2000
  .start
  ${setup}
  ${main}
  .idle
  ${loop}
  JMP idle
  ${handlers}
  ${after}
  SAVE "OUT", start, P%`;

// By default a right one: 16 rows, and then 23 that hold vsync.
export const rupture = ({ top = crtc({ 4: 15, 7: 127 }), bottom = crtc({ 4: 22, 7: 19 }), more = "", ...rest } = {}) =>
  program({
    main: `RASTER_START top, 40, 0\nRASTER_CHAIN top, bottom, 170, 0\n${more}`,
    handlers: handler("top", top) + handler("bottom", bottom),
    ...rest,
  });
