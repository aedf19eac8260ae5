// Branches, jumps, calls and returns.
#pragma once

#include "timing/bus.h"
#include "timing/effects.h"

// Each uses up `state`.
void jump_branch(Analysis *flow, State *state, const Decoded *in);
void jump_go(Analysis *flow, State *state, const Decoded *in, Outcome cost);
// Goes on from a point past which the path cannot be followed.
void jump_lose(Analysis *flow, State *state, uint32_t node, Outcome cost);
