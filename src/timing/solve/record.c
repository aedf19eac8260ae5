#include "timing/solve/record.h"

#include <string.h>

// An unrolled loop says the same few things on every trip.
enum { RECENT = 6 };

static bool same_target(const Store *a, const Store *b) {
    return a->by == b->by && a->extent.pages == b->extent.pages &&
           a->extent.uncarried == b->extent.uncarried && a->extent.carried == b->extent.carried &&
           a->pointer_labels == b->pointer_labels && a->pointer_hints == b->pointer_hints &&
           a->aim == b->aim && a->is_vague == b->is_vague;
}

void record_store(Arena *arena, Record *record, const Store *store) {
    for (uint32_t i = record->stores.count; i && i + RECENT > record->stores.count; i--) {
        const Store *recent = &record->stores.items[i - 1];
        if (same_target(recent, store) && recent->value == store->value &&
            recent->value_labels == store->value_labels &&
            recent->value_hints == store->value_hints)
            return;
    }
    PUSH(arena, record->stores, *store);
}

void record_event(Arena *arena, Record *record, Event event) {
    for (uint32_t i = record->events.count; i && i + RECENT > record->events.count; i--)
        if (memcmp(&record->events.items[i - 1], &event, sizeof event) == 0)
            return;
    PUSH(arena, record->events, event);
}

void record_free(Arena *arena, Record *record) {
    void *parts[] = {record->stores.items, record->events.items, record->cuts.items,
                     record->inputs.items};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        arena_release(arena, parts[i]);
    *record = (Record){0};
}
