#include "timing/solve/inset.h"

#include <string.h>

#include "timing/solve/inset_key.h"
#include "timing/solve/loop.h"
#include "timing/solve/tracking.h"

enum { MOST_TRACKED = 256 }; // more than this is generated code, which is seldom the same twice
enum { MOST_TRIES = 3 };     // to give an inset all that it needs

// The vertex that an exit leads to, as one of the successors of one of the loop's vertices.
typedef struct WayOut {
    uint32_t from, successor;
} WayOut;

typedef struct Inset {
    Look look;
    WayOut *ways_out; // by exit
    Time *times;      // by way in, and then exit
    // What following the loop has added to these fields of the explorer:
    uint64_t deadline, nest_deadline;
    const Flow *only_flow; // that it holds for; or NULL for any
    uint8_t closeness;     // LOOK_CLOSE, if it holds only in a close look
    bool is_shared;        // it is in the index, and may serve again
    struct Inset *next;    // with the same key
} Inset;

typedef struct InsetIndex {
    Catalogue keys;
    VECTOR(Inset *) firsts; // by key
    VECTOR(Needs *) needs;  // by pattern
    InsetKey key;           // of the inset that is wanted
} InsetIndex;

// Takes one with this key that has been thrown away, or else makes a new one.
static Inset *blank_inset(Explorer *x, uint32_t key) {
    for (Inset **link = &x->solver->insets->firsts.items[key]; *link; link = &(*link)->next) {
        Inset *inset = *link;
        if (inset->look.progress == LOOK_UNMADE) {
            *link = inset->next;
            return inset;
        }
    }
    Inset *inset = NEW(x->program->arena, Inset);
    inset->look = (Look){.index = x->solver->looks.count,
                         .flags = LOOK_INSET | (x->look->flags & (LOOK_HOPEFUL | LOOK_ASIDE))};
    PUSH(x->program->arena, x->solver->looks, &inset->look);
    return inset;
}

// Whether following the loop here and now would give the same.
static bool serves(Explorer *x, const Inset *inset) {
    if (inset->look.progress != LOOK_MADE || inset->look.checked_in != x->solver->facts.round ||
        (inset->only_flow && inset->only_flow != x->flow) || inset->closeness & ~x->look->flags)
        return false;
    unsigned haste = loop_haste(x);
    x->steps += inset->look.steps;
    x->nest_deadline += inset->nest_deadline;
    bool is_unhurried = loop_haste(x) == haste;
    x->steps -= inset->look.steps;
    x->nest_deadline -= inset->nest_deadline;
    return is_unhurried;
}

static WayOut find_way_out(const Flow *flow, const Loop *loop, uint32_t vertex) {
    for (uint32_t from = loop->head; vertex != NO_VERTEX && from < loop->end; from++)
        EACH_SUCCESSOR (next, flow, from)
            if (next->vertex == vertex)
                return (WayOut){from - loop->head, (uint32_t)(next - flow_successors(flow, from))};
    return (WayOut){NO_VERTEX, 0};
}

// A source before the loop is that of whichever state came first.
static void forget_outer_sources(const Domain *domain, const Loop *loop, State *state) {
    for (uint32_t i = 0; i < state_location_count(domain, state); i++) {
        Byte *byte = state_location(domain, state, i);
        if (!location_is_flag(domain, i) && !loop_lies_round(loop, byte->source / MOST_REGISTERS))
            byte->source = 0;
    }
}

static void add_exits(Explorer *own, Inset *inset, const Loop *loop, State *states) {
    inset->closeness = 0;
    while (states) {
        State *state = states;
        states = state->next;
        state->next = NULL;
        explorer_add_node(own, state, NODE_EXIT, 0, inset->look.exits.count);
        Place from = LAST(own->graph->nodes).place = explorer_place_before(own);
        forget_outer_sources(own->domain, loop, state);
        own->is_one_off |= state->shape.case_tag != 0;
        if (state->shape.leaving == LEAVING_TO_TARGET)
            inset->closeness = own->look->flags & LOOK_CLOSE;
        PUSH(own->program->arena, inset->look.exits, (Exit){.state = state, .from = from});
    }
}

static void measure_exits(Explorer *own, Inset *inset, const Loop *loop, uint32_t ways_in) {
    Arena *arena = own->program->arena;
    const Graph *graph = own->graph;
    uint32_t count = inset->look.exits.count;
    inset->ways_out = NEW_ARRAY(arena, WayOut, count);
    inset->times = NEW_ARRAY(arena, Time, (size_t)ways_in * count);
    for (uint32_t i = 0; i < count; i++)
        inset->ways_out[i] =
            find_way_out(own->flow, loop, inset->look.exits.items[i].state->trail.bound_for);
    Time *times = arena_resize(arena, NULL, graph->nodes.count * sizeof(Time));
    for (uint32_t way = 0; count && way < ways_in; way++) {
        graph_add_up(&own->domain->lists, graph, way, graph->nodes.count, times);
        memcpy(inset->times + (size_t)way * count, times + graph->nodes.count - way - count,
               count * sizeof(Time));
    }
    arena_release(arena, times);
}

// It goes on from the work that `x` has done, so that the allowances are as they would be there.
static Explorer start_exploring(Explorer *x, Inset *inset, Scope *around,
                                const Entrance *entrance) {
    Look *look = &inset->look;
    Explorer own = *x;
    explorer_begin(&own, look);
    look->routine = x->look->routine;
    look->flags |= x->look->flags & LOOK_CLOSE;
    look->record.traits.lowest_slot = x->look->record.traits.lowest_slot < 0 ? -1 : 0;
    look->record.lowest_read = INT16_MAX;
    look->record.extra_work = x->look->record.extra_work;
    *around = (Scope){.loop = x->scope->loop, .outer = x->scope->outer};
    own.scope = around;
    own.is_one_off = own.needs_own_flow = false;
    own.stepper.symbols = entrance->aliases.count;
    for (uint32_t i = 0; i < entrance->inside.count; i++) {
        State *state = state_copy(x->domain, entrance->inside.states[i]);
        uint32_t vertex = state->trail.bound_for;
        for (uint32_t k = 0; k < state->count && state->tracked[k].key < FIRST_STACK_KEY; k++)
            tracking_believe(&own.stepper, state->tracked[k].key);
        explorer_add_gate(&own, state, NODE_GATE, x->flow->vertices.items[vertex].place, 0);
        explorer_merge(&own, &own.waiting[vertex], state);
        explorer_put(&own, vertex, own.waiting[vertex]);
    }
    return own;
}

// Returns whether it may serve again.
static bool make(Explorer *x, Inset *inset, const Loop *loop, const Entrance *entrance) {
    Look *look = &inset->look;
    Scope around;
    unsigned haste = loop_haste(x);
    x->solver->open_insets++;
    Explorer own = start_exploring(x, inset, &around, entrance);
    add_exits(&own, inset, loop, loop_run(&own, loop));
    x->solver->open_insets--;
    measure_exits(&own, inset, loop, entrance->inside.count);
    look->flags &= (uint8_t)~LOOK_CLOSE;
    look->record.beliefs = footprint_take(x->program->arena, own.stepper.believed);
    look->record.extra_work -= x->look->record.extra_work;
    look->symbols = own.stepper.symbols - entrance->aliases.count;
    look->work = own.work - x->work;
    look->checked_in = x->solver->facts.round;
    look->keeps_phase = explorer_keeps_phase(&own, 0);
    explorer_finish(&own);
    look->steps = own.steps - x->steps;
    inset->nest_deadline = x->scope->outer ? own.nest_deadline - x->nest_deadline : 0;
    inset->deadline = own.deadline - x->deadline;
    inset->only_flow = own.needs_own_flow ? x->flow : NULL;
    x->outcomes = own.outcomes;
    x->cases = own.cases;
    x->is_rough = own.is_rough;
    x->outline_has_grown = own.outline_has_grown;
    x->is_one_off |= own.is_one_off;
    return !own.is_one_off && !explorer_has_overrun(&own) && loop_haste(&own) == haste;
}

static Inset *find_or_make(Explorer *x, const Loop *loop, const Entrance *entrance) {
    InsetIndex *index = x->solver->insets;
    inset_key_write(x, &index->key, loop, entrance);
    uint32_t *flags = index->key.items;
    if (*flags & LOOK_HOPEFUL) {
        *flags ^= LOOK_HOPEFUL;
        uint32_t proved = catalogue_find(&index->keys, index->key.items, index->key.count);
        for (Inset *inset = proved == NOT_CATALOGUED ? NULL : index->firsts.items[proved]; inset;
             inset = inset->next)
            if (!inset->look.record.traits.has_doubts && serves(x, inset))
                return inset;
        *flags ^= LOOK_HOPEFUL;
    }
    uint32_t key = catalogue_add(&index->keys, index->key.items, index->key.count);
    if (key == index->firsts.count)
        PUSH(x->program->arena, index->firsts, NULL);
    for (Inset *inset = index->firsts.items[key]; inset; inset = inset->next) {
        solver_check_inset(x->solver, &inset->look);
        if (serves(x, inset))
            return inset;
    }
    Inset *inset = blank_inset(x, key);
    inset->is_shared = make(x, inset, loop, entrance);
    if (inset->is_shared) {
        inset->next = index->firsts.items[key];
        index->firsts.items[key] = inset;
    }
    return inset;
}

// A probe that is given nothing finds most of what the loop needs, at little cost.
static void survey(Explorer *x, const Loop *loop, const Arrivals *outside, Needs *needs) {
    Explorer prober = *x;
    prober.stepper.is_probing = true;
    prober.deadline = UINT64_MAX / 2;
    Entrance entrance = entrance_make(x, outside, needs);
    const Look *look = &find_or_make(&prober, loop, &entrance)->look;
    x->outcomes = prober.outcomes;
    needs_learn(x, needs, look, outside);
    ranges_include(x->domain, &needs->keys, &look->record.inputs, FIRST_STACK_KEY);
    needs->is_surveyed = true;
    entrance_free(x, &entrance);
}

static void charge(Explorer *x, Inset *inset, const State *before) {
    const Record *done = &inset->look.record;
    Record *record = &x->look->record;
    explorer_rely_on(x, &inset->look);
    x->work += inset->look.work;
    x->steps += inset->look.steps;
    x->deadline += inset->deadline;
    x->nest_deadline += inset->nest_deadline;
    x->needs_own_flow |= inset->only_flow != NULL;
    record->extra_work += done->extra_work;
    record->code_stores += done->code_stores;
    record->computed_stores += done->computed_stores;
    record->lowest_read = MIN(record->lowest_read, done->lowest_read);
    record->has_waited |= done->has_waited;
    traits_include(&record->traits, &done->traits, before->trail.unwritten);
    EACH (const Range, input, done->inputs)
        if (input->last >= FIRST_STACK_KEY)
            stepper_note_input(&x->stepper, MAX(input->first, FIRST_STACK_KEY), input->last);
}

// Returns the first edge. Those to one exit are chained together.
static uint32_t add_nodes(Explorer *x, const Inset *inset, const Arrivals *outside) {
    uint32_t first_edge = x->graph->edges.count, exits = inset->look.exits.count;
    for (uint32_t way = 0; way < outside->count; way++) {
        State *state = outside->states[way];
        explorer_add_node(x, state, NODE_INSET,
                          x->flow->vertices.items[state->trail.bound_for].place, inset->look.index);
        LAST(x->graph->nodes).way_in = (uint16_t)way;
        for (uint32_t i = 0; i < exits; i++) {
            Edge *edge = explorer_add_edge(x, state, inset->times[way * exits + i], 0);
            edge->exit = (uint16_t)i;
            edge->to = way + 1 < outside->count ? state->trail.edges + exits : 0;
        }
    }
    return first_edge;
}

static void go_through(Explorer *x, const Loop *loop, Inset *inset, const Arrivals *outside,
                       const Entrance *entrance) {
    uint32_t first_edge = add_nodes(x, inset, outside);
    State *before = outside->states[0], *leaving = NULL;
    for (uint32_t i = 1; i < outside->count; i++) {
        state_join(x->domain, before, outside->states[i]);
        state_free(x->domain, outside->states[i]);
    }
    charge(x, inset, before);
    State *leftovers = inset_leftovers(x, before, entrance, &inset->look);
    for (uint32_t i = inset->look.exits.count; i--;) {
        State *state =
            inset_return(x, before, leftovers, entrance, inset->look.exits.items[i].state);
        WayOut way = inset->ways_out[i];
        if (!state)
            continue;
        state->trail.edges = first_edge + i;
        state->trail.bound_for =
            way.from == NO_VERTEX
                ? NO_VERTEX
                : flow_successors(x->flow, loop->head + way.from)[way.successor].vertex;
        state->next = leaving;
        leaving = state;
    }
    x->stepper.symbols += inset->look.symbols;
    state_free(x->domain, before);
    state_free(x->domain, leftovers);
    explorer_send_on(x, leaving);
}

// Where time is asked about, or cases are being kept apart, a loop is followed in place.
static bool find_arrivals(const Explorer *x, const Loop *loop, Arrivals *arrivals) {
    for (uint32_t vertex = loop->head;
         (vertex = explorer_next_waiting(x, vertex, loop->end)) < loop->end; vertex++) {
        for (State *state = x->waiting[vertex]; state; state = state->next) {
            if (arrivals->count == MOST_WAYS_IN || explorer_is_timed(x, state) ||
                state->count > MOST_TRACKED || state->shape.case_tag)
                return false;
            arrivals->states[arrivals->count++] = state;
        }
    }
    return true;
}

// Takes those whose stacks are like the first one's.
static Arrivals take_alike(Arrivals *all) {
    Arrivals alike = {.count = 0}, rest = {.count = 0};
    const Shape *first = &all->states[0]->shape;
    for (uint32_t i = 0; i < all->count; i++) {
        const Shape *shape = &all->states[i]->shape;
        Arrivals *into =
            shape->depth == first->depth && shape->stack_is_lost == first->stack_is_lost ? &alike
                                                                                         : &rest;
        into->states[into->count++] = all->states[i];
    }
    *all = rest;
    return alike;
}

static Needs *needs_of(Explorer *x, const Loop *loop) {
    Arena *arena = x->program->arena;
    if (!x->solver->insets) {
        x->solver->insets = NEW(arena, InsetIndex);
        x->solver->insets->keys.arena = arena;
    }
    InsetIndex *index = x->solver->insets;
    while (index->needs.count <= loop->pattern)
        PUSH(arena, index->needs, NEW(arena, Needs));
    return index->needs.items[loop->pattern];
}

static void follow_alike(Explorer *x, const Loop *loop, const Arrivals *outside) {
    const Vertex *head = &x->flow->vertices.items[loop->head];
    stepper_move(&x->stepper, head->place, head->host);
    Needs *needs = needs_of(x, loop);
    if (!needs->is_surveyed)
        survey(x, loop, outside, needs);
    bool is_last = false;
    for (int tries = 1; !is_last; tries++) {
        Entrance entrance = entrance_make(x, outside, needs);
        Inset *inset = find_or_make(x, loop, &entrance);
        is_last = !needs_learn(x, needs, &inset->look, outside) || tries == MOST_TRIES;
        if (is_last)
            go_through(x, loop, inset, outside, &entrance);
        entrance_free(x, &entrance);
        for (uint32_t i = 0; !inset->is_shared && i < inset->look.exits.count; i++) {
            state_free(x->domain, inset->look.exits.items[i].state);
            inset->look.exits.items[i].state = NULL;
        }
    }
}

bool inset_follow(Explorer *x, const Loop *loop) {
    Arrivals all = {.count = 0};
    if (!loop->pattern || x->look->routine->outline.stop_at != NO_PLACE ||
        explorer_has_overrun(x) || !find_arrivals(x, loop, &all))
        return false;
    for (uint32_t i = 0; i < all.count; i++) {
        State *state = all.states[i];
        explorer_take(x, state->trail.bound_for);
        state->next = NULL;
        if (state->trail.bound_for == loop->head)
            loop_forget_phase(x, state);
    }
    // States are dropped once the work has overrun, so no later inset may extend the deadline.
    while (all.count && !explorer_has_overrun(x)) {
        Arrivals alike = take_alike(&all);
        follow_alike(x, loop, &alike);
    }
    while (all.count)
        state_free(x->domain, all.states[--all.count]);
    return true;
}
