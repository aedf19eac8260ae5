// Sets of byte values, interned so that a set is a small number.
#pragma once

#include <stdbool.h>

#include "base/vector.h"

// 0 to 255 are the sets that hold just that value.
typedef uint16_t Set;
enum { ANY_BYTE = 256, NO_BYTE = 257 };

// What a flag may be.
typedef enum Truth { MAY_BE_CLEAR = 1, MAY_BE_SET = 2, EITHER = 3 } Truth;

typedef struct Bits {
    uint64_t words[4];
} Bits;

typedef struct SetInfo {
    Bits bits;
    uint16_t count;
    uint8_t min, max, some_ones, some_zeros;
} SetInfo;

typedef struct Sets {
    Arena *arena;
    VECTOR(SetInfo) info;
    struct SetEntry *index;
    struct AluMemo *memo;
} Sets;

void sets_init(Sets *sets, Arena *arena);
Set set_from_bits(Sets *sets, const Bits *bits);
Set set_range(Sets *sets, unsigned low, unsigned high);
Set set_union(Sets *sets, Set a, Set b);
Set set_intersect(Sets *sets, Set a, Set b);
Set set_without(Sets *sets, Set a, Set b);
// Each member plus `amount`, modulo 256.
Set set_add(Sets *sets, Set set, unsigned amount);
// The bytes that have the bits of `ones` set and those of `zeros` clear.
Set set_with_bits(Sets *sets, unsigned ones, unsigned zeros);

// The first member from `from` on, or 256.
unsigned set_next(const Sets *sets, Set set, unsigned from);

#define EACH_BYTE(value, sets, set)                                                                \
    for (unsigned value = set_next(sets, set, 0); (value) < 256;                                   \
         (value) = set_next(sets, set, (value) + 1))

static inline bool set_is_single(Set set) {
    return set < ANY_BYTE;
}

static inline const SetInfo *set_info(const Sets *sets, Set set) {
    return &sets->info.items[set];
}

static inline void bits_add(Bits *bits, unsigned value) {
    bits->words[value >> 6 & 3] |= (uint64_t)1 << (value & 63);
}

static inline Truth truth_of(bool holds) {
    return holds ? MAY_BE_SET : MAY_BE_CLEAR;
}

static inline Truth set_bit(const Sets *sets, Set set, unsigned mask) {
    const SetInfo *info = set_info(sets, set);
    return (Truth)((info->some_ones & mask ? MAY_BE_SET : 0) |
                   (info->some_zeros & mask ? MAY_BE_CLEAR : 0));
}

static inline Truth set_is_zero(const Sets *sets, Set set) {
    const SetInfo *info = set_info(sets, set);
    return (Truth)((info->min ? 0 : MAY_BE_SET) | (info->max ? MAY_BE_CLEAR : 0));
}
