#include "timing/solve/record.h"

#include <string.h>

// An unrolled loop says the same few things on every trip.
enum { RECENT = 6 };

void traits_include(Traits *traits, const Traits *more, uint32_t unwritten) {
    traits->input_registers |= more->input_registers & unwritten;
    traits->lowest_slot = MIN(traits->lowest_slot, more->lowest_slot);
    traits->forgets_memory |= more->forgets_memory;
    traits->runs_unknown |= more->runs_unknown;
    traits->blurs_stack |= more->blurs_stack;
    traits->lets_interrupts |= more->lets_interrupts;
    traits->pages_memory |= more->pages_memory;
    traits->takes_cases |= more->takes_cases;
    traits->has_anchor |= more->has_anchor;
    traits->has_lost_jump |= more->has_lost_jump;
    traits->ends_interrupt |= more->ends_interrupt;
    traits->has_doubts |= more->has_doubts;
}

void record_store(Arena *arena, Record *record, const Store *store) {
    for (uint32_t i = record->stores.count; i && i + RECENT > record->stores.count; i--)
        if (record->stores.items[i - 1].by == store->by &&
            stores_are_equal(&record->stores.items[i - 1], store))
            return;
    PUSH(arena, record->stores, *store);
}

void record_event(Arena *arena, Record *record, Event event) {
    for (uint32_t i = record->events.count; i && i + RECENT > record->events.count; i--)
        if (memcmp(&record->events.items[i - 1], &event, sizeof event) == 0)
            return;
    PUSH(arena, record->events, event);
}

void record_free(Arena *arena, Record *record) {
    void *parts[] = {record->stores.items, record->events.items,    record->cuts.items,
                     record->inputs.items, record->reliances.items, record->beliefs.pages};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        arena_release(arena, parts[i]);
    *record = (Record){0};
}
