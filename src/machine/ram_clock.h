// Code in slow RAM is a run of slow bus cycles. This says when each of them ends.
#pragma once

#include "machine/machine.h"

// How things stand as the first begins. It fits in the bits of a whole number.
typedef struct RamClock {
    uint16_t beam; // its position plus 1, or 0 if video is not to be waited for
    uint8_t phase, demand;
} RamClock;

// When the last of so many ends.
uint32_t ram_clock_time(const Machine *machine, RamClock clock, uint32_t count);
// How many have ended by then.
uint32_t ram_clock_count(const Machine *machine, RamClock clock, uint32_t time);

static inline uint32_t ram_clock_pack(RamClock clock) {
    return (uint32_t)clock.beam << 16 | (uint32_t)clock.phase << 8 | clock.demand;
}

static inline RamClock ram_clock_unpack(uint32_t packed) {
    return (RamClock){(uint16_t)(packed >> 16), (uint8_t)(packed >> 8), (uint8_t)packed};
}
