// Shortest and longest times along the graph, up to edges that the caller picks out.
#pragma once

#include "timing/flow.h"

typedef enum Verdict { WALK_IGNORE, WALK_FOLLOW, WALK_END } Verdict;

typedef struct Walk {
    bool backward;
    Verdict (*judge)(const Analysis *flow, const Edge *edge, const void *context);
    const void *context;
} Walk;

typedef struct Reach {
    Span span;
    const Edge *fastest, *slowest; // the first edge of each
} Reach;

void walk_begin(Analysis *flow, Walk walk);
// Adds the times from the near end of `edge`, over it and on to wherever the walk ends.
void walk_over(Analysis *flow, const Edge *edge, Reach *reach);

// The earliest edge met that leaves a time unbounded: an unknown cost, or the closing of a loop.
const Edge *walk_obstacle(const Analysis *flow);
// For a backward walk with a bounded result.
Path walk_path(Analysis *flow, const Edge *last, bool slowest);
