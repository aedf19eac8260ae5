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

List list_merge(Lists *lists, List a, List b) {
    if (a == OVERFULL_LIST || b == OVERFULL_LIST)
        return OVERFULL_LIST;
    ListUnion *earlier = &lists->unions[(a * 31 + b) % REMEMBERED_UNIONS];
    if (earlier->a == a && earlier->b == b)
        return earlier->result;
    Items x = list_items(lists, a), y = list_items(lists, b);
    lists->scratch.count = 0;
    for (uint32_t i = 0, j = 0; i < x.count || j < y.count;) {
        uint32_t next =
            j == y.count || (i < x.count && x.items[i] < y.items[j]) ? x.items[i] : y.items[j];
        i += i < x.count && x.items[i] == next;
        j += j < y.count && y.items[j] == next;
        PUSH(lists->all.arena, lists->scratch, next);
    }
    uint32_t count = lists->scratch.count;
    List result = count > MOST_DISPENSABLE && x.items[0] >= FIRST_DISPENSABLE ? OVERFULL_LIST
                  : count == x.count                                          ? a
                  : count == y.count                                          ? b
                                     : catalogue_add(&lists->all, lists->scratch.items, count);
    *earlier = (ListUnion){a, b, result};
    return result;
}
