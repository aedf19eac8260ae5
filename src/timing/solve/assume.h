// Applies an ASSUME to the states that pass it, and records whether the code agrees with it.
#pragma once

#include "timing/solve/explorer.h"

// Takes over the state, and returns a list of what it becomes. That is empty if it is ruled out.
State *assume_at_gate(Explorer *x, State *state, const Assumption *given);
// Records a verdict, with the values that were found. Returns `holds`.
bool assume_judge(Explorer *x, const State *state, const Assumption *given, bool holds,
                  uint32_t low, uint32_t high);
