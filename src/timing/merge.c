#include "timing/merge.h"

#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "timing/explore.h"
#include "timing/loop.h"

enum { MOST_KEPT_APART = 8, MOST_CASES = 600 };

// A state that has been met, by its 64-bit hash alone; the states themselves would fill memory.
typedef struct Seen {
    uint64_t hash;
    uint32_t node;
} Seen;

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

void merge_forget_nodes(Analysis *flow) {
    flow->seen_count = 0;
    flow->hurried_instance = ++flow->instance;
    resize_seen(flow, 64, false);
}

void merge_edges(Analysis *flow, uint32_t *chain, uint32_t first, uint32_t node) {
    Edge *edge = &flow->edges.items[first];
    for (edge->to = node; edge->next_in; edge->to = node)
        edge = &flow->edges.items[edge->next_in];
    edge->next_in = *chain;
    *chain = first;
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

bool merge_rejoin(Analysis *flow, State *state) {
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
        return merge_rejoin(flow, state);
    }
    merge_edges(flow, &flow->nodes.items[seen->node].first_in, state->edges, seen->node);
    explore_drop(flow, state);
    return true;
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

void merge_group(Analysis *flow) {
    if (flow->group.count == 1 || moves_in_step(flow))
        return;
    State **states = flow->group.items;
    uint32_t kept = 0, in_group = 0, most = allowance(flow) ? MOST_KEPT_APART : 1;
    EACH (State *, each, flow->group) {
        State *state = *each;
        bool keeps_case = flow->group.count <= MOST_CASES && allowance(flow) &&
                          explore_register_to_split(flow, state) < 0;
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
        merge_edges(flow, &last->edges, state->edges, 0);
        explore_drop(flow, state);
    }
    flow->group.count = kept;
}
