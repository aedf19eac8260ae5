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
