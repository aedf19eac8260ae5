#include "timing/explore.h"

#include <string.h>

#include "timing/assume.h"
#include "timing/call.h"
#include "timing/entry.h"
#include "timing/loop.h"
#include "timing/merge.h"
#include "timing/pad.h"
#include "timing/queue.h"
#include "timing/step.h"
#include "timing/survey.h"

// For how many steps one case is kept apart, and all the cases of one value together.
enum { CASE_LIFE = 1500, ALL_CASES_LIFE = 48000 };

static State *new_state(Analysis *flow) {
    State *state = flow->spare ? flow->spare : NEW(flow->arena, State);
    flow->spare = state->next_spare;
    return state;
}

State *explore_copy(Analysis *flow, const State *state) {
    State *copy = memcpy(new_state(flow), state, offsetof(State, loops));
    memcpy(copy->loops, state->loops, state->loop_count * sizeof(ActiveLoop));
    memcpy(copy->call_stack, state->call_stack, state->calls * sizeof(Call));
    memcpy(copy->stack, state->stack, state->stacked * sizeof(Byte));
    memcpy(copy->tracked, state->tracked, state->tracked_count * sizeof(Tracked));
    copy->is_new_copy = true;
    return copy;
}

void explore_drop(Analysis *flow, State *state) {
    state->next_spare = flow->spare;
    flow->spare = state;
}

void explore_record(Analysis *flow, const State *state, Outcome cost) {
    Spot *spot = &flow->spots[state->place];
    if (flow->tier == TIER_QUESTION || (flow->tier != TIER_LIVE && spot->marks & MARK_LIVE))
        return;
    spot->min = (uint16_t)(spot->max ? MIN(spot->min, cost.min) : cost.min);
    spot->max = (uint16_t)MAX(spot->max, cost.max);
    spot->causes |= cost.causes;
    spot->phases |= (uint8_t)(1U << state->phase);
}

void explore_add_edge(Analysis *flow, State *state, uint32_t node, Outcome cost, unsigned flags) {
    Node *from = &flow->nodes.items[node];
    if (state) {
        flags |= state->flags[FLAG_I] == MAY_BE_CLEAR ? EDGE_INTERRUPTIBLE : 0U;
        state->phase = cost.phase;
        state->edges = flow->edges.count;
        state->came_back = flags & EDGE_BACK;
    }
    Edge edge = {.from = node,
                 .next_out = from->first_out,
                 .min = cost.min,
                 .max = cost.max,
                 .flags = (uint8_t)flags,
                 .causes = cost.causes};
    from->first_out = node ? flow->edges.count : 0;
    PUSH(flow->arena, flow->edges, edge);
}

void explore_arrive(Analysis *flow, State *state, Place place, uint32_t rank) {
    Place previous = state->place;
    bool is_entry = !flow->edges.items[state->edges].from;
    bool ends = !is_entry &&
                (flow->tier == TIER_ISOLATED ||
                 (flow->tier == TIER_DEAD && !state->calls && is_marked(flow, place, MARK_LIVE)));
    state->place = place;
    state->previous = previous;
    entry_note_certain(state);
    if (ends ||
        (flow->layout->assumptions.count && !assume_on_arrival(flow, state, previous, rank))) {
        flow->edges.items[state->edges].flags &= (uint8_t)~EDGE_RETURN;
        explore_drop(flow, state);
        return;
    }
    // A path that jumps back waits at the loop's end for the other paths of the same trip.
    state->order = state->came_back ? flow->spots[place].loop_end * 4 - 2
                                    : layout_address(flow->layout, place) * 4;
    if (state->case_life && !--state->case_life)
        state->case_tag = 0;
    queue_add(flow, state);
}

static uint32_t add_node(Analysis *flow, const State *state) {
    Spot *spot = &flow->spots[state->place];
    uint32_t node = flow->nodes.count;
    PUSH(flow->arena, flow->nodes,
         (Node){.place = state->place, .next_here = spot->newest_node, .calls = state->calls});
    spot->first_node = spot->newest_node ? spot->first_node : node;
    spot->newest_node = node;
    if (flow->tier == TIER_LIVE) {
        bool has_caller = state->stacked || state->calls || state->entry & HAS_CALLER;
        spot->marks |= MARK_LIVE | (has_caller ? MARK_HAS_CALLER : 0U);
        spot->departures |= (uint8_t)entry_departures(state);
    }
    merge_edges(flow, &LAST(flow->nodes).first_in, state->edges, node);
    flow->steps++;
    return node;
}

int explore_register_to_split(const Analysis *flow, const State *state) {
    for (int reg = 0; reg < REGISTER_COUNT && is_marked(flow, state->place, ANY_SPLIT); reg++)
        if (is_marked(flow, state->place, (unsigned)MARK_SPLIT << reg) &&
            state->registers[reg].set > ANY_BYTE && allowance(flow))
            return reg;
    return -1;
}

static void run_cases(Analysis *flow, State *state, uint32_t node) {
    int reg = explore_register_to_split(flow, state);
    if (reg < 0) {
        step(flow, state, node);
        return;
    }
    uint32_t cases = set_info(&flow->sets, state->registers[reg].set)->count;
    uint32_t life = MIN(CASE_LIFE * cases, ALL_CASES_LIFE) / cases;
    EACH_BYTE (value, &flow->sets, state->registers[reg].set) {
        State *one = explore_copy(flow, state);
        one->registers[reg] = (Byte){(Set)value, 0};
        one->case_tag = value + 1;
        one->case_life = life;
        one->forked = true;

        flow->steps++;
        step(flow, one, node);
    }
    explore_drop(flow, state);
}

// With the budget spent, code that has been followed before is followed just once more, as an
// entry. The further past it the search is, the fewer the exceptions.
static bool is_left_to_entry(Analysis *flow, const State *state, const Cell *cell) {
    if (allowance(flow) || flow->tier != TIER_LIVE || !cell || !cell->is_labelled ||
        cell->kind != CELL_OPCODE || !is_marked(flow, state->place, MARK_LIVE) ||
        state->came_back || state_is_in_open_call(state) || !flow->edges.items[state->edges].from)
        return false;
    bool is_first_entry_here = flow->spots[state->place].newest_node >= flow->entry_node;
    unsigned quarters =
        is_first_entry_here || entry_departures(state) & ~(state->entry | flow->returned) ? 6
        : state->calls                                                                    ? 5
                                                                                          : 4;
    unsigned frame = state->calls ? state->call_stack[state->calls - 1].stacked : 0;
    return flow->steps >= flow->budget / 4 * quarters && state->stacked <= frame &&
           survey_returns_plainly(flow, state->place);
}

static void run(Analysis *flow, State *state) {
    const Cell *cell = layout_cell(flow->layout, state->place);
    bool is_head = flow->spots[state->place].loop_end;
    if (is_left_to_entry(flow, state, cell)) {
        entry_request(flow, state, state->place);
        flow->economised = true;
        call_lose_path(flow, state, add_node(flow, state), (Outcome){0});
        return;
    }
    if (is_head)
        loop_start_trip(flow, state);
    if ((is_head || (cell && cell->is_labelled)) && merge_rejoin(flow, state))
        return;
    uint32_t node = add_node(flow, state), skipped = is_head ? loop_skip_trips(flow, state) : 0;
    if (skipped) {
        explore_add_edge(flow, state, node, (Outcome){skipped, skipped, state->phase, 0},
                         EDGE_SKIP);
        node = add_node(flow, state);
    }
    if (flow->tier == TIER_QUESTION && state->place == flow->search.stop_at &&
        !(flow->search.stops_outside_calls && state->calls)) {
        flow->has_arrived = true;
        explore_drop(flow, state);
    } else if (!is_marked(flow, state->place, MARK_PAD) || !pad_resize(flow, state, node)) {
        run_cases(flow, state, node);
    }
}

void explore_from(Analysis *flow, Place place, uint32_t rank, uint8_t phase, unsigned entry) {
    State *state = new_state(flow);
    state_reset(state, place);
    flow->entry_node = flow->nodes.count;
    bool is_handler = is_marked(flow, place, MARK_HANDLER | MARK_ENDS_WITH_RTI) &&
                      layout_cell(flow->layout, place)->kind == CELL_OPCODE;
    state->entry = (uint8_t)entry;
    entry_allow(state, entry | (is_handler ? IN_HANDLER : 0U));
    explore_add_edge(flow, state, 0, (Outcome){.phase = phase}, 0);
    flow->has_arrived = false;
    explore_arrive(flow, state, place, rank);
    while (queue_take_group(flow)) {
        merge_group(flow);
        flow->gave_up =
            flow->gave_up || (flow->steps > flow->most_steps && flow->tier != TIER_ISOLATED);
        bool is_over = (flow->gave_up && flow->tier != TIER_ISOLATED) ||
                       (flow->has_arrived && flow->search.wants_one_path);
        EACH (State *, each, flow->group)
            (is_over ? explore_drop : run)(flow, *each);
    }
}
