// Gives each pad the wait that it needs as the search passes, so that a chain of pads is settled
// in one round of assembly rather than one round each.
#pragma once

#include "timing/solve/explorer.h"

// The state is at the latest node, where a pad starts. If the pad needs another wait than it was
// assembled with, takes over the state, sends it on as if it had that wait, and returns true.
bool pad_resize(Explorer *x, State *state);
