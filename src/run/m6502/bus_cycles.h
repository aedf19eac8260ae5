// An instruction's bus cycles, run one at a time. Only one that may meet a wait needs this.
#pragma once

#include "run/m6502/state.h"

typedef struct BusCycles {
    const char *letters; // those still to run; cpu/m6502/opcodes.h explains them
    uint16_t pc, final, uncarried, next;
    uint16_t return_address;
    uint8_t size, fetched;
    bool is_crossing, is_taken, met_device;
    uint8_t unchanged;   // what the NMOS part writes back before it writes the result
    uint64_t last_start; // of the latest cycle
} BusCycles;

// Each runs up to and including the cycle that carries the operand, and the caller then moves the
// byte. The dummy cycles on the way reach any device that they address.
void bus_cycles_until_read(BusCycles *cycles, Board *board);
void bus_cycles_until_write(BusCycles *cycles, Board *board);

void bus_cycles_finish(BusCycles *cycles, Board *board);
