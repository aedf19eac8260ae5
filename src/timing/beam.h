// Carries each ASSUME BEAM forward through the graph.
#pragma once

#include "timing/flow.h"

void beam_follow(Analysis *flow);
// The span is of positions. It does not exist unless they are known and on one stretch.
Answer beam_answer(const Analysis *flow, Place place);
// Over all the times that the instruction at `place` runs.
void beam_describe(const Analysis *flow, Place place, Context *context);
