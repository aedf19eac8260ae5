// Where paths meet: states that are together now, and states that have been here before.
#pragma once

#include "timing/flow.h"

// Later paths will not rejoin the nodes made so far.
void merge_forget_nodes(Analysis *flow);
// If this very state has been here before, its future is already in the graph. Then it is used up.
bool merge_rejoin(Analysis *flow, State *state);
// In flow->group, equal states become one, and so do those past the few worth keeping apart.
void merge_group(Analysis *flow);
// Puts the chain of edges that starts at `first` in front of the one at `*chain`, to end at `node`.
void merge_edges(Analysis *flow, uint32_t *chain, uint32_t first, uint32_t node);
