#include "timing/entry.h"

#include "timing/survey.h"

enum { USUAL_ACCCON = 1, ANY_ACCCON = 15 };

unsigned entry_departures(const State *state) {
    return (state->flags[FLAG_D] != MAY_BE_CLEAR ? MAY_BE_DECIMAL : 0U) |
           (state->acccon != USUAL_ACCCON ? MAY_HAVE_ACCCON_BITS : 0U) |
           (state->in_handler ? IN_HANDLER : 0U);
}

unsigned entry_possible_departures(const Analysis *flow) {
    return MAY_BE_DECIMAL | (flow->uses_acccon ? MAY_HAVE_ACCCON_BITS : 0U);
}

void entry_allow(State *state, unsigned departures) {
    if (departures & MAY_BE_DECIMAL)
        state->flags[FLAG_D] = EITHER;
    if (departures & MAY_HAVE_ACCCON_BITS)
        state->acccon = ANY_ACCCON;
    if (departures & IN_HANDLER && !state->in_handler) {
        state->in_handler = true;
        state->flags[FLAG_I] = MAY_BE_SET;
    }
    state->meant |= (uint8_t)(departures & (MAY_BE_DECIMAL | MAY_HAVE_ACCCON_BITS));
}

void entry_note_certain(State *state) {
    state->meant |= (uint8_t)((state->flags[FLAG_D] == MAY_BE_SET ? MAY_BE_DECIMAL : 0U) |
                              (state->acccon & USUAL_ACCCON ? 0U : MAY_HAVE_ACCCON_BITS));
}

static unsigned crossing(const State *state) {
    return entry_departures(state) & (state->meant | (unsigned)IN_HANDLER);
}

void entry_request(Analysis *flow, const State *state, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    if (!cell || cell->kind == CELL_FILL)
        return;
    flow->spots[place].entries_wanted |= (uint8_t)(1U << crossing(state));
    survey_note_jump(flow, state->place, place);
}

void entry_note_lost_jump(Analysis *flow, const State *state, bool is_call) {
    if (flow->tier != TIER_LIVE)
        return;
    flow->lost_entries |= (uint8_t)(1U << (crossing(state) & ~(unsigned)IN_HANDLER));
    // With nothing on the stack, a handler's jump is to the handler that it replaced.
    if (state->in_handler && (is_call || state->stacked) && !flow->handler_calls_unknown)
        flow->handler_calls_unknown = flow->learned = true;
}

void entry_note_rti(Analysis *flow, State *state) {
    state->entry &= (uint8_t)~HAS_CALLER;
    if (flow->tier == TIER_LIVE && !state->in_handler &&
        is_marked(flow, node_place(flow, flow->entry_node), MARK_ENTERED))
        learn(flow, node_place(flow, flow->entry_node), MARK_ENDS_WITH_RTI, MARK_ENTERED);
}

void entry_note_return(Analysis *flow, const State *state) {
    // A caller that passed a departure in keeps it anyway.
    unsigned own = crossing(state) & ~(state->entry | (unsigned)IN_HANDLER);
    if (flow->tier != TIER_LIVE || !(state->entry & HAS_CALLER) || !(own & ~flow->returned))
        return;
    flow->returned |= own;
    flow->learned = true;
}

void entry_resume(const Analysis *flow, State *state) {
    entry_allow(state, crossing(state) | flow->returned);
}
