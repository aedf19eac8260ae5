// A cover's graphs, indexed so that questions can be asked of them. Nothing here changes a graph.
#pragma once

#include "timing/solve/roots.h"

// One node of one look.
typedef struct Spot {
    uint32_t sheet, node;
} Spot;

typedef struct Spots {
    const Spot *items;
    uint32_t count;
} Spots;

// A look, with what the questions note about it.
typedef struct Sheet {
    const Look *look;
    VECTOR(Spot) callers;
    bool is_root, is_routine, has_unseen_caller;
    struct Marks *marks; // the walker's, by node
    uint64_t *waiting;   // a bit for each node

    // For the span numbered `question`:
    uint32_t holds_in, passed_in, started_in;
    uint32_t last_end; // the last node that is an end of it, or calls one
    bool is_starting;  // paths that began in its own code are being followed
    struct Passage *through, *started;
} Sheet;

typedef struct Paths {
    Program *program;
    Lists *lists;
    VECTOR(Sheet) sheets; // each after those that it calls
    uint32_t *sheet_of;   // by look
    Place lowest;         // that any node has
    uint32_t *first_spot; // by place from there on, and one more
    Spot *spots;          // of instructions, in order of place
    bool has_lost_jump;
    uint32_t question, sweeps;
    uint64_t work;
} Paths;

void paths_init(Paths *paths, Solver *solver, const Cover *cover);
void paths_free(Paths *paths);
// They are made again when they are needed.
void paths_free_marks(const Paths *paths, Sheet *sheet);

static inline Spots paths_at(const Paths *paths, Place place) {
    if (place < paths->lowest)
        return (Spots){0};
    const uint32_t *first = &paths->first_spot[place - paths->lowest];
    return (Spots){paths->spots + first[0], first[1] - first[0]};
}

static inline const Node *paths_node(const Paths *paths, Spot spot) {
    return &paths->sheets.items[spot.sheet].look->graph.nodes.items[spot.node];
}

static inline Sheet *paths_callee(const Paths *paths, const Node *call) {
    return &paths->sheets.items[paths->sheet_of[call->detail]];
}

// A start in another phase moves a time by less than one beat of the slow clock.
static inline Time time_from_any_phase(Time time) {
    if (time.is_stretched && time_exists(time)) {
        time.min -= time.min > 0;
        time.max += time.max != UNBOUNDED;
    }
    return time;
}

// With interrupts on, the phase that the code alone gives a node may have been changed by one.
static inline bool node_phase_is_unsure(const Node *node) {
    return node->flags & NODE_INTERRUPTIBLE && node->phase != UNKNOWN_PHASE;
}

static inline Time time_starting_at(const Node *node, Time time) {
    return node_phase_is_unsure(node) ? time_from_any_phase(time) : time;
}
