// Loops. One that something known will end is unrolled; any other is widened until it repeats.
#pragma once

#include "timing/flow.h"

// `state` is going to `chosen` and not to `other`, for a reason that is known.
void loop_note_exit(const Analysis *flow, State *state, Place chosen, Place other);
// `state` is at a loop's head, by a jump back or otherwise.
void loop_start_trip(Analysis *flow, State *state);
// Whether the latest trip had a way out.
bool loop_could_end(const State *state);
// Passes over the middle trips of a plain delay loop. Returns the cycles that they take, or 0.
uint32_t loop_skip_trips(Analysis *flow, State *state);
