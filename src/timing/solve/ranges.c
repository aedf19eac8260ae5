#include "timing/solve/ranges.h"

#include <stdlib.h>

enum { RECENT = 4 };

void ranges_add(Arena *arena, Ranges *ranges, Range range) {
    // An unrolled loop adds the same few, or the next address along, again and again.
    for (uint32_t i = ranges->count; i && i + RECENT > ranges->count; i--) {
        Range *recent = &ranges->items[i - 1];
        if (recent->hopes == range.hopes && range.first <= recent->last + 1 &&
            range.last + 1 >= recent->first) {
            *recent = (Range){MIN(recent->first, range.first), MAX(recent->last, range.last),
                              range.hopes};
            return;
        }
    }
    PUSH(arena, *ranges, range);
}

void ranges_include(Arena *arena, Ranges *ranges, const Ranges *more) {
    EACH (const Range, range, *more)
        PUSH(arena, *ranges, *range);
}

static int by_first(const void *left, const void *right) {
    const Range *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

void ranges_tidy(Lists *lists, Ranges *ranges) {
    if (ranges->count < 2)
        return;
    qsort(ranges->items, ranges->count, sizeof(Range), by_first);
    Range *kept = ranges->items;
    for (uint32_t i = 1; i < ranges->count; i++) {
        Range next = ranges->items[i];
        if (next.first > kept->last + (next.hopes == kept->hopes))
            *++kept = next;
        else
            *kept = (Range){kept->first, MAX(kept->last, next.last),
                            list_union(lists, kept->hopes, next.hopes)};
    }
    ranges->count = (uint32_t)(kept - ranges->items) + 1;
}

const Range *ranges_find(const Ranges *ranges, uint32_t key) {
    for (uint32_t low = 0, high = ranges->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (key < ranges->items[middle].first)
            high = middle;
        else if (key > ranges->items[middle].last)
            low = middle + 1;
        else
            return &ranges->items[middle];
    }
    return NULL;
}
