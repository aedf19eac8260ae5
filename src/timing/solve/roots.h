// Follows the whole program: finds where it is entered, and grows the facts until they hold.
#pragma once

#include "timing/solve/solver.h"

// Also sets the program's marks, and judges its ASSUMEs.
Cover roots_solve(Solver *solver);
// The same roots again, as hopeful looks.
Cover roots_hope(Solver *solver, const Cover *proved);
// Just this look and those that it calls.
Cover roots_cover_of(Solver *solver, Look *look);
