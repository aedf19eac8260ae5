#include "machine/crtc.h"

enum { ROW_MASK = 0x7F, LINE_MASK = 0x1F, WIDTH_MASK = 0x0F, BLANKED = 0x30 };

void crtc_write(Crtc *crtc, unsigned reg, unsigned value) {
    static const uint8_t masks[CRTC_TIMING_REGISTERS] = {
        0xFF, 0xFF, 0xFF, 0xFF, ROW_MASK, LINE_MASK, ROW_MASK, ROW_MASK, 0xF3, LINE_MASK};
    if (reg < CRTC_TIMING_REGISTERS)
        crtc->registers[reg] = (uint8_t)(value & masks[reg]);
}

static void update_hsync(Crtc *c) {
    if (c->in_hsync) {
        c->hsync_columns = (c->hsync_columns + 1) & WIDTH_MASK;
        c->in_hsync = c->hsync_columns != (c->registers[CRTC_SYNC_WIDTHS] & WIDTH_MASK);
    }
    if (!c->in_hsync && c->column == c->registers[CRTC_HSYNC_COLUMN]) {
        c->in_hsync = true;
        c->hsync_columns = 0;
    }
}

// A pulse may start at any character, but only once in a row. One that would start just as another
// ends makes that one go on.
static void update_vsync(Crtc *c) {
    bool goes_on = c->in_vsync && c->vsync_lines != c->registers[CRTC_SYNC_WIDTHS] >> 4;
    bool is_due = c->row == c->registers[CRTC_VSYNC_ROW] && !c->row_had_vsync;
    if (is_due && !c->in_vsync) {
        c->row_had_vsync = true;
        c->vsync_lines = 0;
    }
    c->in_vsync = goes_on || is_due;
}

// Whether this line ends the frame is settled in its second and third characters.
static void look_for_end(Crtc *c) {
    if (c->checks_extra_lines && c->rows_are_over) {
        c->is_last_line |= c->extra_lines == c->registers[CRTC_EXTRA_LINES];
        c->extra_lines = (c->extra_lines + 1) & LINE_MASK;
    }
    c->checks_extra_lines = c->column == 1;
    if (c->column == 1 && c->row == c->registers[CRTC_LAST_ROW] &&
        c->line == c->registers[CRTC_LAST_LINE]) {
        c->rows_are_over = true;
        c->extra_lines = 0;
    }
}

static void start_row(Crtc *c, unsigned row) {
    c->row = row & ROW_MASK;
    c->line = 0;
    c->row_had_vsync = false;
}

static void start_line(Crtc *c) {
    c->column = 0;
    c->shows_columns = true;
    c->vsync_lines = (c->vsync_lines + 1) & WIDTH_MASK;
    c->is_first_line = c->is_last_line;
    if (c->is_last_line) {
        start_row(c, 0);
        c->shows_rows = true;
        c->rows_are_over = c->is_last_line = false;
    } else if (c->line == c->registers[CRTC_LAST_LINE] && !c->in_extra_lines) {
        start_row(c, c->row + 1U);
    } else {
        c->line = (c->line + 1) & LINE_MASK;
    }
    c->in_extra_lines = c->rows_are_over;
}

unsigned crtc_tick(Crtc *crtc) {
    const uint8_t *registers = crtc->registers;
    bool is_last_column = crtc->column == registers[CRTC_LAST_COLUMN];
    update_hsync(crtc);
    update_vsync(crtc);
    if (is_last_column || crtc->column == registers[CRTC_COLUMNS_SHOWN])
        crtc->shows_columns = false;
    bool shows =
        crtc->shows_columns && crtc->shows_rows && (registers[CRTC_MODE] & BLANKED) != BLANKED;
    unsigned signals = (shows ? CRTC_DISPLAY : 0U) | (crtc->in_hsync ? CRTC_HSYNC : 0U) |
                       (crtc->in_vsync ? CRTC_VSYNC : 0U) |
                       (crtc->is_first_line && !crtc->column ? CRTC_RESTART : 0U);
    look_for_end(crtc);
    if (is_last_column)
        start_line(crtc);
    else
        crtc->column++;
    if (crtc->row == registers[CRTC_ROWS_SHOWN] && !crtc->is_first_line)
        crtc->shows_rows = false;
    return signals;
}

int crtc_counter(const Crtc *crtc, unsigned reg) {
    if (reg == CRTC_LAST_COLUMN)
        return crtc->column;
    if (crtc->rows_are_over)
        return -1;
    return reg == CRTC_LAST_ROW ? crtc->row : reg == CRTC_LAST_LINE ? crtc->line : -1;
}
