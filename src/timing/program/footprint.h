// Which facts a look has relied on, or which have grown. Each address has two: what is there, and
// what else may write or run there.
#pragma once

#include "timing/values/byte_set.h"

typedef enum Aspect { ASPECT_CONTENTS, ASPECT_SHARING, ASPECT_COUNT } Aspect;

typedef struct Footprint {
    Bits used[ASPECT_COUNT]; // the pages that are not empty
    Bits pages[ASPECT_COUNT][256];
} Footprint;

// A footprint without its empty pages.
typedef struct Beliefs {
    struct BelievedPage *pages;
    uint32_t count;
} Beliefs;

static inline void footprint_add(Footprint *footprint, Aspect aspect, unsigned address) {
    bits_add(&footprint->used[aspect], address >> 8);
    bits_add(&footprint->pages[aspect][address >> 8], address);
}

// The contents of up to 64 addresses, with a bit in `lows` for each one's remainder by 64.
static inline void footprint_add_run(Footprint *footprint, unsigned first, unsigned last,
                                     uint64_t lows) {
    uint64_t in_first = lows >> first % 64 << first % 64;
    bits_add(&footprint->used[ASPECT_CONTENTS], first >> 8);
    footprint->pages[ASPECT_CONTENTS][first >> 8].words[first / 64 % 4] |= in_first;
    if (lows == in_first)
        return;
    bits_add(&footprint->used[ASPECT_CONTENTS], last >> 8);
    footprint->pages[ASPECT_CONTENTS][last >> 8].words[last / 64 % 4] |= lows & ~in_first;
}

static inline void footprint_add_lows(Footprint *footprint, Aspect aspect, unsigned page,
                                      const Bits *lows) {
    bits_add(&footprint->used[aspect], page);
    bits_include(&footprint->pages[aspect][page], lows);
}

void footprint_clear(Footprint *footprint);
// Leaves the footprint empty. The caller releases `pages`.
Beliefs footprint_take(Arena *arena, Footprint *footprint);
bool beliefs_hold(Beliefs beliefs, Aspect aspect, unsigned address);
bool footprint_upsets(const Footprint *changed, Beliefs beliefs);
