#include "timing/explore.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "timing/assume.h"
#include "timing/jump.h"
#include "timing/loop.h"
#include "timing/pad.h"
#include "timing/step.h"

enum { MOST_KEPT_APART = 8, MOST_CASES = 600, ANY_SPLIT = MARK_SPLIT * 7 };
// For how many steps one case is kept apart, and all the cases of one value together.
enum { CASE_LIFE = 1500, ALL_CASES_LIFE = 48000 };

// A state that has been met, by its 64-bit hash alone; the states themselves would fill memory.
typedef struct Seen {
    uint64_t hash;
    uint32_t node;
} Seen;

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

// Earlier code runs first, so that paths wait for each other where they join.
static int compare_order(const State *a, const State *b) {
    for (int i = 0;; i++) {
        uint32_t x = i < a->calls ? a->call_stack[i].address * 4U + 1 : a->order;
        uint32_t y = i < b->calls ? b->call_stack[i].address * 4U + 1 : b->order;
        if (x != y)
            return x < y ? -1 : 1;
        if (i >= a->calls || i >= b->calls)
            return (a->place > b->place) - (a->place < b->place);
    }
}

static void push_on_heap(Analysis *flow, State *state) {
    PUSH(flow->arena, flow->pending, state);
    State **heap = flow->pending.items;
    uint32_t at = flow->pending.count - 1;
    for (; at && compare_order(state, heap[(at - 1) / 2]) < 0; at = (at - 1) / 2)
        heap[at] = heap[(at - 1) / 2];
    heap[at] = state;
}

// In straight code a state goes on at once, so the first of all is kept off the heap.
static State *first_waiting(const Analysis *flow) {
    return flow->front ? flow->front : flow->pending.count ? flow->pending.items[0] : NULL;
}

static void queue(Analysis *flow, State *state) {
    State *first = first_waiting(flow);
    if (first && compare_order(state, first) >= 0) {
        push_on_heap(flow, state);
        return;
    }
    if (flow->front)
        push_on_heap(flow, flow->front);
    flow->front = state;
}

static State *dequeue(Analysis *flow) {
    State *front = flow->front;
    flow->front = NULL;
    if (front)
        return front;
    State **heap = flow->pending.items, *first = heap[0], *last = heap[--flow->pending.count];
    uint32_t at = 0;
    for (uint32_t child = 1; child < flow->pending.count; at = child, child = at * 2 + 1) {
        child += child + 1 < flow->pending.count && compare_order(heap[child + 1], heap[child]) < 0;
        if (compare_order(last, heap[child]) <= 0)
            break;
        heap[at] = heap[child];
    }
    heap[at] = last;
    return first;
}

void explore_arrive(Analysis *flow, State *state, Place place, uint32_t rank) {
    Place previous = state->place;
    bool is_entry = !flow->edges.items[state->edges].from;
    bool ends = !is_entry &&
                (flow->tier == TIER_ISOLATED ||
                 (flow->tier == TIER_DEAD && !state->calls && is_marked(flow, place, MARK_LIVE)));
    state->place = place;
    state->previous = previous;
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
    queue(flow, state);
}

static Seen *seen_slot(const Analysis *flow, uint64_t hash) {
    uint32_t at = (uint32_t)(hash >> 32) & (flow->seen_capacity - 1);
    while (flow->seen[at].hash && flow->seen[at].hash != hash)
        at = (at + 1) & (flow->seen_capacity - 1);
    return &flow->seen[at];
}

static void resize_seen(Analysis *flow, uint32_t capacity, bool keeps) {
    Seen *old = flow->seen;
    uint32_t old_capacity = keeps ? flow->seen_capacity : 0;
    flow->seen = memset(arena_resize(flow->arena, NULL, capacity * sizeof(Seen)), 0,
                        capacity * sizeof(Seen));
    flow->seen_capacity = capacity;
    for (uint32_t i = 0; i < old_capacity; i++)
        if (old[i].hash)
            *seen_slot(flow, old[i].hash) = old[i];
    arena_release(flow->arena, old);
}

void explore_forget_nodes(Analysis *flow) {
    flow->seen_count = 0;
    flow->hurried_instance = ++flow->instance;
    resize_seen(flow, 64, false);
}

// Puts the chain of edges that starts at `first` in front of the one at `*chain`.
static void chain_edges(Analysis *flow, uint32_t *chain, uint32_t first, uint32_t node) {
    Edge *edge = &flow->edges.items[first];
    for (edge->to = node; edge->next_in; edge->to = node)
        edge = &flow->edges.items[edge->next_in];
    edge->next_in = *chain;
    *chain = first;
}

static uint32_t add_node(Analysis *flow, const State *state) {
    Spot *spot = &flow->spots[state->place];
    uint32_t node = flow->nodes.count;
    PUSH(flow->arena, flow->nodes,
         (Node){.place = state->place, .next_here = spot->newest_node, .calls = state->calls});
    spot->first_node = spot->newest_node ? spot->first_node : node;
    spot->newest_node = node;
    spot->marks |= flow->tier == TIER_LIVE ? MARK_LIVE : 0U;
    chain_edges(flow, &LAST(flow->nodes).first_in, state->edges, node);
    flow->steps++;
    return node;
}

// Whether the only way on from `node` is the one that has brought `state` back to it.
static bool is_trapped(const Analysis *flow, const State *state, uint32_t node) {
    for (;;) {
        uint32_t index = flow->nodes.items[node].first_out;
        const Edge *edge = &flow->edges.items[index];
        if (!index || edge->next_out)
            return false;
        if (edge->to <= node)
            return index == state->edges;
        node = edge->to;
    }
}

// If this very state has been here before, its future is already in the graph.
static bool rejoin(Analysis *flow, State *state) {
    if (flow->seen_count * 2 >= flow->seen_capacity)
        resize_seen(flow, flow->seen_capacity * 2, true);
    uint64_t hash = state_hash(state, state_shape(state));
    Seen *seen = seen_slot(flow, hash);
    if (!seen->hash) {
        *seen = (Seen){hash, flow->nodes.count};
        flow->seen_count++;
        return false;
    }
    if (state->came_back && state->tracked_count && loop_could_end(state) &&
        is_trapped(flow, state, seen->node)) {
        // A loop that could never end by itself is waiting for an interrupt to change memory.
        state_untrack_all(state);
        return rejoin(flow, state);
    }
    chain_edges(flow, &flow->nodes.items[seen->node].first_in, state->edges, seen->node);
    explore_drop(flow, state);
    return true;
}

static int register_to_split(const Analysis *flow, const State *state) {
    for (int reg = 0; reg < REGISTER_COUNT && is_marked(flow, state->place, ANY_SPLIT); reg++)
        if (is_marked(flow, state->place, (unsigned)MARK_SPLIT << reg) &&
            state->registers[reg].set > ANY_BYTE && allowance(flow))
            return reg;
    return -1;
}

static void run_cases(Analysis *flow, State *state, uint32_t node) {
    int reg = register_to_split(flow, state);
    if (reg < 0) {
        step(flow, state, node);
        return;
    }
    uint32_t life =
        MIN(CASE_LIFE, ALL_CASES_LIFE / set_info(&flow->sets, state->registers[reg].set)->count);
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

void explore_leave_to_entry(Analysis *flow, const State *state, Place place) {
    Spot *spot = &flow->spots[place];
    if (state->flags[FLAG_D] != MAY_BE_CLEAR && !(spot->marks & MARK_MAY_BE_DECIMAL))
        spot->marks = (spot->marks | MARK_MAY_BE_DECIMAL) & ~(unsigned)MARK_ENTERED;
    spot->marks |= MARK_WANTS_ENTRY;
    flow->economised = true;
}

// With the budget spent, code that has been followed before is followed just once more, as an
// entry.
static bool is_left_to_entry(const Analysis *flow, const State *state, const Cell *cell) {
    return !allowance(flow) && flow->tier == TIER_LIVE && cell && cell->is_labelled &&
           cell->kind == CELL_OPCODE && is_marked(flow, state->place, MARK_LIVE) &&
           !state->came_back && (!state->calls || flow->steps > flow->budget + flow->budget / 4) &&
           flow->edges.items[state->edges].from && state->acccon == 1 && !state->in_handler &&
           flow->spots[state->place].newest_node < flow->entry_node;
}

static void run(Analysis *flow, State *state) {
    const Cell *cell = layout_cell(flow->layout, state->place);
    bool is_head = flow->spots[state->place].loop_end;
    if (is_left_to_entry(flow, state, cell)) {
        explore_leave_to_entry(flow, state, state->place);
        jump_lose(flow, state, add_node(flow, state), (Outcome){0});
        return;
    }
    if (is_head)
        loop_start_trip(flow, state);
    if ((is_head || (cell && cell->is_labelled)) && rejoin(flow, state))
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

static int compare_states(const void *left, const void *right) {
    const State *a = *(State *const *)left, *b = *(State *const *)right;
    if (a->group != b->group)
        return a->group < b->group ? -1 : 1;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a->edges > b->edges) - (a->edges < b->edges);
}

// States that were kept apart at the last instruction seldom become equal at this one.
static bool moves_in_step(const Analysis *flow) {
    bool in_step = allowance(flow) && !is_marked(flow, flow->group.items[0]->place, ANY_SPLIT);
    EACH (State *, each, flow->group) {
        in_step =
            in_step && !(*each)->is_new_copy && (*each)->previous == flow->group.items[0]->previous;
        (*each)->is_new_copy = false;
    }
    return in_step;
}

// Equal states become one, and so do those past the few that are worth keeping apart.
static void merge_group(Analysis *flow) {
    State **states = flow->group.items;
    uint32_t kept = 0, in_group = 0, most = allowance(flow) ? MOST_KEPT_APART : 1;
    EACH (State *, each, flow->group) {
        State *state = *each;
        bool keeps_case = flow->group.count <= MOST_CASES && allowance(flow) &&
                          register_to_split(flow, state) < 0;
        uint64_t shape = state_shape(state);
        state->group =
            hash_mix(shape, (uint64_t)(keeps_case ? state->case_tag : 0) << 8 | state->stacked);
        state->hash = state_hash(state, shape);
    }
    qsort(states, flow->group.count, sizeof(State *), compare_states);
    for (uint32_t i = 0; i < flow->group.count; i++) {
        State *last = kept ? states[kept - 1] : NULL, *state = states[i];
        in_group = last && last->group == state->group ? in_group : 0;
        if (!last || !in_group || (last->hash != state->hash && in_group < most)) {
            states[kept++] = state;
            in_group++;
            continue;
        }
        bool forked = last->forked && state->forked;
        if (last->hash != state->hash)
            forked = true;
        state_join(&flow->sets, last, state, false);
        last->forked = forked;
        chain_edges(flow, &last->edges, state->edges, 0);
        explore_drop(flow, state);
    }
    flow->group.count = kept;
}

void explore_from(Analysis *flow, Place place, uint32_t rank, uint8_t phase) {
    State *state = new_state(flow);
    state_reset(state, place);
    flow->entry_node = flow->nodes.count;
    state->in_handler = is_marked(flow, place, MARK_HANDLER) &&
                        layout_cell(flow->layout, place)->kind == CELL_OPCODE;
    if (state->in_handler)
        state->flags[FLAG_I] = MAY_BE_SET;
    if (flow->tier == TIER_ISOLATED || is_marked(flow, place, MARK_MAY_BE_DECIMAL))
        state->flags[FLAG_D] = EITHER;
    explore_add_edge(flow, state, 0, (Outcome){.phase = phase}, 0);
    flow->has_arrived = false;
    explore_arrive(flow, state, place, rank);
    while (first_waiting(flow)) {
        flow->group.count = 0;
        do
            PUSH(flow->arena, flow->group, dequeue(flow));
        while (flow->pending.count && !compare_order(flow->pending.items[0], flow->group.items[0]));
        if (flow->group.count > 1 && !moves_in_step(flow))
            merge_group(flow);
        flow->gave_up =
            flow->gave_up || (flow->steps > flow->most_steps && flow->tier != TIER_ISOLATED);
        bool is_over = (flow->gave_up && flow->tier != TIER_ISOLATED) ||
                       (flow->has_arrived && flow->search.wants_one_path);
        EACH (State *, each, flow->group)
            (is_over ? explore_drop : run)(flow, *each);
    }
}
