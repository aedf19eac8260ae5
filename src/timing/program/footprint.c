#include "timing/program/footprint.h"

typedef struct BelievedPage {
    Bits lows;
    uint8_t aspect, page;
} BelievedPage;

void footprint_clear(Footprint *footprint) {
    for (Aspect aspect = 0; aspect < ASPECT_COUNT; aspect++) {
        EACH_BIT (page, &footprint->used[aspect])
            footprint->pages[aspect][page] = (Bits){0};
        footprint->used[aspect] = (Bits){0};
    }
}

Beliefs footprint_take(Arena *arena, Footprint *footprint) {
    size_t count = 0;
    for (Aspect aspect = 0; aspect < ASPECT_COUNT; aspect++)
        EACH_BIT (page, &footprint->used[aspect])
            count++;
    Beliefs beliefs = {arena_resize(arena, NULL, count * sizeof(BelievedPage)), 0};
    for (Aspect aspect = 0; aspect < ASPECT_COUNT; aspect++)
        EACH_BIT (page, &footprint->used[aspect])
            beliefs.pages[beliefs.count++] =
                (BelievedPage){footprint->pages[aspect][page], (uint8_t)aspect, (uint8_t)page};
    footprint_clear(footprint);
    return beliefs;
}

bool beliefs_hold(Beliefs beliefs, Aspect aspect, unsigned address) {
    for (uint32_t i = 0; i < beliefs.count; i++)
        if (beliefs.pages[i].aspect == aspect && beliefs.pages[i].page == address >> 8)
            return bits_has(&beliefs.pages[i].lows, address);
    return false;
}

bool footprint_upsets(const Footprint *changed, Beliefs beliefs) {
    for (uint32_t i = 0; i < beliefs.count; i++) {
        const BelievedPage *believed = &beliefs.pages[i];
        if (bits_meet(&believed->lows, &changed->pages[believed->aspect][believed->page]))
            return true;
    }
    return false;
}
