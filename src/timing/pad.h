// Pads. The search gives each the wait that it needs, whatever was assembled, so that a chain of
// them is worked out in one round.
#pragma once

#include "timing/flow.h"

void pad_start_search(Analysis *flow);
// `state` has become `node`, where a pad starts. True if it has been sent on to the pad's end.
bool pad_resize(Analysis *flow, State *state, uint32_t node);
