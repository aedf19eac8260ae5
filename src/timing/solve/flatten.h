// Writes each inset out in the graphs that use it, so that the questions need know nothing of them.
#pragma once

#include "timing/solve/solver.h"

// Also moves the cover's insets out from among its looks.
Cover flatten_cover(Solver *solver, Cover cover);
