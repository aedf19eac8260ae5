// Watches a run, measures everything that the analysis made a claim about, and compares the two.
// docs/listing.md and docs/timing.md say what each claim means.
#pragma once

#include "claims.h"
#include "runner.h"

typedef enum Claim {
    CLAIM_COST,
    CLAIM_TOTAL,
    CLAIM_ROUTINE,
    CLAIM_PERIOD,
    CLAIM_SPAN,
    CLAIM_PHASE,
    CLAIM_BEAM,
    CLAIM_REACHED,
    CLAIM_COUNT,
} Claim;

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

typedef struct Referee Referee;

Referee *referee_new(Arena *arena);
// `tallies` has one for each Claim, and is added to.
void referee_begin_program(Referee *referee, Arena *arena, const Program *program,
                           const Queries *queries, Tally *tallies);
void referee_begin_run(Referee *referee, const BeamOffsets *beam);
// An Observer, which ends the run at a contradiction or when a monitor fires.
bool referee_observe(void *referee, const Runner *runner, const Step *step, int32_t instruction);
Contradiction referee_verdict(const Referee *referee);
