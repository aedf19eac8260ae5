// The counters of a Hitachi HD6845S, which decide when the picture and the sync pulses come.
//
// The chip counts characters to make a line, lines to make a row, and rows to make a frame of its
// own. Each counter restarts only when it *equals* its register, so a register that is set below
// its counter is not met until the counter has wrapped round. Interlace, addresses and the cursor
// are left out. tests/crtc.test.mjs checks the rest against jsbeeb.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum CrtcRegister {
    CRTC_LAST_COLUMN,
    CRTC_COLUMNS_SHOWN,
    CRTC_HSYNC_COLUMN,
    CRTC_SYNC_WIDTHS,
    CRTC_LAST_ROW,
    CRTC_EXTRA_LINES,
    CRTC_ROWS_SHOWN,
    CRTC_VSYNC_ROW,
    CRTC_MODE,
    CRTC_LAST_LINE, // of a row
    CRTC_TIMING_REGISTERS,
} CrtcRegister;

enum { CRTC_ADDRESS_MASK = 0x1F, CRTC_INTERLACED = 1 };

// What the chip puts out during one character. A RESTART is the first of a frame of its own.
typedef enum CrtcSignal {
    CRTC_DISPLAY = 1,
    CRTC_HSYNC = 2,
    CRTC_VSYNC = 4,
    CRTC_RESTART = 8,
} CrtcSignal;

// All zeros is a chip that has just been reset.
typedef struct Crtc {
    uint8_t registers[CRTC_TIMING_REGISTERS];
    uint8_t column, line, row, extra_lines;
    uint8_t hsync_columns, vsync_lines; // so far
    bool in_hsync, in_vsync, row_had_vsync;
    bool shows_columns, shows_rows, is_first_line;
    bool rows_are_over, in_extra_lines, is_last_line, checks_extra_lines;
} Crtc;

// A register that has no bearing on the counters is ignored.
void crtc_write(Crtc *crtc, unsigned reg, unsigned value);
// Runs for one character, and returns its CrtcSignals.
unsigned crtc_tick(Crtc *crtc);
// The counter that restarts at this register's value, or -1 if it has none that is still counting.
int crtc_counter(const Crtc *crtc, unsigned reg);
