#include "machine/electron.h"

enum { RAM_END = 0x8000, PAGING_REGISTER = 0xFE05 };

unsigned electron_speed(unsigned address, bool is_write, unsigned control) {
    (void)is_write;
    bool is_keyboard = control & ELECTRON_KEYBOARD && area_holds(electron_family.banks, address);
    if (is_keyboard || (address >= IO_START && address < SHEILA_START))
        return SPEED_FAST | SPEED_SLOW | SPEED_DISPUTED;
    return address < RAM_END || (address >= SHEILA_START && address < IO_END) ? SPEED_SLOW
                                                                              : SPEED_FAST;
}

unsigned contended_electron_speed(unsigned address, bool is_write, unsigned control) {
    return electron_speed(address, is_write, control) | (address < RAM_END ? SPEED_CONTENDED : 0);
}

// The ULA's sixteen registers repeat through the page.
static unsigned latches_at(unsigned address) {
    return (address & 0xFF0F) == PAGING_REGISTER ? LATCH_BANK | LATCH_CONTROL : 0;
}

// The keyboard is slots 8 and 9. While it is paged in, the ULA ignores a request for 0 to 7.
static unsigned control_after(unsigned old, unsigned written) {
    unsigned slot = written & 15;
    return slot < 8 ? old : slot <= 9 ? ELECTRON_KEYBOARD : 0;
}

const Family electron_family = {
    MOS_HOST_FAMILY,
    .paged = {0x8000, 0xC000},
    .latches_at = latches_at,
    .control_after = control_after,
    .control_bits = ELECTRON_KEYBOARD,
    .control_clear_in_banks = ELECTRON_KEYBOARD,
};
