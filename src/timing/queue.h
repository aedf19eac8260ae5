// The states that are waiting to run.
#pragma once

#include "timing/flow.h"

void queue_add(Analysis *flow, State *state);
// Moves the first states, which are all at one place, into flow->group. False if there are none.
bool queue_take_group(Analysis *flow);
