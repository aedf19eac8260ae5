// Passes what is known at a loop into an inset, and what the inset has done back out.
#pragma once

#include "timing/solve/explorer.h"

enum { MOST_WAYS_IN = 8 };

// What the insets of one pattern have been found to read, or to overwrite only on some paths.
// An inset is given these, and nothing else is known to it.
typedef struct Needs {
    Ranges keys;
    uint32_t registers; // a bit for each
    bool has_stack;
    bool is_surveyed;
} Needs;

// The states that are waiting in a loop.
typedef struct Arrivals {
    State *states[MOST_WAYS_IN];
    uint32_t count;
} Arrivals;

// The inset's symbol 1 + n is the outside's `symbol` + `shift`, for the nth of these.
typedef struct Alias {
    uint32_t symbol;
    uint8_t shift;
} Alias;

typedef struct Entrance {
    Arrivals inside;
    VECTOR(Alias) aliases;
    uint32_t registers; // those that are given
} Entrance;

Entrance entrance_make(Explorer *x, const Arrivals *outside, const Needs *needs);
void entrance_free(Explorer *x, Entrance *entrance);

// Adds what the inset shows. Returns whether the arrivals know more of that than it was given.
bool needs_learn(Explorer *x, Needs *needs, const Look *inset, const Arrivals *outside);

// Returns what is left of `before`, which covers all the arrivals, whichever way the inset is left.
State *inset_leftovers(Explorer *x, const State *before, const Entrance *entrance,
                       const Look *inset);
// The state after one exit, or NULL if what was known before rules that out.
State *inset_return(Explorer *x, const State *before, const State *leftovers,
                    const Entrance *entrance, const State *exit);
