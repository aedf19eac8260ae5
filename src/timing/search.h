// Where a search of the whole program enters it, and in what order.
#pragma once

#include "timing/flow.h"

void search_live_code(Analysis *flow);
// Code that never runs still gets a cost, but has no say in that of the code which does.
void search_dead_code(Analysis *flow);
