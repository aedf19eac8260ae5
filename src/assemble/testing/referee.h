// Watches a run, measures everything that the analysis made a claim about, and compares the two.
// docs/listing.md and docs/timing.md say what each claim means.
#pragma once

#include "assemble/core/assembly.h"
#include "run/monitors.h"

enum { NO_INSTRUCTION = -1 };

typedef enum Claim {
    CLAIM_COST,
    CLAIM_TOTAL,
    CLAIM_ROUTINE,
    CLAIM_PERIOD,
    CLAIM_SPAN,
    CLAIM_PHASE,
    CLAIM_BEAM, // which the referee leaves to a caller that knows where the beam is
    CLAIM_REACHED,
    CLAIM_COUNT,
} Claim;

// A span between two instructions, or the PERIOD at `from` if the two are the same.
typedef struct Query {
    int32_t from, to;
    Span answer;
    bool is_answered; // false if the analysis says that it cannot tell
    Measured measured;
} Query;

// Instructions are known by their indexes in `entries`.
typedef struct Claims {
    const TraceEntry *const *entries;
    uint32_t entry_count;
    uint32_t byte_count; // of the placement that the monitors use
    Query *queries;
    uint32_t query_count;
} Claims;

typedef struct Verdict {
    bool is_contradicted;
    Claim claim;
    int32_t instruction;
    const Query *query; // or NULL
    Span said;
    uint64_t found;
} Verdict;

typedef struct Referee {
    Profile *profiles; // by instruction, over all the runs
    Verdict verdict;   // the first contradiction, until the caller clears it

    Arena *arena;
    Claims claims;
    const Monitors *monitors;
    uint32_t era;
    uint64_t steps;
    VECTOR(struct Activation) frames;
    VECTOR(struct OpenLoop) loops;
    uint64_t *first_seen; // by byte: the step at which the latest frame to run it first did
    VECTOR(struct Sighting) sightings;
    struct QueryLinks *first_query, *next_query; // by instruction, and by query
    struct Stopwatch *spans;                     // by query
} Referee;

Referee *referee_new(Arena *arena, Claims claims, const Monitors *monitors);
void referee_begin_run(Referee *referee);
// A call has been made that the referee did not see.
void referee_note_call(Referee *referee, uint16_t stack_on_return);
// To follow monitors_watch, for as long as no monitor has fired.
void referee_watch(Referee *referee, const Step *step, int32_t instruction);

// How many calls and interrupts are in progress.
static inline uint32_t referee_depth(const Referee *referee) {
    return referee->frames.count - 1;
}

static inline bool span_covers(Span span, uint64_t time) {
    return span.exists && time >= span.min && (span.max == UNBOUNDED || time <= span.max);
}

// Such as "4 to 5".
const char *span_text(Arena *arena, Span span);
// Such as "the total is said to be 4 to 5, and was 6".
const char *verdict_text(Arena *arena, const Referee *referee);
