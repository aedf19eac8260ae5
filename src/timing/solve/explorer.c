#include "timing/solve/explorer.h"

// At one vertex. Past these, states are joined whatever their shapes.
enum { MOST_SHAPES = 6, MOST_BEAMS = 96, MOST_CASES = 600 };
enum { SMALL_LOOP = 200 };     // in vertices
enum { STATES_PER_STEP = 32 }; // to pass over this many in a list is a step's work

Checkpoint explorer_checkpoint(const Explorer *x) {
    const Graph *graph = x->graph;
    const Record *record = &x->look->record;
    return (Checkpoint){graph->nodes.count,   graph->edges.count,         graph->summaries.count,
                        graph->runs.count,    graph->device_writes.count, record->stores.count,
                        record->events.count, record->cuts.count,         record->traits};
}

void explorer_take_back(Explorer *x, const Checkpoint *checkpoint) {
    Graph *graph = x->graph;
    Record *record = &x->look->record;
    graph->nodes.count = checkpoint->nodes;
    graph->edges.count = checkpoint->edges;
    graph->summaries.count = checkpoint->summaries;
    graph->runs.count = checkpoint->runs;
    graph->device_writes.count = checkpoint->device_writes;
    record->stores.count = checkpoint->stores;
    record->events.count = checkpoint->events;
    record->cuts.count = checkpoint->cuts;
    // The trial has steered the search, so a hopeful look may go another way.
    bool has_doubts = record->traits.has_doubts;
    record->traits = checkpoint->traits;
    record->traits.has_doubts = has_doubts;
}

uint32_t explorer_add_gate(Explorer *x, State *state, NodeKind kind, Place place, uint32_t detail) {
    uint32_t node = explorer_add_node(x, state, kind, place, detail);
    explorer_add_edge(x, state, (Time){0}, 0);
    return node;
}

uint32_t explorer_fork(Explorer *x, State *state, uint32_t ways) {
    if (ways == 1)
        return state->trail.edges;
    explorer_add_node(x, state, NODE_GATE, explorer_vertex(x)->place, 0);
    state->trail.is_certain = false;
    for (uint32_t i = 0; i < ways; i++)
        explorer_add_edge(x, state, (Time){0}, 0);
    return x->graph->edges.count - ways;
}

Place explorer_place_before(const Explorer *x) {
    const Edge *edge = &x->graph->edges.items[LAST(x->graph->nodes).parent];
    const Node *before = &x->graph->nodes.items[edge->from];
    return before->kind == NODE_INSET
               ? x->solver->looks.items[before->detail]->exits.items[edge->exit].from
               : before->place;
}

bool explorer_keeps_phase(const Explorer *x, uint32_t first) {
    const Node *start = &x->graph->nodes.items[first];
    for (const Node *node = start; node <= &LAST(x->graph->nodes); node++) {
        const Traits *traits =
            node->kind == NODE_CALL ? &x->solver->looks.items[node->detail]->record.traits : NULL;
        if ((node->flags ^ start->flags) & (NODE_INTERRUPTIBLE | NODE_UNSTATED) ||
            node->flags & NODE_FORGETS_PHASE ||
            (node->kind == NODE_GATE && node->detail == RETURNS_HERE) ||
            (node->kind == NODE_INSET && !x->solver->looks.items[node->detail]->keeps_phase) ||
            (traits && (traits->forgets_memory || traits->lets_interrupts)))
            return false;
    }
    return true;
}

void explorer_rely_on(Explorer *x, Look *look) {
    if (look->relied_on_by != x->number)
        PUSH(x->program->arena, x->look->record.reliances, (Reliance){look, look->version});
    look->relied_on_by = x->number;
    x->look->record.traits.has_doubts |= look->record.traits.has_doubts;
}

void explorer_begin(Explorer *x, Look *look) {
    Bench *bench = solver_bench(x->solver);
    look->graph = bench->graph;
    look->record = bench->record;
    look->progress = LOOK_OPEN;
    bench->graph = (Graph){0};
    bench->record = (Record){0};
    x->bench = bench;
    x->look = look;
    x->graph = &look->graph;
    x->number = ++x->solver->visits;
    x->stepper.record = &look->record;
    x->stepper.believed = &bench->believed;
    PUSH(x->program->arena, look->graph.edges, (Edge){.flags = EDGE_OPEN});
}

static void clear_bench(Explorer *x) {
    Arena *arena = x->program->arena;
    Graph *graph = x->graph;
    Record *record = &x->look->record;
    // Nothing comes of a probe but its exits.
    if (x->stepper.is_probing)
        explorer_take_back(x, &(Checkpoint){.traits = record->traits});
    EACH (Exit, exit, x->look->exits)
        state_trim(x->domain, exit->state);
    DETACH(arena, graph->nodes, x->bench->graph.nodes);
    DETACH(arena, graph->edges, x->bench->graph.edges);
    DETACH(arena, graph->summaries, x->bench->graph.summaries);
    DETACH(arena, graph->runs, x->bench->graph.runs);
    DETACH(arena, record->stores, x->bench->record.stores);
    DETACH(arena, record->events, x->bench->record.events);
    DETACH(arena, record->cuts, x->bench->record.cuts);
    DETACH(arena, record->inputs, x->bench->record.inputs);
}

static void list_used_looks(Explorer *x) {
    Look *look = x->look;
    uint32_t visit = ++x->solver->visits;
    look->full_node_count = x->graph->nodes.count;
    EACH (const Node, node, x->graph->nodes) {
        if (node->kind != NODE_CALL && node->kind != NODE_INSET)
            continue;
        Look *used = x->solver->looks.items[node->detail];
        if (node->kind == NODE_INSET)
            look->full_node_count +=
                (node->way_in ? 0 : used->full_node_count - used->exits.count) - 1;
        else if (look_names_calls(look))
            look_add_call(x->program, look, used, node->place);
        if (used->listed_by == visit)
            continue;
        used->listed_by = visit;
        look->wants_hopes |= used->wants_hopes;
        if (node->kind == NODE_INSET)
            PUSH(x->program->arena, look->insets, used);
        else
            PUSH(x->program->arena, look->callees, used);
    }
}

void explorer_finish(Explorer *x) {
    Look *look = x->look;
    list_used_looks(x);
    look_summarise(x->program, look);
    EACH (const Summary, summary, look->graph.summaries)
        look->wants_hopes |= summary->all_trips.max == UNBOUNDED;
    for (uint32_t i = 0; i < look->graph.edges.count && !look->wants_hopes; i++)
        look->wants_hopes = look->graph.edges.items[i].time.max == UNBOUNDED;
    clear_bench(x);
    look->progress = LOOK_MADE;
}

void explorer_count_work(Explorer *x, uint32_t outcomes) {
    explorer_add_work(x, outcomes > 2 ? outcomes - 2 : 0);
}

void explorer_absorb(Explorer *x, State *into, State *state) {
    uint32_t *link = &state->trail.edges;
    while (*link)
        link = &x->graph->edges.items[*link].to;
    *link = into->trail.edges;
    into->trail.edges = state->trail.edges;
    state_join(x->domain, into, state);
    state->next = NULL;
    state_free(x->domain, state);
}

// Two phases are worth following apart only where a count could come out exact.
static bool are_alike(const Explorer *x, const State *a, const State *b) {
    if (shapes_are_equal(&a->shape, &b->shape))
        return true;
    Shape shape = b->shape;
    shape.phase = a->shape.phase;
    // A known beam is of no use beside an unknown one.
    shape.beam = shape.beam && a->shape.beam ? shape.beam : a->shape.beam;
    shape.demands = b->shape.beam && a->shape.beam ? shape.demands : a->shape.demands;
    return shapes_are_equal(&a->shape, &shape) &&
           (a->shape.phase == b->shape.phase ||
            (!explorer_is_timed(x, a) && !explorer_is_timed(x, b) &&
             (!x->scope->outer || x->scope->loop->end - x->scope->loop->head > SMALL_LOOP ||
              a->shape.phase == UNKNOWN_PHASE || b->shape.phase == UNKNOWN_PHASE ||
              interrupts_may_be(&x->stepper, a, INTERRUPTS_ON))));
}

void explorer_merge(Explorer *x, State **list, State *state) {
    State *fallback = NULL;
    unsigned shapes = 0, cases = 0;
    for (; *list && (!fallback || cases < MOST_CASES); list = &(*list)->next) {
        State *other = *list;
        cases++;
        if (other->trail.bound_for != state->trail.bound_for && cases % STATES_PER_STEP == 0)
            explorer_add_work(x, 1);
        if (other->trail.bound_for != state->trail.bound_for ||
            other->shape.leaving != state->shape.leaving ||
            other->shape.target_bias != state->shape.target_bias ||
            (state->shape.leaving == LEAVING_TO_TARGET && other->shape.depth != state->shape.depth))
            continue;
        if (other->shape.case_tag == state->shape.case_tag && are_alike(x, other, state)) {
            explorer_absorb(x, other, state);
            return;
        }
        fallback = other;
        shapes += other->shape.case_tag == state->shape.case_tag;
    }
    if (fallback &&
        (shapes >= (state->shape.beam ? MOST_BEAMS : MOST_SHAPES) || cases >= MOST_CASES)) {
        explorer_absorb(x, fallback, state);
        return;
    }
    state->next = NULL;
    *list = state;
}

void explorer_send(Explorer *x, State *state, uint32_t vertex) {
    const Loop *loop = x->scope->loop;
    bool is_back = vertex == loop->head && x->scope->outer;
    if (vertex > state->trail.case_last || (is_back && vertex <= state->trail.case_first))
        state->shape.case_tag = 0;
    state->trail.bound_for = vertex;
    if (is_back) {
        explorer_merge(x, &x->scope->backs, state);
    } else if (!loop_holds(loop, vertex)) {
        explorer_merge(x, &x->scope->exits, state);
    } else {
        explorer_merge(x, &x->waiting[vertex], state);
        explorer_put(x, vertex, x->waiting[vertex]);
    }
}

void explorer_send_on(Explorer *x, State *list) {
    while (list) {
        State *state = list;
        list = state->next;
        state->next = NULL;
        explorer_send(x, state, state->trail.bound_for);
    }
}

void explorer_put(Explorer *x, uint32_t vertex, State *list) {
    x->waiting[vertex] = list;
    x->is_waiting[vertex / 64] |= (uint64_t)1 << vertex % 64;
}

State *explorer_take(Explorer *x, uint32_t vertex) {
    State *list = x->waiting[vertex];
    x->waiting[vertex] = NULL;
    x->is_waiting[vertex / 64] &= ~((uint64_t)1 << vertex % 64);
    return list;
}
