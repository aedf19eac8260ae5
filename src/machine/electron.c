#include "machine/electron.h"

enum { RAM_END = 0x8000, PAGING_REGISTER = 0xFE05, CONTROL_REGISTER = 0xFE07 };
enum { HELD_COLUMNS = 80, GRAPHICS_LINES = 256, TEXT_LINES = 250, ROW_LINES = 10, GLYPH_LINES = 8 };

unsigned electron_speed(unsigned address, bool is_write, unsigned control) {
    (void)is_write;
    bool is_keyboard = control & ELECTRON_KEYBOARD && area_holds(electron_family.banks, address);
    if (is_keyboard || (address >= IO_START && address < SHEILA_START))
        return SPEED_FAST | SPEED_SLOW | SPEED_DISPUTED;
    return address < RAM_END || (address >= SHEILA_START && address < IO_END) ? SPEED_SLOW
                                                                              : SPEED_FAST;
}

unsigned contended_electron_speed(unsigned address, bool is_write, unsigned control) {
    return address < RAM_END ? SPEED_CONTENDED : electron_speed(address, is_write, control);
}

static bool is_displayed(unsigned line, Demand demand) {
    line -= ELECTRON_FIRST_LINE;
    return demand == DEMAND_EVERY_LINE
               ? line < GRAPHICS_LINES
               : demand == DEMAND_TEXT_LINES && line < TEXT_LINES && line % ROW_LINES < GLYPH_LINES;
}

// A RAM cycle takes a whole microsecond, from an even column. From an odd one ElectronFpga waits
// for the next, and in modes 0 to 3 CLK makes do with the rest of this one.
static unsigned ram_cycle_end(unsigned position, Demand demand, bool is_quick) {
    unsigned start = (position + !(is_quick && demand != DEMAND_LIGHT)) & ~1U,
             column = start % LINE_CYCLES;
    bool is_held = column < HELD_COLUMNS && is_displayed(start / LINE_CYCLES, demand);
    return start + (is_held ? HELD_COLUMNS - column : 0) + 2;
}

static Demand demand_in(unsigned mode) {
    return mode < 3 ? DEMAND_EVERY_LINE : mode == 3 ? DEMAND_TEXT_LINES : DEMAND_LIGHT;
}

static unsigned mode_after(unsigned written) {
    return written >> 3 & 7;
}

const SharedRam electron_ram = {
    .cycle_end = ram_cycle_end,
    .demand_in = demand_in,
    .mode_after = mode_after,
    .last_mode = 6,
    .longest_stall = HELD_COLUMNS,
    // The line before the next display, with room for an instruction to start in it.
    .last_position = FRAME_CYCLES + (ELECTRON_FIRST_LINE - 1) * LINE_CYCLES,
};

// The ULA's sixteen registers repeat through the page.
static unsigned latches_at(unsigned address) {
    address &= 0xFF0F;
    return address == PAGING_REGISTER    ? LATCH_BANK | LATCH_CONTROL
           : address == CONTROL_REGISTER ? LATCH_VIDEO
                                         : 0;
}

// The keyboard is slots 8 and 9. While it is paged in, the ULA ignores a request for 0 to 7.
static unsigned control_after(unsigned old, unsigned written) {
    unsigned slot = written & 15;
    return slot < 8 ? old : slot <= 9 ? ELECTRON_KEYBOARD : 0;
}

// The ULA's frame is fixed. It is drawn as the 6845 frame that is most like it.
static const ScreenMode ula_frame = {{127, 80, 96, 0x28, 38, 0, 32, 35, 0, 7, 1}};
static const Video electron_video = {
    .port_at = video_has_no_port, .modes = &ula_frame, .mode_count = 1};

const Family electron_family = {
    MOS_HOST_FAMILY,
    .has_long_frames = true,
    .video = &electron_video,
    .paged = {0x8000, 0xC000},
    .latches_at = latches_at,
    .control_after = control_after,
    .control_bits = ELECTRON_KEYBOARD,
    .control_clear_in_banks = ELECTRON_KEYBOARD,
};
