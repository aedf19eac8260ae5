// Follows a loop from the states that are waiting in it, until all have left.
#pragma once

#include "timing/solve/explorer.h"

// Returns them, each bound for some vertex.
State *loop_run(Explorer *x, const Loop *loop);
// For a state that is coming to a loop's head.
void loop_forget_phase(const Explorer *x, State *state);

// The trips of loops inside loops multiply. Once a nest has had its allowance, each loop in it is
// followed just once, knowing nothing of memory and the registers; and later, of anything.
typedef enum Haste { HASTE_NONE, HASTE_SOME, HASTE_FULL } Haste;

Haste loop_haste(const Explorer *x);
