// Sets of addresses, or of the keys of tracked bytes, as ranges.
#pragma once

#include "timing/values/lists.h"

typedef struct Range {
    uint32_t first, last;
    List hopes;
} Range;

typedef VECTOR(Range) Ranges;

void ranges_add(Arena *arena, Ranges *ranges, Range range);
void ranges_include(Arena *arena, Ranges *ranges, const Ranges *more);
// Sorts them and joins those that overlap, which ranges_find needs.
void ranges_tidy(Lists *lists, Ranges *ranges);
const Range *ranges_find(const Ranges *ranges, uint32_t key);
