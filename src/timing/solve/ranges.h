// Sets of addresses, or of the keys of tracked bytes, as ranges in order that do not overlap.
#pragma once

#include "timing/values/byte.h"

typedef struct Range {
    uint32_t first, last;
    List hopes;
} Range;

typedef VECTOR(Range) Ranges;

void ranges_add(Domain *domain, Ranges *ranges, Range range);
// Adds those of `more` that start below `end`.
void ranges_include(Domain *domain, Ranges *ranges, const Ranges *more, uint32_t end);
const Range *ranges_find(const Ranges *ranges, uint32_t key);
bool ranges_are_equal(const Ranges *a, const Ranges *b);
