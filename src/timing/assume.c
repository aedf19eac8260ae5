#include "timing/assume.h"

#include "timing/entry.h"
#include "timing/memory.h"

// Paths that the analysis only guesses at may be ruled out. A path that is certain may not.
static bool judge(const Analysis *flow, const State *state, Assumption *given, bool holds,
                  unsigned low, unsigned high) {
    if (flow->tier != TIER_LIVE)
        return holds;
    given->met = given->met || holds;
    if (!holds && !given->certainly_refuted) {
        given->refuted = true;
        given->certainly_refuted = !state->forked;
        given->found_low = low;
        given->found_high = high;
    }
    return holds;
}

static bool narrow(Analysis *flow, const State *state, Assumption *given, Byte *byte, unsigned low,
                   unsigned high) {
    SetInfo before = *set_info(&flow->sets, byte->set);
    Set left = set_intersect(&flow->sets, byte->set, set_range(&flow->sets, low, high));
    if (left != byte->set)
        *byte = (Byte){left, given->subject <= ABOUT_Y ? state->place << 2 | given->subject : 0};
    return judge(flow, state, given, left != NO_BYTE, before.min, before.max);
}

static bool narrow_memory(Analysis *flow, State *state, Assumption *given, unsigned offset,
                          unsigned low, unsigned high) {
    unsigned address = (given->about.address + (unsigned)given->about.offset + offset) & 0xFFFF;
    Place place = layout_seen_from(flow->layout, state->place, address, &given->about);
    Byte byte = memory_read_place(flow, state, place);
    if (!narrow(flow, state, given, &byte, low, high))
        return false;
    flow->spots[place].marks |= MARK_TRACKED;
    state_track(state, place, byte);
    return true;
}

static bool assume_pointer(Analysis *flow, State *state, Assumption *given) {
    bool one_page = given->low >> 8 == given->high >> 8;
    return narrow_memory(flow, state, given, 1, given->low >> 8, given->high >> 8) &&
           (!one_page ||
            narrow_memory(flow, state, given, 0, given->low & 0xFF, given->high & 0xFF));
}

static bool count_trip(Analysis *flow, State *state, Assumption *given) {
    uint32_t index = (uint32_t)(given - flow->layout->assumptions.items) + 1;
    int slot = 0;
    while (slot < MOST_COUNTED && state->trips[slot].assumption != index)
        slot++;
    if (state->came_back)
        return slot == MOST_COUNTED ||
               judge(flow, state, given, ++state->trips[slot].count <= given->high, given->high + 1,
                     given->high + 1);
    for (int free = 0; slot == MOST_COUNTED; free++)
        slot = free == MOST_COUNTED - 1 || !state->trips[free].assumption ? free : slot;
    state->trips[slot].assumption = index;
    state->trips[slot].count = 1;
    return true;
}

static bool leave_counted_loops(Analysis *flow, State *state, Place previous) {
    for (int slot = 0; slot < MOST_COUNTED; slot++) {
        if (!state->trips[slot].assumption)
            continue;
        Assumption *given = &flow->layout->assumptions.items[state->trips[slot].assumption - 1];
        uint32_t end = flow->spots[given->place].loop_end, count = state->trips[slot].count;
        unsigned from = layout_address(flow->layout, previous);
        if (layout_address(flow->layout, state->place) != end || from < given->address ||
            from >= end || is_marked(flow, state->place, MARK_CALLED))
            continue;
        state->trips[slot].assumption = state->trips[slot].count = 0;
        if (!judge(flow, state, given, count >= given->low, count, count))
            return false;
    }
    return true;
}

static bool apply(Analysis *flow, State *state, Assumption *given) {
    switch (given->subject) {
    case ABOUT_A:
    case ABOUT_X:
    case ABOUT_Y:
        return narrow(flow, state, given, &state->registers[given->subject], given->low,
                      given->high);
    case ABOUT_BYTE: return narrow_memory(flow, state, given, 0, given->low, given->high);
    case ABOUT_POINTER: return assume_pointer(flow, state, given);
    case ABOUT_PHASE: {
        unsigned phase = state->phase;
        state->phase = (uint8_t)(given->low == given->high ? given->low : phase);
        return judge(flow, state, given,
                     phase == UNKNOWN_PHASE || (phase >= given->low && phase <= given->high), phase,
                     phase);
    }
    case ABOUT_DECIMAL: {
        // Binary mode may be no more than the standing assumption, so this overrides it.
        bool holds = state->flags[FLAG_D] != MAY_BE_SET || given->high;
        if (state->flags[FLAG_D] != MAY_BE_SET)
            state->flags[FLAG_D] = (uint8_t)(truth_of(given->low) | truth_of(given->high));
        state->meant |= given->high ? MAY_BE_DECIMAL : 0;
        return judge(flow, state, given, holds, 1, 1);
    }
    case ABOUT_ACCCON:
        state->acccon = 0;
        for (unsigned value = given->low; value <= given->high; value++)
            state->acccon |= (uint8_t)(1U << (value / ACCCON_IFJ & 3));
        state->meant |= (uint8_t)(entry_departures(state) & MAY_HAVE_ACCCON_BITS);
        return true;
    case ABOUT_BEAM:
        flow->edges.items[state->edges].anchor =
            (uint32_t)(given - flow->layout->assumptions.items) + 1;
        return true;
    default: return true;
    }
}

bool assume_on_arrival(Analysis *flow, State *state, Place previous, uint32_t rank) {
    if (!leave_counted_loops(flow, state, previous))
        return false;
    bool any = false;
    EACH_ASSUMPTION(given, flow->layout, state->place) {
        if (given->subject == ABOUT_TRIPS ? !count_trip(flow, state, given)
                                          : given->rank >= rank && !apply(flow, state, given))
            return false;
        any = any || (given->rank >= rank && given->subject != ABOUT_TRIPS);
    }
    state->forked = state->forked && !any;
    return true;
}
