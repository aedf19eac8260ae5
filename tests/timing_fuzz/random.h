// Seeded choices, by SplitMix64, so that a seed gives the same program and runs on every host.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Random {
    uint64_t state;
} Random;

static inline uint32_t random_next(Random *random) {
    uint64_t mixed = random->state += 0x9E3779B97F4A7C15;
    mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
    mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
    return (uint32_t)((mixed ^ mixed >> 31) >> 32);
}

static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)((uint64_t)random_next(random) * limit >> 32);
}

static inline bool random_one_in(Random *random, uint32_t odds) {
    return random_below(random, odds) == 0;
}

// One seed gives several streams that do not disturb each other.
static inline Random random_stream(uint32_t seed, uint32_t stream) {
    return (Random){(uint64_t)seed << 32 | stream};
}
