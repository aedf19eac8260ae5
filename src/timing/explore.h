// The search: which state runs next, and when states merge.
#pragma once

#include "timing/bus.h"

// Follows every path from `place`, entered with nothing known but `phase`.
// `entry` is as State has it.
void explore_from(Analysis *flow, Place place, uint32_t rank, uint8_t phase, unsigned entry);
// The register on which cases are to be taken where `state` is, or -1.
int explore_register_to_split(const Analysis *flow, const State *state);

State *explore_copy(Analysis *flow, const State *state);
void explore_drop(Analysis *flow, State *state);

// Adds an edge from `node`, and makes it the one that leads to `state` unless that is NULL.
void explore_add_edge(Analysis *flow, State *state, uint32_t node, Outcome cost, unsigned flags);
// Queues `state` at `place`. ASSUMEs there apply from the `rank`th on.
void explore_arrive(Analysis *flow, State *state, Place place, uint32_t rank);

// Widens what the listing will say of the instruction that `state` is at.
void explore_record(Analysis *flow, const State *state, Outcome cost);
