// The time of one trip round a loop, once the loop is running.
#pragma once

#include "timing/paths/walk.h"

typedef struct Period {
    Reach running, first_trip;
} Period;

// The first trip may start from another phase, so it counts only if there is no other.
static inline Period period_settled(Period period) {
    return time_exists(period.running.time) ? period : (Period){period.first_trip, NO_REACH};
}

// Adds the trips of one run of a loop, from each arrival at `place` to the next.
void period_add_run(Paths *paths, Sheet *sheet, const LoopRun *run, Place place, bool keeps_paths,
                    Period *period);
// The run whose trips make the period at a node.
const LoopRun *period_run_around(const Graph *graph, uint32_t node, Place place);
// Of the loop that holds `place`; where loops share a head there, of the outermost.
Period period_measure(Paths *paths, Place place, bool keeps_paths);
// Lowers `least` to allow for a run's trips. It is much quicker than adding the run.
uint32_t period_least(Paths *paths, Sheet *sheet, const LoopRun *run, Place place, uint32_t least);
