// The Amstrad CPC: a Z80 at 4 MHz, which the gate array holds for three T-states in every four.
// Times are in NOPs. One NOP is four T-states, or a microsecond.
#pragma once

#include "cpu/z80/forms.h"
#include "machine/family.h"

enum { CPC_T_STATES_PER_NOP = 4, CPC_LINE_NOPS = 64, CPC_FRAME_LINES = 312 };

extern const Family cpc_family;

typedef struct CpcTime {
    uint8_t nops;
    uint8_t spare; // T-states of the last NOP that are left over
} CpcTime;

// `spare` is that of the instruction before. It matters only to an interrupt's entry, since every
// instruction starts with a fetch, which waits for the next NOP.
CpcTime cpc_time(const Z80Cycles *cycles, unsigned spare);

// With its condition true, or as it repeats.
static inline CpcTime cpc_time_taken(const Z80Form *form) {
    return cpc_time(form->taken.count ? &form->taken : &form->cycles, 0);
}

// The Machine's rule for one access. Every address is alike: the waits depend only on the cycle.
unsigned cpc_speed(unsigned address, bool is_write, unsigned control);
