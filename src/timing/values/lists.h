// Sorted lists of numbers. Each is stored once, so a list is a small number too.
#pragma once

#include <stdbool.h>

#include "timing/values/catalogue.h"

// 0 is the empty list.
typedef uint32_t List;
// A list of items from FIRST_DISPENSABLE on is of no use once it is long. It then becomes
// OVERFULL_LIST, and so does any union with that.
enum { OVERFULL_LIST = 1, FIRST_DISPENSABLE = 1 << 30, MOST_DISPENSABLE = 64 };

typedef struct Lists {
    Catalogue all;
    struct ListUnion *unions;
    VECTOR(uint32_t) scratch;
} Lists;

void lists_init(Lists *lists, Arena *arena);
List list_of(Lists *lists, uint32_t item);
List list_merge(Lists *lists, List a, List b);

static inline List list_union(Lists *lists, List a, List b) {
    return a == b || !b ? a : !a ? b : list_merge(lists, a, b);
}

static inline Items list_items(const Lists *lists, List list) {
    return lists->all.rows.items[list];
}
