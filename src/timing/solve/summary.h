// Lets one trip round a loop stand for all the rest.
//
// First a *probe* guesses. It follows a trip with everything that changes unknown, and with vague
// stores ignored, to find the counter and so the range of each index. Then the guess is checked: a
// trip from the guessed state must come round to a state within it. Whatever does not is widened,
// and the trip is followed again. So a bad guess costs precision, and never truth.
#pragma once

#include "timing/solve/explorer.h"
#include "timing/solve/trips.h"

typedef struct Draft {
    Explorer *x;
    State *entry; // as the state came to the head
    Trip trip;    // its `start` is the same, less what the loop is found to destroy
    State *head;  // stands for every trip; it has the same locations as the start
    State *exits;
    Checkpoint checkpoint;
    Count limits; // by an ASSUME TRIPS
    Count count;
    Time time; // of a trip
    uint32_t summary;
    uint32_t numbered_as; // how many bytes the head tracked when the trip's origins were numbered
    bool has_dropped_stack;
    bool only_counts; // it changes nothing but by fixed steps, and stores nothing by index
} Draft;

// Takes over `entry`, which is at the head of the scope's loop. `limits` are the whole trips that
// may still be made.
Draft summary_begin(Explorer *x, State *entry, Count limits);
// `earlier` is the state at the head one trip before, or NULL.
void summary_probe(Draft *draft, State *earlier);
// In place of a probe: guesses that nothing can be known of memory and the registers; or with
// `at_all`, even of the modes and the stack, so that one trip is sure to be enough.
void summary_expect_nothing(Draft *draft, bool at_all);
// Returns the states that leave the loop.
State *summary_finish(Draft *draft);
// Takes it all back, and returns the entry.
State *summary_abandon(Draft *draft);
