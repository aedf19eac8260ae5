// An *inset* is a look at one loop. It starts from only what the loop needs of the states that come
// to it, so it serves again wherever those agree: on the next trip of the loop round it, in another
// look at the routine, or in another routine that shares the code.
//
// In the graph that uses it, it is a NODE_INSET for each way in, with an edge for each way out.
#pragma once

#include "timing/solve/explorer.h"

// Follows the loop by an inset. Returns false, having done nothing, if it cannot have one.
bool inset_follow(Explorer *x, const Loop *loop);
