// Applies an ASSUME to the states that pass it, and records whether the code agrees with it.
#pragma once

#include "timing/solve/explorer.h"

// False if the state cannot meet it. Otherwise the state has a new edge.
bool assume_at_gate(Explorer *x, State *state, const Assumption *given);
// Records a verdict, with the values that were found. Returns `holds`.
bool assume_judge(Explorer *x, const State *state, const Assumption *given, bool holds,
                  uint32_t low, uint32_t high);
