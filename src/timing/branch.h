// Relative branches.
#pragma once

#include "timing/effects.h"

// Uses up `state`.
void branch_run(Analysis *flow, State *state, const Decoded *in);
