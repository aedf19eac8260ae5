// What the files of this folder share: the solved program, and what has been worked out from it.
#pragma once

#include "timing/analysis.h"
#include "timing/paths/beam.h"
#include "timing/paths/totals.h"

struct Analysis {
    Solver solver;
    Cover cover;
    Paths proved, hopeful; // the second is made when first needed
    Beams beams;
    AllTotals totals, likely_totals; // likewise
    uint64_t work_taken;
};

Paths *results_hopeful(Analysis *analysis);
// `likely` is the same time by the hopeful looks.
Excuse results_excuse(Analysis *analysis, Time proved, Time likely);
