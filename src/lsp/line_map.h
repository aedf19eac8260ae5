// Pairs the lines of an older text with the same lines in a newer one, so that what was found out
// about the older can still be shown in the right places.
#pragma once

#include "lsp/positions.h"

#define NO_LINE UINT32_MAX

// Each is indexed by line, and has NO_LINE for one that has no twin. Twins have the same text.
typedef struct LineMap {
    uint32_t *to_new, *to_old;
} LineMap;

LineMap line_map_make(Arena *arena, Source *older, Source *newer);
// How many lines were added, removed or changed, not counting blank ones.
uint32_t line_map_distance(Arena *arena, Source *older, Source *newer);
