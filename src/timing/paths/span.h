// The time from one place to another, through calls and returns.
#pragma once

#include "timing/paths/walk.h"

typedef struct SpanQuestion {
    Place from, to;
    bool ends_at_pad; // paths that have gone past `to` are then of no interest
    bool keeps_paths;
} SpanQuestion;

Reach span_measure(Paths *paths, SpanQuestion question);
// Whether the span starts at the head of a loop and ends outside it.
bool span_starts_at_loop(const Paths *paths, Place from, Place to);
// The time from going into the places from `first` to `last`, at the first, until coming out.
// `note`, unless it is NULL, is told of each way in.
Time span_of_region(Paths *paths, Place first, Place last, void (*note)(void *context, Spot, Time),
                    void *context);
