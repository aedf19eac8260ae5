// The calls in progress, and coming back from code that is not followed.
#pragma once

#include "timing/bus.h"
#include "timing/effects.h"

typedef struct Target {
    Place place;
    uint32_t rank;
} Target;

// Each uses up `state`.
void call_make(Analysis *flow, State *state, const Decoded *in, Outcome cost, Target target);
// The latest call's own return address has just been pulled.
void call_return(Analysis *flow, State *state, uint32_t node, Outcome cost);
// A JSR or jump to code outside the source or, with `is_lost`, to somewhere unknown.
void call_go_unseen(Analysis *flow, State *state, const Decoded *in, Outcome cost, bool is_lost);
// Goes on from a point past which the path cannot be followed.
void call_lose_path(Analysis *flow, State *state, uint32_t node, Outcome cost);
void call_end_path(Analysis *flow, State *state, uint32_t node, Outcome cost, unsigned flags);

// Gives EDGE_RETURN if this jump ends an open call, by going to just after it.
unsigned call_close(const Analysis *flow, State *state, const Decoded *in, Place target);
// A jump to somewhere unknown may do so too.
void call_close_blindly(Analysis *flow, const State *state, const Decoded *in, Outcome cost);
// Before a TXS. A stack pointer that was saved earlier may lead to the end of any call in progress.
void call_unwind(Analysis *flow, State *state, uint32_t node);
