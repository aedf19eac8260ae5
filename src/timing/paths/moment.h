// Where the beam is as each instruction runs, with loops unrolled.
#pragma once

#include <stdbool.h>

#include "base/vector.h"

enum { UNKNOWN_VALUE = 0x100 };

// One run of one instruction. Times are beam positions, and go on counting into the next frame.
typedef struct Moment {
    double share; // of the paths, if each fork splits them evenly; 1 if this is sure to run
    uint32_t place;
    uint32_t part; // of the production, from 1; or 0 if it is in no handler
    uint32_t first_start, last_start, first_end, last_end;
    uint16_t first_written, last_written; // addresses from &FE00 on, or 0
    uint16_t value;                       // that is written, or UNKNOWN_VALUE

    bool is_uncounted; // a later trip of a loop whose count is not known
} Moment;

typedef struct Timeline {
    VECTOR(Moment) moments; // in order of place, then of time
    bool has_anchor, is_cut_short;
} Timeline;
