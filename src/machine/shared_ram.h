// RAM that the CPU must wait for while video is reading it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// How video uses the RAM. Where several could apply, they are ORed together.
typedef enum Demand {
    DEMAND_EVERY_LINE = 1, // of the display
    DEMAND_TEXT_LINES = 2, // but for the gaps between rows of text
    DEMAND_PAUSED = 4,     // as in such a gap
    DEMAND_LIGHT = 8,      // so little that the CPU never waits for it
    DEMANDS_USUAL = DEMAND_EVERY_LINE | DEMAND_TEXT_LINES,
    DEMANDS_ALL = 15,
} Demand;

typedef struct SharedRam {
    // The beam's position as a RAM cycle ends, given that as it starts. `is_quick` takes the
    // quicker side where the sources disagree.
    unsigned (*cycle_end)(unsigned position, Demand demand, bool is_quick);
    Demand (*demand_in)(unsigned mode);
    unsigned (*mode_after)(unsigned written); // to a LATCH_VIDEO
    uint8_t last_mode;
    uint8_t longest_stall;  // an instruction is too short to meet two
    uint16_t last_position; // counting on into the next frame, until that is in doubt
} SharedRam;
