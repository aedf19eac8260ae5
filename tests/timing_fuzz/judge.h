// Holds a program's runs against the analysis: by the referee that TEST uses, and by the beam.
#pragma once

#include "claims.h"
#include "runner.h"

extern const char *const claim_names[CLAIM_COUNT];

// Of the claims that were measured, each counted once in a program.
typedef struct Tally {
    uint64_t measured, finite, exact, likely, likely_contradicted;
} Tally;

typedef struct Contradiction {
    const char *text; // NULL while there is none
    Claim claim;
    uint32_t line;
} Contradiction;

typedef struct Judge {
    const Program *program;
    Referee *referee;
    const BeamOffsets *beam;
    Contradiction contradiction;
} Judge;

Judge judge_new(Arena *arena, const Program *program, Queries *queries, const Runner *runner);
void judge_begin_run(Judge *judge, const BeamOffsets *beam);
// An Observer, which ends the run at a contradiction or when a monitor fires.
bool judge_observe(void *judge, const Runner *runner, const Step *step, int32_t instruction);
// `tallies` has one for each Claim, and is added to.
void judge_tally(const Judge *judge, Tally *tallies);
