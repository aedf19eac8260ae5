#include "timing/byte_set.h"

#include "base/hash.h"

typedef struct SetEntry {
    Bits bits;
    Set set;
    UT_hash_handle hh;
} SetEntry;

static unsigned next_bit(const Bits *bits, unsigned from) {
    for (; from < 256; from = (from | 63) + 1) {
        uint64_t rest = bits->words[from >> 6] >> (from & 63);
        if (rest)
            return from + (unsigned)__builtin_ctzll(rest);
    }
    return 256;
}

unsigned set_next(const Sets *sets, Set set, unsigned from) {
    if (set_is_single(set))
        return from <= set ? set : 256;
    return next_bit(&set_info(sets, set)->bits, from);
}

// For each of a value's low six bits, the members of a word that have it set.
static const uint64_t with_bit[] = {0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                    0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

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

Set set_from_bits(Sets *sets, const Bits *bits) {
    Arena *hash_arena = sets->arena;
    SetEntry *entry = NULL;
    uint64_t hash = 0;
    for (int i = 0; i < 4; i++)
        hash = hash_mix(hash, bits->words[i]);
    HASH_FIND_BYHASHVALUE(hh, sets->index, bits, sizeof *bits, (unsigned)hash, entry);
    if (entry)
        return entry->set;
    if (sets->info.count == UINT16_MAX)
        return ANY_BYTE;
    SetInfo info = {.bits = *bits, .min = (uint8_t)next_bit(bits, 0)};
    for (unsigned word = 0; word < 4; word++)
        summarise_word(&info, word);
    entry = NEW(hash_arena, SetEntry);
    entry->bits = *bits;
    entry->set = (Set)sets->info.count;
    HASH_ADD_BYHASHVALUE(hh, sets->index, bits, sizeof *bits, (unsigned)hash, entry);
    PUSH(hash_arena, sets->info, info);
    return entry->set;
}

Set set_range(Sets *sets, unsigned low, unsigned high) {
    Bits bits = {0};
    for (unsigned word = 0; word < 4; word++) {
        unsigned first = MAX(low, word * 64), last = MIN(high, word * 64 + 63);
        if (first <= last)
            bits.words[word] = UINT64_MAX >> (63 - (last - first)) << (first & 63);
    }
    return set_from_bits(sets, &bits);
}

void sets_init(Sets *sets, Arena *arena) {
    *sets = (Sets){.arena = arena};
    for (unsigned value = 0; value < 256; value++)
        set_range(sets, value, value);
    set_range(sets, 0, 255);
    set_range(sets, 1, 0);
}

// Each bit of the result comes from `a`, from `b`, or from both, as the masks allow.
static Set combine(Sets *sets, Set a, Set b, uint64_t only_a, uint64_t only_b, uint64_t both) {
    Bits bits;
    for (int i = 0; i < 4; i++) {
        uint64_t x = set_info(sets, a)->bits.words[i], y = set_info(sets, b)->bits.words[i];
        bits.words[i] = (x & ~y & only_a) | (~x & y & only_b) | (x & y & both);
    }
    return set_from_bits(sets, &bits);
}

Set set_union(Sets *sets, Set a, Set b) {
    return a == b || a == ANY_BYTE ? a : combine(sets, a, b, UINT64_MAX, UINT64_MAX, UINT64_MAX);
}

Set set_intersect(Sets *sets, Set a, Set b) {
    return combine(sets, a, b, 0, 0, UINT64_MAX);
}

Set set_without(Sets *sets, Set a, Set b) {
    return combine(sets, a, b, UINT64_MAX, 0, 0);
}

Set set_with_bits(Sets *sets, unsigned ones, unsigned zeros) {
    Bits bits = {0};
    uint64_t members = UINT64_MAX;
    for (unsigned bit = 0; bit < COUNT_OF(with_bit); bit++)
        members &= (ones >> bit & 1 ? with_bit[bit] : UINT64_MAX) &
                   (zeros >> bit & 1 ? ~with_bit[bit] : UINT64_MAX);
    for (unsigned word = 0; word < 4; word++)
        bits.words[word] = (word & ones >> 6) == ones >> 6 && !(word & zeros >> 6) ? members : 0;
    return set_from_bits(sets, &bits);
}

Set set_add(Sets *sets, Set set, unsigned amount) {
    const uint64_t *words = set_info(sets, set)->bits.words;
    unsigned whole = amount >> 6, part = amount & 63;
    Bits bits;
    for (unsigned i = 0; i < 4; i++)
        bits.words[(i + whole) % 4] =
            words[i] << part | (part ? words[(i + 3) % 4] >> (64 - part) : 0);
    return set_from_bits(sets, &bits);
}
