// Jumps, calls and returns.
#pragma once

#include "timing/bus.h"
#include "timing/effects.h"

typedef struct Target {
    Place place;
    uint32_t rank;
} Target;

// `hint` is how the source named it, or NULL.
Target jump_target(const Analysis *flow, Place place, const Reference *hint);
// Asks for cases to be taken where an inexact value arose. True if that is news.
bool jump_request_cases(Analysis *flow, Byte byte);

// Before a TXS. A stack pointer that was saved earlier may lead to the end of any call in progress.
void jump_unwind(Analysis *flow, State *state, uint32_t node);

// Each uses up `state`.
void jump_to(Analysis *flow, State *state, uint32_t node, Outcome cost, Target target,
             unsigned flags);
void jump_go(Analysis *flow, State *state, const Decoded *in, Outcome cost);
// Goes on from a point past which the path cannot be followed.
void jump_lose(Analysis *flow, State *state, uint32_t node, Outcome cost);
