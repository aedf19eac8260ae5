// All the routines and looks of one program, and how much work each part of the search may do.
#pragma once

#include "timing/solve/look.h"

// In steps: one instruction on one state. All but one are for a single loop, call or routine.
typedef struct Allowances {
    uint32_t loop;       // to unroll a loop
    uint32_t timed_loop; // one whose time is asked about
    uint32_t known_loop; // one whose count is known, if it is timed, writes code or has no counter
    uint32_t nest;       // for each vertex of a loop that has others inside it
    uint32_t call, timed_call; // for a close look
    uint32_t program, routine; // when both are spent, the routine is followed roughly
} Allowances;

// The start of a span that is asked about, and its end.
typedef struct TimedSpan {
    Place from, to;
    bool is_only_period;
} TimedSpan;

// In a footprint, this address stands for `lost_modes` too.
enum { LOST_MODES_ADDRESS = 0xFFFF };

// What a look is made with. Its vectors keep the room that earlier looks have needed.
typedef struct Bench {
    Footprint believed;
    Graph graph;
    Record record;
} Bench;

typedef struct Solver {
    Program program;
    Facts facts;
    Allowances allowances;
    VECTOR(TimedSpan) spans; // in order of start
    VECTOR(Look *) looks;
    Modes lost_modes;   // that some entry point may change to, and so any jump that is lost
    Routine **routines; // by place
    Catalogue look_keys;
    VECTOR(Look *) first_looks; // by key
    struct InsetIndex *insets;
    VECTOR(Bench *) benches; // one for each look or inset in the making
    unsigned depth;          // of looks in the making
    unsigned open_insets;
    uint32_t visits; // numbers the passes that go through the looks
    uint64_t work;
    uint64_t work_limit; // past this, loops and calls are followed as roughly as they can be
    uint64_t next_cancel_check;
    bool resized_a_pad;
    // Makes a look. Looks hold calls, which need looks.
    void (*explore)(struct Solver *solver, Look *look);
} Solver;

Routine *solver_routine(Solver *solver, Destination entry, Place host);
Routine *solver_fragment(Solver *solver, Destination entry, Place host);
// Takes over `entry`. The look may turn out too costly, or be still open if the call is recursive.
Look *solver_look(Solver *solver, Routine *routine, State *entry, unsigned flags);

Look *solver_general_look(Solver *solver, Routine *routine, Modes modes, unsigned flags);

// Throws it away, unless it still holds from an earlier round.
void solver_check_inset(Solver *solver, Look *inset);

// For the look that is being made.
Bench *solver_bench(Solver *solver);

static inline bool solver_is_exhausted(Solver *solver) {
    enum { WORK_BETWEEN_CHECKS = 20000 };
    if (solver->work >= solver->next_cancel_check) {
        solver->next_cancel_check = solver->work + WORK_BETWEEN_CHECKS;
        if (cancel_is_wanted(solver->program.layout->cancel))
            solver->work_limit = 0;
    }
    return solver->work > solver->work_limit;
}

// Notes which looks read a fact that has grown, and throws away those that the round did not use.
// Returns whether any must be made again.
bool solver_end_round(Solver *solver);
