// The registers of a Z80, and its instruction table made ready to run.
#pragma once

#include "machine/cpc.h"
#include "run/z80/cpc_chips.h"

enum {
    Z80_CARRY = 0x01,
    Z80_SUBTRACTED = 0x02,
    Z80_PARITY = 0x04, // or overflow
    Z80_HALF_CARRY = 0x10,
    Z80_ZERO = 0x40,
    Z80_SIGN = 0x80,
    Z80_COPIED_BITS = 0x28, // undocumented: most often bits 3 and 5 of the result
};

typedef struct Z80Row {
    Z80Form form;      // its size is 0 until the opcode is first met
    CpcTime times[2];  // not taken, and taken
    uint8_t fetches;   // each of which counts in R
    uint8_t port_nops; // up to the end of its port cycle
} Z80Row;

typedef struct Z80 {
    Board *board;
    CpcChips chips;
    uint8_t bytes[ARG_R + 1];  // by Z80Operand
    uint8_t others[ARG_F + 1]; // the second set, likewise
    uint16_t pc, sp;
    uint16_t latch; // the hidden register WZ, which shows in the flags after BIT n,(HL)
    uint8_t interrupt_mode;
    bool is_interruptible;
    bool defers_interrupt; // for one instruction, after EI or a lone prefix
    bool has_read_enable;  // the last instruction was LD A,I or LD A,R
    bool is_halted;        // `pc` stays at the HALT, which runs again until an interrupt comes
    uint8_t spare;         // of the last instruction; see CpcTime
    Z80Row rows[Z80_PAGE_COUNT][256];
} Z80;

// `pair` is from ARG_BC to ARG_SP.
static inline unsigned z80_pair(const Z80 *cpu, unsigned pair) {
    if (pair == ARG_SP)
        return cpu->sp;
    const uint8_t *high = &cpu->bytes[ARG_B + 2 * (pair - ARG_BC)];
    return (unsigned)high[0] << 8 | high[1];
}

static inline void z80_set_pair(Z80 *cpu, unsigned pair, unsigned value) {
    if (pair == ARG_SP) {
        cpu->sp = (uint16_t)value;
        return;
    }
    uint8_t *high = &cpu->bytes[ARG_B + 2 * (pair - ARG_BC)];
    high[0] = (uint8_t)(value >> 8);
    high[1] = (uint8_t)value;
}
