// Where a computed jump, call or return may go.
#pragma once

#include "timing/solve/explorer.h"

typedef struct Targets {
    VECTOR(Destination) list;
    bool is_into_one_run; // a label plus an offset, or one byte of a patched address
    bool is_complete;     // otherwise the list holds only the places that it is likely to go
} Targets;

// By the state's TARGET registers. The caller releases the list.
Targets targets_find(Explorer *x, const State *state);
// A call or jump by one bank's or overlay's label may reach another's routine at that address.
bool targets_may_have_rivals(const Explorer *x, Destination to);
void targets_add_rivals(Explorer *x, const State *state, Targets *targets);
// Narrows the TARGET registers to one destination, and then clears them. False if it cannot be.
bool targets_choose(Explorer *x, State *state, Destination to);
void targets_clear(State *state);
// Whether an ASSUME TARGET stands before the instruction in hand.
bool targets_are_assumed(const Explorer *x);
