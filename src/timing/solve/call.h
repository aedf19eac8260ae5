// A call: chooses the look that stands for it, and goes on from each way that that returns.
#pragma once

#include "timing/solve/explorer.h"

// Takes over the outcome's state, which has an edge for the call instruction itself.
void call_follow(Explorer *x, const Outcome *outcome);
// Notes that the instruction in hand leaves the source for `to`, or for NO_PLACE if that is
// unknown.
void call_note_outside(Explorer *x, State *state, Place to);
