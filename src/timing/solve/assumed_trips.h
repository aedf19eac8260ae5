// An ASSUME TRIPS counts the arrivals at a label in one run of a loop, as a reader sees that loop.
// A loop of the flow graph may be only part of it. The most trips then still hold, but not the
// fewest.
#pragma once

#include "timing/solve/explorer.h"

// For the states that are waiting to go into the loop. 0 if nothing can be said.
uint32_t assumed_trips_fewest(Explorer *x, const Loop *loop);
