// Sets of byte values. Each is stored once, so a set is a small number and equal sets are equal.
#pragma once

#include <stdbool.h>

#include "base/vector.h"

// 0 to 255 are the sets that hold just that value.
typedef uint32_t Set;
enum { ANY_BYTE = 256, NO_BYTE, EITHER_BIT, NOT_ZERO, TOP_BIT_CLEAR, TOP_BIT_SET };

typedef struct Bits {
    uint64_t words[4];
} Bits;

typedef struct SetInfo {
    Bits bits;
    uint16_t count;
    uint8_t min, max, some_ones, some_zeros;
} SetInfo;

// The result of an earlier operation on sets. A later one may take its slot.
typedef struct Memo {
    uint32_t operation;
    Set left, right;
    Set results[3];
} Memo;

typedef struct Sets {
    Arena *arena;
    VECTOR(SetInfo) info;
    Set *index; // by the hash of the bits
    uint32_t index_size;
    Memo *memos;
} Sets;

void sets_init(Sets *sets, Arena *arena);
Set set_from_bits(Sets *sets, const Bits *bits);
// Empty if `low` is above `high`.
Set set_range(Sets *sets, int low, int high);
Set set_without(Sets *sets, Set a, Set b);
// Each member of one plus each of the other, modulo 256.
Set set_sum(Sets *sets, Set a, Set b);
// The same sums, in two parts: those below 256, and those that carry.
void set_split_sums(Sets *sets, Set a, Set b, Set *uncarried, Set *carried);
// The bytes that have the bits of `ones` set and those of `zeros` clear.
Set set_with_bits(Sets *sets, unsigned ones, unsigned zeros);

// Operations from MEMO_OTHER on are free for other files. False means that the caller must fill in
// the results.
enum { MEMO_OTHER = 16 };
bool set_recall(Sets *sets, uint32_t operation, Set left, Set right, Memo **memo);

// Of those from `low` to `high`, the ones that a byte can hold.
Bits bits_range(int low, int high);

static inline Bits bits_rotate(const Bits *bits, unsigned amount) {
    unsigned whole = amount >> 6, part = amount & 63;
    Bits result;
    for (unsigned i = 0; i < 4; i++)
        result.words[i] = bits->words[(i - whole) % 4] << part |
                          bits->words[(i - whole - 1) % 4] >> 1 >> (63 - part);
    return result;
}

// The first member from `from` on, or 256.
static inline unsigned bits_next(const Bits *bits, unsigned from) {
    for (; from < 256; from = (from | 63) + 1) {
        uint64_t rest = bits->words[from >> 6] >> (from & 63);
        if (rest)
            return from + (unsigned)__builtin_ctzll(rest);
    }
    return 256;
}

// The members that have yet to be visited.
typedef struct BitWalk {
    Bits bits;
    uint64_t rest; // of the word in hand
    unsigned word;
} BitWalk;

static inline BitWalk bits_walk(const Bits *bits) {
    return (BitWalk){*bits, bits->words[0], 0};
}

static inline bool bits_step(BitWalk *walk, unsigned *value) {
    for (; !walk->rest; walk->rest = walk->bits.words[++walk->word])
        if (walk->word == 3)
            return false;
    *value = walk->word * 64 + (unsigned)__builtin_ctzll(walk->rest);
    walk->rest &= walk->rest - 1;
    return true;
}

// It goes through a copy of the bits, whatever is done to them or to `value`. The outer loop only
// declares that.
#define EACH_BIT(value, bits)                                                                      \
    for (unsigned value = 0, value##_done = 0; !value##_done; value##_done = 1)                    \
        for (BitWalk value##_walk = bits_walk(bits); bits_step(&value##_walk, &(value));)

static inline bool bits_has(const Bits *bits, unsigned value) {
    return bits->words[value >> 6 & 3] >> (value & 63) & 1;
}

static inline void bits_add(Bits *bits, unsigned value) {
    bits->words[value >> 6 & 3] |= (uint64_t)1 << (value & 63);
}

static inline void bits_remove(Bits *bits, unsigned value) {
    bits->words[value >> 6 & 3] &= ~((uint64_t)1 << (value & 63));
}

static inline void bits_include(Bits *bits, const Bits *more) {
    for (int i = 0; i < 4; i++)
        bits->words[i] |= more->words[i];
}

static inline void bits_restrict(Bits *bits, const Bits *allowed) {
    for (int i = 0; i < 4; i++)
        bits->words[i] &= allowed->words[i];
}

static inline bool bits_meet(const Bits *a, const Bits *b) {
    return (a->words[0] & b->words[0]) | (a->words[1] & b->words[1]) | (a->words[2] & b->words[2]) |
           (a->words[3] & b->words[3]);
}

static inline bool bits_within(const Bits *a, const Bits *b) {
    return !((a->words[0] & ~b->words[0]) | (a->words[1] & ~b->words[1]) |
             (a->words[2] & ~b->words[2]) | (a->words[3] & ~b->words[3]));
}

static inline bool set_is_single(Set set) {
    return set < ANY_BYTE;
}

// The three after these deal with the plain cases first.
Set set_union_slowly(Sets *sets, Set a, Set b);
Set set_intersect_slowly(Sets *sets, Set a, Set b);
Set set_add_slowly(Sets *sets, Set set, unsigned amount);

static inline Set set_union(Sets *sets, Set a, Set b) {
    return a == ANY_BYTE || b == ANY_BYTE ? ANY_BYTE
           : a == b || b == NO_BYTE       ? a
           : a == NO_BYTE                 ? b
                                          : set_union_slowly(sets, a, b);
}

static inline Set set_intersect(Sets *sets, Set a, Set b) {
    return a == b || b == ANY_BYTE ? a : a == ANY_BYTE ? b : set_intersect_slowly(sets, a, b);
}

// Each member plus `amount`, modulo 256.
static inline Set set_add(Sets *sets, Set set, unsigned amount) {
    amount &= 0xFF;
    return set_is_single(set)           ? (set + amount) & 0xFF
           : !amount || set == ANY_BYTE ? set
                                        : set_add_slowly(sets, set, amount);
}

// The pointer lasts only until another set is made.
static inline const SetInfo *set_info(const Sets *sets, Set set) {
    return &sets->info.items[set];
}

static inline const Bits *set_bits(const Sets *sets, Set set) {
    return &sets->info.items[set].bits;
}

static inline unsigned set_count(const Sets *sets, Set set) {
    return sets->info.items[set].count;
}

static inline bool set_has(const Sets *sets, Set set, unsigned value) {
    return bits_has(set_bits(sets, set), value);
}

static inline bool set_within(const Sets *sets, Set a, Set b) {
    return a == b || b == ANY_BYTE || bits_within(set_bits(sets, a), set_bits(sets, b));
}

static inline bool set_meets(const Sets *sets, Set a, Set b) {
    return bits_meet(set_bits(sets, a), set_bits(sets, b));
}

static inline unsigned set_next(const Sets *sets, Set set, unsigned from) {
    if (set_is_single(set))
        return from <= set ? set : 256;
    return bits_next(set_bits(sets, set), from);
}

#define EACH_BYTE(value, sets, set) EACH_BIT (value, set_bits(sets, set))

// A flag is a set too: 0, 1, EITHER_BIT, or NO_BYTE if it can be neither.
static inline Set bit_set(bool may_be_clear, bool may_be_set) {
    return may_be_clear ? (may_be_set ? EITHER_BIT : 0) : (may_be_set ? 1 : NO_BYTE);
}

// Whether the members have any of the bits of `mask` set.
static inline Set set_test(const Sets *sets, Set set, unsigned mask) {
    const SetInfo *info = set_info(sets, set);
    return bit_set(mask == 0xFF ? !info->min : info->some_zeros & mask, info->some_ones & mask);
}
