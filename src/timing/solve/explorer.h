// The search that makes one look. It takes the routine's vertices in order, so that all the states
// that can reach a vertex have been joined before it runs, and it builds the graph as it goes.
#pragma once

#include "timing/solve/solver.h"
#include "timing/solve/step.h"

// The loop whose trip is being followed; or the routine itself.
typedef struct Scope {
    const Loop *loop;
    uint32_t run; // among the graph's runs, plus 1; or 0
    State *backs; // those that have come round to its head again
    State *exits; // those that have left it, each bound for some vertex
    struct Scope *outer;
} Scope;

typedef struct Explorer {
    Solver *solver;
    Program *program;
    Domain *domain;
    Look *look;
    Graph *graph;
    Bench *bench;
    const Flow *flow;
    Stepper stepper;
    Outcomes outcomes;
    State **waiting;      // by vertex
    uint64_t *is_waiting; // a bit for each vertex
    Scope *scope;
    uint32_t number;               // no other search has it
    uint32_t vertex;               // in hand
    uint32_t cases;                // numbers the cases of splits
    int call_depth;                // of the stack, before the call in hand
    uint64_t work, deadline;       // with that of the close looks that it calls for
    uint64_t steps, nest_deadline; // its own
    bool outline_has_grown;        // so the look must be made again
    bool is_rough;                 // each loop is followed once, knowing nothing
    bool may_grow_outline;
    bool needs_own_flow; // what it has found would not be found in another routine with this loop
    bool is_one_off;     // or even in this one, next time
    // Follows the waiting states from one vertex up to another. Those hold loops, which need this.
    void (*follow)(struct Explorer *x, uint32_t first, uint32_t end);
} Explorer;

// How far the graph and the record had got, so that a trial can be taken back.
typedef struct Checkpoint {
    uint32_t nodes, edges, summaries, runs, device_writes;
    uint32_t stores, events, cuts;
    Traits traits;
} Checkpoint;

Checkpoint explorer_checkpoint(const Explorer *x);
void explorer_take_back(Explorer *x, const Checkpoint *checkpoint);

// Makes a node for the state's edges to lead to. The state is left with none.
static inline uint32_t explorer_add_node(Explorer *x, State *state, NodeKind kind, Place place,
                                         uint32_t detail) {
    Graph *graph = x->graph;
    const Stepper *s = &x->stepper;
    uint32_t index = graph->nodes.count, parent = state->trail.edges;
    for (uint32_t next = state->trail.edges; next;) {
        Edge *edge = &graph->edges.items[next];
        parent = MIN(parent, next);
        next = edge->to;
        edge->to = index;
        edge->flags &= (uint8_t)~EDGE_OPEN;
    }
    state->trail.edges = 0;
    unsigned flags = (interrupts_may_be(s, state, INTERRUPTS_ON) ? NODE_INTERRUPTIBLE : 0U) |
                     (interrupts_may_be(s, state, INTERRUPTS_UNSTATED) ? NODE_UNSTATED : 0U) |
                     (state->trail.is_certain ? NODE_CERTAIN : 0U);
    PUSH(x->program->arena, graph->nodes,
         (Node){.place = place,
                .first_edge = graph->edges.count,
                .parent = parent,
                .detail = detail,
                .kind = (uint8_t)kind,
                .flags = (uint8_t)flags,
                .phase = state->shape.phase,
                .demands = state->shape.demands,
                .beam = state->shape.beam});
    return index;
}

// Gives the state an edge from the latest node.
static inline Edge *explorer_add_edge(Explorer *x, State *state, Time time, unsigned flags) {
    Graph *graph = x->graph;
    if (interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))
        flags |= EDGE_INTERRUPTIBLE;
    state->trail.edges = graph->edges.count;
    PUSH(x->program->arena, graph->edges,
         (Edge){
             .from = graph->nodes.count - 1, .time = time, .flags = (uint8_t)(flags | EDGE_OPEN)});
    return &LAST(graph->edges);
}

// A node and an edge of no time.
uint32_t explorer_add_gate(Explorer *x, State *state, NodeKind kind, Place place, uint32_t detail);

// Makes so many ways on from the vertex in hand, as consecutive edges, and returns the first. Each
// copy of the state is then to be given one.
uint32_t explorer_fork(Explorer *x, State *state, uint32_t ways);

// Of the node before the latest, on the first path to that.
Place explorer_place_before(const Explorer *x);
// Whether only the passing of time changes the phase, from this node to the latest.
bool explorer_keeps_phase(const Explorer *x, uint32_t first);
void explorer_rely_on(Explorer *x, Look *look);
// Starts on a look, which has nothing in its graph or its record.
void explorer_begin(Explorer *x, Look *look);
// Sums up the look, once its graph and its exits are complete.
void explorer_finish(Explorer *x);

// Each of these takes over the state.
// Adds it to a list, joined with any there that is like it.
void explorer_merge(Explorer *x, State **list, State *state);
void explorer_absorb(Explorer *x, State *into, State *state);
// Sends it to a vertex, or with NO_VERTEX out of the routine.
void explorer_send(Explorer *x, State *state, uint32_t vertex);
// Sends each of a list to the vertex that it is bound for.
void explorer_send_on(Explorer *x, State *list);
// Makes a list wait at a vertex where none is waiting.
void explorer_put(Explorer *x, uint32_t vertex, State *list);
// Takes the list that is waiting at a vertex.
State *explorer_take(Explorer *x, uint32_t vertex);

// The first vertex from `from` on where a state is waiting; or `end` or more.
static inline uint32_t explorer_next_waiting(const Explorer *x, uint32_t from, uint32_t end) {
    for (; from < end; from = (from | 63) + 1) {
        uint64_t rest = x->is_waiting[from / 64] >> from % 64;
        if (rest)
            return from + (uint32_t)__builtin_ctzll(rest);
    }
    return end;
}

static inline const Vertex *explorer_vertex(const Explorer *x) {
    return &x->flow->vertices.items[x->vertex];
}

static inline bool explorer_is_timed(const Explorer *x, const State *state) {
    return x->look->flags & LOOK_TIMED || state->trail.is_anchored || state->trail.timed_until[0] ||
           state->trail.timed_until[1];
}

static inline bool explorer_has_overrun(const Explorer *x) {
    return x->work > x->deadline;
}

static inline void explorer_note(Explorer *x, EventKind kind, Place place, uint32_t detail) {
    record_event(x->program->arena, &x->look->record,
                 (Event){.kind = kind, .place = place, .detail = detail});
}

static inline void explorer_add_work(Explorer *x, uint32_t steps) {
    x->work += steps;
    x->steps += steps;
    x->solver->work += steps;
}

// A step with many outcomes is the work of many.
void explorer_count_work(Explorer *x, uint32_t outcomes);
