#include "timing/program/flow_build.h"

#include <stdlib.h>

#include "timing/program/loops.h"
#include "timing/program/patterns.h"

enum { MOST_FRAGMENTS = 2 };

static bool is_gate(const Assumption *given) {
    return given->subject != ABOUT_CALL && given->subject < ABOUT_TARGET;
}

// A place's gates and its instruction are made together, and are consecutive.
static uint32_t vertex_for(Program *program, Flow *flow, Destination to, Place host) {
    if (!program->vertex_at[to.place]) {
        Vertex vertex = {.place = to.place, .host = to.place >= FIRST_CELL ? to.place : host};
        program->vertex_at[to.place] = flow->vertices.count + 1;
        EACH_ASSUMPTION (given, program, to.place) {
            if (!is_gate(given))
                continue;
            PUSH(program->arena, flow->vertices, vertex);
            LAST(flow->vertices).is_gate = true;
            LAST(flow->vertices).assumption = given;
        }
        PUSH(program->arena, flow->vertices, vertex);
    }
    uint32_t vertex = program->vertex_at[to.place] - 1;
    while (flow->vertices.items[vertex].is_gate &&
           flow->vertices.items[vertex].assumption->rank < to.rank)
        vertex++;
    return vertex;
}

static void add_edge(Program *program, const Outline *outline, Flow *flow, uint32_t from,
                     Destination to) {
    if (outline_excludes(outline, to.place) || flow_follow(flow, from, to) != NO_VERTEX)
        return;
    if (!program->vertex_at[to.place] && flow_may_stop(program, outline, flow, to.place) &&
        ++flow->fragments > MOST_FRAGMENTS)
        return;
    uint32_t vertex = vertex_for(program, flow, to, flow->vertices.items[from].host);
    flow->vertices.items[vertex].is_jumped_to |= to.is_jump;
    PUSH(program->arena, flow->successors, (Successor){to.place, vertex, to.rank, to.is_jump});
    flow->vertices.items[from].successor_count++;
}

static int by_source(const void *left, const void *right) {
    const FoundEdge *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to.place > b->to.place) - (a->to.place < b->to.place);
}

static const FoundEdge *first_found(const Outline *outline, Place from) {
    uint32_t low = 0;
    for (uint32_t high = outline->edges.count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (outline->edges.items[middle].from < from)
            low = middle + 1;
        else
            high = middle;
    }
    return low < outline->edges.count ? &outline->edges.items[low] : NULL;
}

static void add_edges(Program *program, const Outline *outline, Flow *flow, uint32_t from) {
    Vertex *vertex = &flow->vertices.items[from];
    Place place = vertex->place;
    vertex->first_successor = flow->successors.count;
    if (vertex->is_gate) {
        vertex->successor_count = 1;
        PUSH(program->arena, flow->successors, (Successor){place, from + 1, 0, false});
        return;
    }
    // A game's error routines all jump back to its main loop, which need not be followed for each.
    Place entry = outline->entry.place;
    vertex->starts_afresh = decode_resets_stack(program, place) && entry >= FIRST_CELL &&
                            (place < entry || place >= program_end_of_run(program, entry));
    if (place == outline->stop_at || vertex->starts_afresh)
        return;
    vertex->dispatches = place == entry && outline->entry.rank == DISPATCH_RANK;
    Decoded decoded;
    Destination next[2];
    unsigned count = !vertex->dispatches && decode_assembled(program, place, &decoded)
                         ? decode_successors(program, &decoded, next)
                         : 0;
    for (unsigned i = 0; i < count; i++)
        add_edge(program, outline, flow, from, next[i]);
    // Otherwise a loop that goes to each in turn would need a new flow graph for every trip.
    const Instruction *assembled = program_assembled(program, place);
    if (assembled && !instruction_runs_on(assembled))
        EACH_ASSUMPTION (given, program, place)
            if (given->subject == ABOUT_TARGET)
                add_edge(program, outline, flow, from,
                         decode_assumed_target(program, place, given));
    uint32_t shown = flow->vertices.items[from].successor_count;
    for (const FoundEdge *edge = first_found(outline, place);
         edge && edge < outline->edges.items + outline->edges.count && edge->from == place;
         edge++) {
        add_edge(program, outline, flow, from, edge->to);
        flow->vertices.items[from].found_count = flow->vertices.items[from].successor_count - shown;
    }
}

// ASSUME TRIPS belongs to the label before it. If nothing jumps to that, it is for the one after.
static void attach_trips(const Program *program, Flow *flow, uint32_t gate) {
    Vertex *vertices = flow->vertices.items;
    uint32_t owner = program->vertex_at[vertices[gate].place] - 1;
    while (!vertices[owner].is_jumped_to && vertices[owner].is_gate)
        owner++;
    if (owner < gate || !vertices[owner].is_jumped_to || vertices[owner].trips)
        owner = gate;
    vertices[owner].trips = vertices[gate].assumption;
}

static void mark_splits(Program *program, const Outline *outline, Flow *flow) {
    for (uint32_t vertex = 0; vertex < flow->vertices.count; vertex++)
        program->vertex_at[flow->vertices.items[vertex].place] = vertex + 1;
    EACH (const Split, split, outline->splits) {
        uint32_t source = program->vertex_at[split->source], user = program->vertex_at[split->user];
        if (!source || user < source)
            continue;
        Vertex *vertex = &flow->vertices.items[source - 1];
        vertex->split_registers |= 1U << split->reg;
        vertex->split_until = MAX(vertex->split_until, user - 1 + split->lasts);
    }
}

static void mark_straight_code(Flow *flow) {
    for (uint32_t index = 0; index + 1 < flow->vertices.count; index++) {
        Vertex *vertex = &flow->vertices.items[index], *next = vertex + 1;
        vertex->leads_straight_on =
            flow_follow(flow, index, (Destination){next->place, 0, false}) == index + 1 &&
            next->loop == vertex->loop && !next->is_gate && !next->dispatches &&
            !next->starts_afresh && !next->split_registers;
    }
}

static void clear_scratch(Program *program, const Flow *flow) {
    EACH (const Vertex, vertex, flow->vertices)
        program->vertex_at[vertex->place] = 0;
}

const Flow *flow_build(Program *program, Outline *outline) {
    Flow *flow = NEW(program->arena, Flow);
    RESERVE(program->arena, flow->successors, 0); // so that a lone RTS has a list to point into
    if (outline->edges.count)
        qsort(outline->edges.items, outline->edges.count, sizeof(FoundEdge), by_source);
    flow->entry = vertex_for(program, flow, outline->entry, outline->host);
    for (uint32_t vertex = 0; vertex < flow->vertices.count; vertex++)
        add_edges(program, outline, flow, vertex);
    for (uint32_t vertex = 0; vertex < flow->vertices.count; vertex++) {
        const Assumption *given = flow->vertices.items[vertex].assumption;
        if (given && given->subject == ABOUT_TRIPS)
            attach_trips(program, flow, vertex);
    }
    clear_scratch(program, flow);
    loops_find(program, flow);
    if (outline->splits.count) {
        mark_splits(program, outline, flow);
        clear_scratch(program, flow);
    }
    mark_straight_code(flow);
    patterns_find(program, flow);
    return flow;
}
