#include "timing/values/lists.h"

#include "base/hash.h"

enum { REMEMBERED_UNIONS = 4096 };

typedef struct ListEntry {
    List list;
    UT_hash_handle hh;
} ListEntry;

typedef struct ListUnion {
    List a, b, result;
} ListUnion;

void lists_init(Lists *lists, Arena *arena) {
    *lists = (Lists){.arena = arena, .unions = NEW_ARRAY(arena, ListUnion, REMEMBERED_UNIONS)};
    for (List list = 0; list <= OVERFULL_LIST; list++)
        PUSH(arena, lists->all, (Items){0});
}

static List intern(Lists *lists, const uint32_t *items, uint32_t count) {
    Arena *hash_arena = lists->arena;
    ListEntry *entry = NULL;
    unsigned size = count * (unsigned)sizeof *items;
    if (!count)
        return 0;
    unsigned hash = hash_words(items, count);
    HASH_FIND_BYHASHVALUE(hh, lists->index, items, size, hash, entry);
    if (!entry) {
        const uint32_t *kept = (const uint32_t *)arena_copy(hash_arena, items, size);
        entry = NEW(hash_arena, ListEntry);
        entry->list = lists->all.count;
        HASH_ADD_KEYPTR_BYHASHVALUE(hh, lists->index, kept, size, hash, entry);
        PUSH(hash_arena, lists->all, (Items){kept, count});
    }
    return entry->list;
}

List list_of(Lists *lists, uint32_t item) {
    return intern(lists, &item, 1);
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
        PUSH(lists->arena, lists->scratch, next);
    }
    uint32_t count = lists->scratch.count;
    List result = count > MOST_DISPENSABLE && x.items[0] >= FIRST_DISPENSABLE ? OVERFULL_LIST
                  : count == x.count                                          ? a
                  : count == y.count                                          ? b
                                     : intern(lists, lists->scratch.items, count);
    *earlier = (ListUnion){a, b, result};
    return result;
}
