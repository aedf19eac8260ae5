// Counts a loop's trips from what one trip does, without making them.
//
// One trip is followed from a state that stands for them all. A location that comes round as its
// own origin plus a drift is *stepping*: after `DEX : BNE loop`, X has a drift of -1 and is not 0.
// So if it started as 3 or 4, it is 2 or 3 after one trip, then 1 or 2, then 1, and then there are
// no more: at most 3 whole trips.
#pragma once

#include "timing/program/cost.h"
#include "timing/values/state.h"

typedef struct Trip {
    State *start; // as the loop is entered
    State *backs; // a list: those that come round again, with origins in `start`'s locations
} Trip;

typedef struct Count {
    uint32_t least, most; // whole trips; `most` may be UNBOUNDED
    List hopes;
    bool is_known; // the counter starts from one value
} Count;

// What one trip adds to a location, or NO_BYTE if it is not stepping.
Set trips_step(Domain *domain, const Trip *trip, uint32_t location);
// The most that can be made, up to `limit`.
Count trips_count(Domain *domain, const Trip *trip, uint32_t limit);
// Narrows a count to the trips that can have been made before leaving in this state.
// `least` ends up above `most` if there are none.
void trips_before_exit(Domain *domain, const Trip *trip, State *exit, Count *count);
// The values that a stepping location may have at the head, over `most` trips.
Set trips_values(Domain *domain, const Trip *trip, uint32_t location, uint32_t most);
// What this many steps may add up to.
Set trips_total(Domain *domain, Set step, Count count);
