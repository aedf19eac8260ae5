// Runs one instruction: decodes it, costs it, and sends a state down each way that it can go.
#pragma once

#include "timing/flow.h"

// Uses up `state`, which has become `node`.
void step(Analysis *flow, State *state, uint32_t node);
