// Finds the loops of a flow graph, and puts its vertices in order.
#pragma once

#include "timing/program/flow.h"

// Vertices that the entry does not lead to are dropped.
void loops_find(Program *program, Flow *flow);
