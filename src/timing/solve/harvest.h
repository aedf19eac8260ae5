// Turns what looks have recorded into facts, marks and verdicts about the whole program.
#pragma once

#include "timing/solve/solver.h"

void harvest_stores(Solver *solver, const Cover *cover);
// What a handler writes may change under any code that it can interrupt.
void harvest_handler(Solver *solver, const Look *look);
// What a routine was found to do, for the calls to it that were not followed.
void harvest_cut(Solver *solver, const Look *look);
// The same for an entry point, where a jump that cannot be worked out may go.
void harvest_entry(Solver *solver, const Root *root);
void harvest_verdicts(Solver *solver, const Cover *cover);
