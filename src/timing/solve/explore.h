// Makes a look.
#pragma once

#include "timing/solve/solver.h"

void explore_look(Solver *solver, Look *look);
// The listed cost of the instruction at a place, with nothing known of how it is reached.
Node explore_alone(Solver *solver, Place place);
