// Finds the loops whose nesting is open to doubt, because the loop round them has a side entrance.
#pragma once

#include "timing/program/flow.h"

// Sets each loop's `is_tangled`.
void tangles_mark(Arena *arena, Flow *flow);
