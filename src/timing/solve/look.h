// A *look* is one routine followed from one starting state: its graph, and its summary for callers.
//
// A *general* look starts with nothing known but the modes, and so holds for every caller. A
// *close* look starts with what one caller knows of the routine's inputs, such as a count in X. It
// has an allowance of work, and if that runs out the caller uses the general look. A look depends
// only on its routine, its starting state and the facts, so no other code can change it.
#pragma once

#include "timing/program/flow.h"
#include "timing/solve/graph.h"
#include "timing/solve/record.h"
#include "timing/values/state.h"

enum { RETURN_BYTES = 2 };

// The general look that was given for some modes and LookFlags, in some round.
typedef struct Choice {
    struct Look *look;
    Modes modes;
    uint16_t round;
    uint8_t flags;
} Choice;

typedef struct Routine {
    Outline outline;
    struct Routine *same_place;
    Choice latest_general;
    uint32_t cut_at;  // among the cuts of some record, which may be the one in hand
    const Flow *flow; // or NULL, if the outline has grown since it was built
    // What its recursive calls, which are not followed, have been found to do:
    Modes exit_modes;
    Modes entry_modes;    // all that it has been entered in
    uint8_t open_looks;   // in the making
    uint8_t mode_changes; // how often those have grown
    bool may_unwind;
    bool may_resume; // a jump that was not followed may come in at its entry
    bool is_watched; // a span starts or ends in it
    uint64_t steps;  // of all its looks so far
} Routine;

typedef struct Exit {
    State *state; // its origins are those of the look's entry
    Time time;
    bool is_plain; // it returns to the instruction after the call
    Place from;    // of an inset: where the first path to it leaves the loop
} Exit;

typedef enum WriteKind { WRITES_SURELY, WRITES_VAGUELY, WRITES_BY_UNKNOWN, WRITE_KINDS } WriteKind;

typedef enum LookFlag {
    LOOK_CLOSE = 1,
    LOOK_TIMED = 2,   // a question or the beam depends on its time, so its allowances are larger
    LOOK_HOPEFUL = 4, // for likely times
    LOOK_ASIDE = 8,   // it is no part of the program's own running, and changes no pad
    LOOK_INSET = 16,  // see inset.h
} LookFlag;

typedef enum Progress { LOOK_UNMADE, LOOK_OPEN, LOOK_MADE, LOOK_TOO_COSTLY } Progress;

typedef struct Look {
    Routine *routine;
    State *entry;
    struct Look *same_hash;
    uint32_t index;
    uint32_t version;    // counts the changes in what it tells its callers
    uint32_t checked_in; // the latest round in which it was known to hold
    uint8_t flags, progress;
    bool wants_hopes; // some time in it, or in what it calls, has no bound or is asked about
    bool keeps_phase; // of an inset: only the passing of time changes the phase
    bool is_stale;    // a fact that it read has grown

    Graph graph;
    Record record;
    VECTOR(Exit) exits;
    VECTOR(struct Look *) callees; // each once
    VECTOR(struct Look *) insets;  // likewise
    uint32_t full_node_count;      // with the insets written out
    Ranges writes[WRITE_KINDS];    // by it and all that it calls
    Place vague_store;             // one of those that make the last two kinds
    uint32_t symbols;              // in its exits
    Place lowest_place;            // of its own code
    uint32_t bytes;                // likewise
    uint64_t work, steps;          // with that of the close looks that it calls for, and without

    // For those who go through the looks:
    uint32_t listed_by, relied_on_by, seen_by, rooted_by, root;
    bool is_harvested, is_flat;
} Look;

// A place where the program is entered, or where a call that was not followed comes in.
typedef struct Root {
    Look *look;
    bool is_handler;
    bool is_routine; // and not just somewhere that a jump may land
    bool has_caller; // its return may go to somewhere in the source
} Root;

// The looks that together cover every way that the program can run.
typedef struct Cover {
    VECTOR(Root) roots;
    uint32_t sure_roots;   // the first so many are known to be entered; the rest only might be
    VECTOR(Look *) looks;  // each after all those that it calls
    VECTOR(Look *) insets; // of those; until they are written out, they are among the looks
} Cover;

static inline Place look_place(const Look *look) {
    return look->routine->outline.entry.place;
}

// The state that a general look starts from.
State *look_general_entry(Program *program, Modes modes);
Modes look_modes(Program *program, const Family *family, const State *state);
// As the standing assumptions have them at an entry point, but for some bits that may be set.
Modes look_entry_modes(Program *program, const Family *family, Interrupts interrupts,
                       unsigned control_set);
// With more than a few in a routine, what is hoped of its stores is said of the call as a whole.
static inline bool hopes_name_stores(const Lists *lists, List hopes) {
    enum { MOST_NAMED_STORES = 3 };
    return list_items(lists, hopes).count - 1 < MOST_NAMED_STORES;
}

// An inset has no call of its own to name. So its writes name each call in it, by look_add_call.
static inline bool look_names_calls(const Look *look) {
    return look->flags & LOOK_INSET && look->flags & LOOK_HOPEFUL;
}

void look_add_call(Program *program, Look *look, const Look *callee, Place call);
// Adds what the look's own stores, and its callees, may read and write.
void look_summarise(Program *program, Look *look);
// Whether a caller would learn nothing from one that the other did not tell it.
bool looks_tell_the_same(const Domain *domain, const Look *a, const Look *b);
// Just what it is a look at.
Look look_unmade(const Look *look);
// Throws away the rest.
void look_clear(Program *program, Look *look);
// Keeps only what the failure depends on.
void look_give_up(Program *program, Look *look);
