// Where jumps, calls and returns go.
#pragma once

#include "timing/call.h"

// `hint` is how the source named it, or NULL.
Target jump_target(const Analysis *flow, Place place, const Reference *hint);
// Asks for cases to be taken where an inexact value arose. True if that is news.
bool jump_request_cases(Analysis *flow, Byte byte);

// Each uses up `state`.
void jump_to(Analysis *flow, State *state, uint32_t node, Outcome cost, Target target,
             unsigned flags);
void jump_go(Analysis *flow, State *state, const Decoded *in, Outcome cost);
