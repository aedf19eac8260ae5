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
static inline bool absorb(Domain *domain, Range *into, const Range *later) {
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
    // Its own are moved up out of the way, and the two are merged down.
    uint32_t own_count = ranges->count;
    if (own_count + count > ranges->capacity)
        RESERVE(domain->arena, *ranges, own_count + own_count / 2 + count);
    const Range *own = memmove(ranges->items + count, ranges->items, own_count * sizeof(Range)),
                *own_end = own + own_count, *other = more->items, *other_end = other + count;
    Range *out = ranges->items;
    *out = own < own_end && own->first < other->first ? *own++ : *other++;
    while (other < other_end || (own < own_end && own->first <= out->last + 1)) {
        const Range *next =
            other == other_end || (own < own_end && own->first < other->first) ? own++ : other++;
        if (!absorb(domain, out, next))
            *++out = *next;
    }
    memmove(++out, own, (size_t)(own_end - own) * sizeof(Range));
    ranges->count = (uint32_t)(out - ranges->items + (own_end - own));
}

const Range *ranges_find(const Ranges *ranges, uint32_t key) {
    uint32_t at = search(ranges, key);
    return at < ranges->count && ranges->items[at].first <= key ? &ranges->items[at] : NULL;
}

bool ranges_are_equal(const Ranges *a, const Ranges *b) {
    return a->count == b->count &&
           (!a->count || memcmp(a->items, b->items, a->count * sizeof(Range)) == 0);
}
