#include "timing/values/byte_set.h"

#include <string.h>

enum { MEMO_COUNT = 4096, FIRST_INDEX_SIZE = 2048 };
enum { MEMO_UNION = 1, MEMO_INTERSECT, MEMO_WITHOUT, MEMO_ADD, MEMO_SUMS, MEMO_RANGE, MEMO_BITS };

// For each of a value's low six bits, the members of a word that have it set.
static const uint64_t with_bit[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                    0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

Bits bits_range(int low, int high) {
    Bits bits = {0};
    for (int word = 0; word < 4; word++) {
        int first = MAX(low, word * 64), last = MIN(high, word * 64 + 63);
        if (first <= last)
            bits.words[word] = UINT64_MAX >> (63 - (last - first)) << (first & 63);
    }
    return bits;
}

static void summarise_word(SetInfo *info, unsigned word) {
    uint64_t members = info->bits.words[word];
    if (!members)
        return;
    info->count = (uint16_t)(info->count + __builtin_popcountll(members));
    info->max = (uint8_t)(word * 64 + 63 - (unsigned)__builtin_clzll(members));
    info->some_ones |= (uint8_t)(word << 6);
    info->some_zeros |= (uint8_t)(~word << 6);
    for (unsigned bit = 0; bit < COUNT_OF(with_bit); bit++) {
        info->some_ones |= (uint8_t)(members & with_bit[bit] ? 1U << bit : 0);
        info->some_zeros |= (uint8_t)(members & ~with_bit[bit] ? 1U << bit : 0);
    }
}

// The slot of the index that holds these bits' set plus 1, or the empty one where that would go.
static Set *index_slot(const Sets *sets, const Bits *bits) {
    uint64_t hash = 0;
    for (int i = 0; i < 4; i++) {
        hash = (hash + bits->words[i]) * 0x9E3779B97F4A7C15U + 1;
        hash ^= hash >> 32;
    }
    for (hash = hash * 0x9E3779B97F4A7C15U >> 32;; hash++) {
        Set *slot = &sets->index[hash & (sets->index_size - 1)];
        if (!*slot || memcmp(set_bits(sets, *slot - 1), bits, sizeof *bits) == 0)
            return slot;
    }
}

static void grow_index(Sets *sets) {
    sets->index_size = MAX(sets->index_size * 4, FIRST_INDEX_SIZE);
    size_t size = sets->index_size * sizeof(Set);
    sets->index = memset(arena_resize(sets->arena, sets->index, size), 0, size);
    for (Set set = ANY_BYTE; set < sets->info.count; set++)
        *index_slot(sets, set_bits(sets, set)) = set + 1;
}

Set set_from_bits(Sets *sets, const Bits *bits) {
    unsigned first = bits_next(bits, 0);
    if (first < 256 && bits_next(bits, first + 1) == 256)
        return first;
    if (sets->info.count * 2 >= sets->index_size)
        grow_index(sets);
    Set *slot = index_slot(sets, bits);
    if (!*slot) {
        SetInfo info = {.bits = *bits, .min = (uint8_t)first};
        for (unsigned word = 0; word < 4; word++)
            summarise_word(&info, word);
        PUSH(sets->arena, sets->info, info);
        *slot = sets->info.count;
    }
    return *slot - 1;
}

bool set_recall(Sets *sets, uint32_t operation, Set left, Set right, Memo **memo) {
    uint32_t hash = ((left * 0x9E3779B1U + right) * 0x85EBCA6BU + operation) * 0xC2B2AE35U;
    Memo *slot = *memo = &sets->memos[(hash >> 16) % MEMO_COUNT];
    if (slot->operation == operation && slot->left == left && slot->right == right)
        return true;
    *slot = (Memo){operation, left, right, {0}};
    return false;
}

Set set_range(Sets *sets, int low, int high) {
    Memo *memo = NULL;
    if (!set_recall(sets, MEMO_RANGE, (Set)low, (Set)high, &memo)) {
        Bits bits = bits_range(low, high);
        memo->results[0] = set_from_bits(sets, &bits);
    }
    return memo->results[0];
}

void sets_init(Sets *sets, Arena *arena) {
    *sets = (Sets){.arena = arena, .memos = NEW_ARRAY(arena, Memo, MEMO_COUNT)};
    for (unsigned value = 0; value < 256; value++) {
        uint8_t own = (uint8_t)value;
        PUSH(arena, sets->info, (SetInfo){{{0}}, 1, own, own, own, (uint8_t)~own});
        bits_add(&LAST(sets->info).bits, value);
    }
    set_range(sets, 0, 255);
    set_range(sets, 1, 0);
    set_range(sets, 0, 1);
    set_range(sets, 1, 0xFF);
    set_range(sets, 0, 0x7F);
    set_range(sets, 0x80, 0xFF);
}

static Set combine(Sets *sets, uint32_t operation, Set a, Set b) {
    if (set_is_single(a) && set_has(sets, b, a) && operation != MEMO_WITHOUT)
        return operation == MEMO_UNION ? b : a;
    Memo *memo = NULL;
    if (set_recall(sets, operation, a, b, &memo))
        return memo->results[0];
    Bits bits;
    for (int i = 0; i < 4; i++) {
        uint64_t x = set_bits(sets, a)->words[i], y = set_bits(sets, b)->words[i];
        bits.words[i] = operation == MEMO_UNION ? x | y : x & (operation == MEMO_WITHOUT ? ~y : y);
    }
    return memo->results[0] = set_from_bits(sets, &bits);
}

Set set_union_slowly(Sets *sets, Set a, Set b) {
    return combine(sets, MEMO_UNION, a, b);
}

Set set_intersect_slowly(Sets *sets, Set a, Set b) {
    return combine(sets, MEMO_INTERSECT, a, b);
}

Set set_without(Sets *sets, Set a, Set b) {
    return combine(sets, MEMO_WITHOUT, a, b);
}

Set set_with_bits(Sets *sets, unsigned ones, unsigned zeros) {
    Memo *memo = NULL;
    if (set_recall(sets, MEMO_BITS, ones, zeros, &memo))
        return memo->results[0];
    Bits bits = {0};
    uint64_t members = UINT64_MAX;
    for (unsigned bit = 0; bit < COUNT_OF(with_bit); bit++)
        members &= (ones >> bit & 1 ? with_bit[bit] : UINT64_MAX) &
                   (zeros >> bit & 1 ? ~with_bit[bit] : UINT64_MAX);
    for (unsigned word = 0; word < 4; word++)
        bits.words[word] = (word & ones >> 6) == ones >> 6 && !(word & zeros >> 6) ? members : 0;
    return memo->results[0] = set_from_bits(sets, &bits);
}

Set set_add_slowly(Sets *sets, Set set, unsigned amount) {
    Memo *memo = NULL;
    if (!set_recall(sets, MEMO_ADD, set, amount, &memo)) {
        Bits bits = bits_rotate(set_bits(sets, set), amount);
        memo->results[0] = set_from_bits(sets, &bits);
    }
    return memo->results[0];
}

void set_split_sums(Sets *sets, Set a, Set b, Set *uncarried, Set *carried) {
    if (set_is_single(a) && set_is_single(b)) {
        *uncarried = a + b <= 0xFF ? a + b : NO_BYTE;
        *carried = a + b <= 0xFF ? NO_BYTE : a + b - 0x100;
        return;
    }
    Memo *memo = NULL;
    if (!set_recall(sets, MEMO_SUMS, a, b, &memo)) {
        Set few = set_count(sets, a) < set_count(sets, b) ? a : b, many = few == a ? b : a;
        Bits parts[2] = {0};
        if (many == ANY_BYTE && few != NO_BYTE) {
            parts[0] = bits_range(set_info(sets, few)->min, 255);
            parts[1] = bits_range(0, set_info(sets, few)->max - 1);
        }
        EACH_BYTE (amount, sets, many == ANY_BYTE ? NO_BYTE : few) {
            Bits sums = bits_rotate(set_bits(sets, many), amount),
                 wrapped = bits_range(0, (int)amount - 1);
            for (int i = 0; i < 4; i++) {
                parts[0].words[i] |= sums.words[i] & ~wrapped.words[i];
                parts[1].words[i] |= sums.words[i] & wrapped.words[i];
            }
        }
        memo->results[0] = set_from_bits(sets, &parts[0]);
        memo->results[1] = set_from_bits(sets, &parts[1]);
    }
    *uncarried = memo->results[0];
    *carried = memo->results[1];
}

Set set_sum(Sets *sets, Set a, Set b) {
    if (set_is_single(a) || set_is_single(b))
        return set_is_single(b) ? set_add(sets, a, b) : set_add(sets, b, a);
    if (a == ANY_BYTE || b == ANY_BYTE)
        return ANY_BYTE;
    Set uncarried = NO_BYTE, carried = NO_BYTE;
    set_split_sums(sets, a, b, &uncarried, &carried);
    return set_union(sets, uncarried, carried);
}
