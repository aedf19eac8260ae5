// Carries each ASSUME BEAM forward through the graph.
#pragma once

#include "timing/flow.h"

void beam_follow(Analysis *flow);
// Over all the times that the instruction at `place` runs.
void beam_describe(const Analysis *flow, Place place, Context *context);
