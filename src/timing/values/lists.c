#include "timing/values/lists.h"

enum { REMEMBERED_UNIONS = 4096 };

typedef struct ListUnion {
    List a, b, result;
} ListUnion;

void lists_init(Lists *lists, Arena *arena) {
    *lists = (Lists){.all.arena = arena, .unions = NEW_ARRAY(arena, ListUnion, REMEMBERED_UNIONS)};
    for (List list = 0; list <= OVERFULL_LIST; list++)
        PUSH(arena, lists->all.rows, (Items){0});
}

List list_of(Lists *lists, uint32_t item) {
    return catalogue_add(&lists->all, &item, 1);
}

// Returns how many there are.
static uint32_t merge(Items x, Items y, uint32_t *both) {
    uint32_t count = 0, i = 0, j = 0;
    while (i < x.count && j < y.count) {
        uint32_t next = both[count++] = MIN(x.items[i], y.items[j]);
        i += x.items[i] == next;
        j += y.items[j] == next;
    }
    Items rest =
        i < x.count ? (Items){x.items + i, x.count - i} : (Items){y.items + j, y.count - j};
    memcpy(both + count, rest.items, rest.count * sizeof *both);
    return count + rest.count;
}

List list_merge(Lists *lists, List a, List b) {
    if (a == OVERFULL_LIST || b == OVERFULL_LIST)
        return OVERFULL_LIST;
    ListUnion *earlier = &lists->unions[(a * 31 + b) % REMEMBERED_UNIONS];
    if (earlier->a == a && earlier->b == b)
        return earlier->result;
    Items x = list_items(lists, a), y = list_items(lists, b);
    if (lists->scratch.capacity < x.count + y.count)
        RESERVE(lists->all.arena, lists->scratch, 2 * (x.count + y.count));
    uint32_t count = merge(x, y, lists->scratch.items);
    List result = count > MOST_DISPENSABLE && x.items[0] >= FIRST_DISPENSABLE ? OVERFULL_LIST
                  : count == x.count                                          ? a
                  : count == y.count                                          ? b
                                     : catalogue_add(&lists->all, lists->scratch.items, count);
    *earlier = (ListUnion){a, b, result};
    return result;
}
