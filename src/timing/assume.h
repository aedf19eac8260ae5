// Applying ASSUME to a path.
#pragma once

#include "timing/flow.h"

// `state` has come from `previous`. Returns false if the assumptions rule its path out.
bool assume_on_arrival(Analysis *flow, State *state, Place previous, uint32_t rank);
