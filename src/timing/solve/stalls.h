// An instruction's time where video shares the RAM and the beam's position is known.
#pragma once

#include "machine/machine.h"
#include "timing/values/state.h"

enum { MOST_ENDS = 16 };

// The positions at which some bus cycles may end, and under which of video's Demands.
typedef struct StallEnds {
    struct {
        uint32_t position;
        uint8_t demands;
    } items[MOST_ENDS];
    unsigned count;
    bool is_overfull;
    bool is_held, is_disputed;
} StallEnds;

// Adds the ends of a run of bus cycles, each given as its Speeds.
void stalls_run(const Machine *machine, const Shape *start, const uint8_t *speeds, unsigned count,
                StallEnds *ends);
