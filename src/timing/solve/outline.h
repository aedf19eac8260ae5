// Adds what the search finds to a routine's outline. The look is then made again.
#pragma once

#include "timing/solve/explorer.h"

// Code that was never assembled is read from `state`, as far as that goes.
void outline_add_edge(Explorer *x, const State *state, Destination to);
// Asks for a register's values to be taken one by one at `source`, for the instruction in hand.
// False if that has been asked for already.
bool outline_add_split(Explorer *x, uint32_t source, bool is_for_patch);
