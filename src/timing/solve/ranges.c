#include "timing/solve/ranges.h"

#include <string.h>

// The index of the first range that ends at `key` or later.
static uint32_t search(const Ranges *ranges, uint32_t key) {
    uint32_t low = 0;
    for (uint32_t high = ranges->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (ranges->items[middle].last < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// `later` starts no sooner than `into`. Returns false if the two must stay apart.
static bool absorb(Domain *domain, Range *into, const Range *later) {
    if (later->first > into->last + (later->hopes == into->hopes))
        return false;
    into->last = MAX(into->last, later->last);
    into->hopes = list_union(&domain->lists, into->hopes, later->hopes);
    return true;
}

void ranges_add(Domain *domain, Ranges *ranges, Range range) {
    uint32_t at = search(ranges, range.first);
    if (at < ranges->count && ranges->items[at].first <= range.first) {
        if (range.last <= ranges->items[at].last && !range.hopes)
            return;
        absorb(domain, &ranges->items[at], &range);
    } else if (at && absorb(domain, &ranges->items[at - 1], &range)) {
        at--;
    } else {
        PUSH(domain->arena, *ranges, range);
        memmove(ranges->items + at + 1, ranges->items + at,
                (ranges->count - 1 - at) * sizeof range);
        ranges->items[at] = range;
    }
    uint32_t end = at + 1;
    while (end < ranges->count && absorb(domain, &ranges->items[at], &ranges->items[end]))
        end++;
    if (end == at + 1)
        return;
    memmove(ranges->items + at + 1, ranges->items + end, (ranges->count - end) * sizeof range);
    ranges->count -= end - at - 1;
}

void ranges_include(Domain *domain, Ranges *ranges, const Ranges *more, uint32_t end) {
    uint32_t count = more->count;
    while (count && more->items[count - 1].first >= end)
        count--;
    if (!count)
        return;
    Ranges both = {.capacity = ranges->count + count};
    both.items = arena_resize(domain->arena, NULL, both.capacity * sizeof(Range));
    for (uint32_t i = 0, j = 0; i < ranges->count || j < count;) {
        const Range *next =
            j == count || (i < ranges->count && ranges->items[i].first < more->items[j].first)
                ? &ranges->items[i++]
                : &more->items[j++];
        if (!both.count || !absorb(domain, &LAST(both), next))
            both.items[both.count++] = *next;
    }
    arena_release(domain->arena, ranges->items);
    *ranges = both;
}

const Range *ranges_find(const Ranges *ranges, uint32_t key) {
    uint32_t at = search(ranges, key);
    return at < ranges->count && ranges->items[at].first <= key ? &ranges->items[at] : NULL;
}

bool ranges_are_equal(const Ranges *a, const Ranges *b) {
    return a->count == b->count &&
           (!a->count || memcmp(a->items, b->items, a->count * sizeof(Range)) == 0);
}
