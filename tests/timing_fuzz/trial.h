// One program's trial: make its ASSUMEs true, analyse it, and run it against what was claimed.
#pragma once

#include "grammar.h"
#include "judge.h"

enum { RUNS = 4 };

// What is wrong. The first values are the Claims.
typedef enum Fault { FAULT_REFUSED = CLAIM_COUNT, FAULT_CHANGED, NO_FAULT } Fault;

typedef struct Statistics {
    uint64_t programs, unassembled, refused, lines, runs, unfinished, steps;
    uint64_t programs_with_breach, breaches[STANDING_COUNT];
    Tally tallies[CLAIM_COUNT];
} Statistics;

typedef struct Bench {
    Grammar grammar;
    Runner *runner;
    unsigned allowance_percent;
    bool adds_unrelated_code; // and compares the answers, in place of the runs
    bool asks_no_spans;
    bool is_verbose;
} Bench;

typedef struct Outcome {
    Fault fault;
    const char *text;
    uint32_t line;
    Draft source;    // as it was analysed
    unsigned strays; // steps in memory that is neither the source nor the MOS
} Outcome;

// Branches that are too long are mended in `draft`. `seed` chooses the runs.
Outcome trial_run(const Bench *bench, Arena *arena, Draft *draft, uint32_t seed,
                  Statistics *statistics);
// A smaller draft that has the same kind of fault.
Draft trial_shrink(const Bench *bench, Arena *arena, const Draft *draft, uint32_t seed,
                   const Outcome *outcome);
