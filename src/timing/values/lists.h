// Sorted lists of numbers. Each is stored once, so a list is a small number too.
#pragma once

#include <stdbool.h>

#include "base/vector.h"

// 0 is the empty list.
typedef uint32_t List;

typedef struct Items {
    const uint32_t *items;
    uint32_t count;
} Items;

typedef struct Lists {
    Arena *arena;
    VECTOR(Items) all;
    struct ListEntry *index;
    struct ListUnion *unions;
    VECTOR(uint32_t) scratch;
} Lists;

void lists_init(Lists *lists, Arena *arena);
List list_of(Lists *lists, uint32_t item);
// Sorts the items where they are.
List list_from(Lists *lists, uint32_t *items, uint32_t count);
List list_merge(Lists *lists, List a, List b);

static inline List list_union(Lists *lists, List a, List b) {
    return a == b || !b ? a : !a ? b : list_merge(lists, a, b);
}

static inline Items list_items(const Lists *lists, List list) {
    return lists->all.items[list];
}
