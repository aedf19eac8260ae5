#include "timing/solve/flatten.h"

enum { NOWHERE = UINT32_MAX };

typedef struct Flattener {
    Solver *solver;
    Arena *arena;
    Look *look; // whose graph is being made anew
    Graph graph;
    uint32_t visit;
    VECTOR(uint32_t) numbers; // a stack of what each Source has
} Flattener;

// A graph that is being copied, and the new numbers of its nodes, summaries and runs.
typedef struct Source {
    const Graph *graph;
    uint32_t node_count;             // less an inset's exits, which are left out
    uint32_t nodes, summaries, runs; // where each kind starts among the `numbers`
    uint32_t end;                    // the new number after its last node
    uint32_t outer_run;              // that it lies in, plus 1; or 0
    uint32_t runs_done;
} Source;

static const Look *look_of(const Flattener *f, const Node *node) {
    return f->solver->looks.items[node->detail];
}

static uint32_t new_node(const Flattener *f, const Source *source, uint32_t node) {
    return f->numbers.items[source->nodes + node];
}

// The same, for the end of a range of nodes.
static uint32_t new_bound(const Flattener *f, const Source *source, uint32_t node) {
    return node < source->node_count ? new_node(f, source, node) : source->end;
}

static uint32_t new_target(const Flattener *f, const Source *source, const Edge *edge) {
    return edge->flags & EDGE_OPEN ? NOWHERE : new_node(f, source, edge->to);
}

// An inset's exits take the numbers of the nodes that the edges `onward` lead to in `outer`.
static Source number_nodes(Flattener *f, const Look *look, const Source *outer,
                           const Edge *onward) {
    const Graph *graph = &look->graph;
    uint32_t exits = outer ? look->exits.count : 0, next = f->graph.nodes.count, first_way_in = 0;
    Source source = {
        .graph = graph, .node_count = graph->nodes.count - exits, .nodes = f->numbers.count};
    source.summaries = source.nodes + graph->nodes.count;
    source.runs = source.summaries + graph->summaries.count;
    f->numbers.count = source.runs + graph->runs.count;
    if (!f->numbers.items || f->numbers.count > f->numbers.capacity)
        RESERVE(f->arena, f->numbers, 2 * f->numbers.count);
    uint32_t *numbers = f->numbers.items + source.nodes;
    for (uint32_t index = 0; index < source.node_count; index++) {
        const Node *node = &graph->nodes.items[index];
        if (node->kind != NODE_INSET) {
            numbers[index] = next++;
            continue;
        }
        if (!node->way_in) {
            first_way_in = next;
            next += look_of(f, node)->full_node_count - look_of(f, node)->exits.count;
        }
        numbers[index] = first_way_in + node->way_in;
    }
    for (uint32_t i = 0; i < exits; i++)
        numbers[source.node_count + i] = new_target(f, outer, &onward[i]);
    source.end = next;
    return source;
}

// Those that start by this node.
static void copy_runs(Flattener *f, Source *source, uint32_t node) {
    const Graph *graph = source->graph;
    while (source->runs_done < graph->runs.count &&
           graph->runs.items[source->runs_done].first <= node) {
        LoopRun run = graph->runs.items[source->runs_done];
        run.first = new_bound(f, source, run.first);
        run.second_trip = new_bound(f, source, run.second_trip);
        run.end = new_bound(f, source, run.end);
        run.outer = run.outer ? f->numbers.items[source->runs + run.outer - 1] : source->outer_run;
        PUSH(f->arena, f->graph.runs, run);
        f->numbers.items[source->runs + source->runs_done++] = f->graph.runs.count;
    }
}

// Its new number, plus 1; or 0.
static uint32_t run_round(const Flattener *f, const Source *source, uint32_t node) {
    const LoopRun *runs = source->graph->runs.items;
    uint32_t run = source->runs_done;
    while (run && node >= runs[run - 1].end)
        run = runs[run - 1].outer;
    return run ? f->numbers.items[source->runs + run - 1] : source->outer_run;
}

static void copy_summary(Flattener *f, const Source *source, uint32_t index) {
    Summary summary = source->graph->summaries.items[index];
    summary.head = new_node(f, source, summary.head);
    summary.latch = new_node(f, source, summary.latch);
    summary.end = new_bound(f, source, summary.end);
    f->numbers.items[source->summaries + index] = f->graph.summaries.count;
    PUSH(f->arena, f->graph.summaries, summary);
}

static void copy_node(Flattener *f, const Source *source, uint32_t index) {
    const Graph *graph = source->graph;
    Node node = graph->nodes.items[index];
    if (node.kind == NODE_HEAD)
        copy_summary(f, source, node.detail);
    if (node.kind == NODE_HEAD || node.kind == NODE_LATCH || node.kind == NODE_LEAVE) {
        node.detail = f->numbers.items[source->summaries + node.detail];
    } else if (node.kind == NODE_INSTRUCTION && node.detail && !(node.flags & NODE_MEASURED_PAD)) {
        PUSH(f->arena, f->graph.device_writes, graph->device_writes.items[node.detail - 1]);
        node.detail = f->graph.device_writes.count;
    } else if (node.kind == NODE_CALL && look_of(f, &node)->listed_by != f->visit) {
        Look *callee = f->solver->looks.items[node.detail];
        callee->listed_by = f->visit;
        PUSH(f->arena, f->look->callees, callee);
    }
    node.first_edge = f->graph.edges.count;
    node.parent = 0;
    EACH_EDGE (edge, graph, index) {
        uint32_t to = new_target(f, source, edge);
        PUSH(f->arena, f->graph.edges, *edge);
        Edge *copy = &LAST(f->graph.edges);
        copy->from = f->graph.nodes.count;
        copy->to = to == NOWHERE ? 0 : to;
        copy->flags |= to == NOWHERE ? EDGE_OPEN : 0;
    }
    PUSH(f->arena, f->graph.nodes, node);
}

static void copy_graph(Flattener *f, Source *source) {
    const Graph *graph = source->graph;
    for (uint32_t index = 0; index < source->node_count; index++) {
        const Node *node = &graph->nodes.items[index];
        copy_runs(f, source, index);
        if (node->kind != NODE_INSET) {
            copy_node(f, source, index);
        } else if (!node->way_in) {
            Source inset =
                number_nodes(f, look_of(f, node), source, graph->edges.items + node->first_edge);
            inset.outer_run = run_round(f, source, index);
            copy_graph(f, &inset);
        }
    }
    copy_runs(f, source, NOWHERE);
    f->numbers.count = source->nodes;
}

static void flatten(Flattener *f, Look *look) {
    f->look = look;
    f->visit = ++f->solver->visits;
    f->graph = (Graph){0};
    look->callees.count = 0;
    RESERVE(f->arena, f->graph.nodes, look->full_node_count);
    RESERVE(f->arena, f->graph.edges, look->full_node_count + look->full_node_count / 4);
    PUSH(f->arena, f->graph.edges, (Edge){.flags = EDGE_OPEN});
    Source source = number_nodes(f, look, NULL, NULL);
    copy_graph(f, &source);
    for (uint32_t index = f->graph.edges.count; index--;) {
        const Edge *edge = &f->graph.edges.items[index];
        if (!(edge->flags & (EDGE_OPEN | EDGE_BACK)))
            f->graph.nodes.items[edge->to].parent = index;
    }
    TRIM(f->arena, f->graph.edges);
    graph_free(f->arena, &look->graph);
    look->graph = f->graph;
    look->is_flat = true;
}

Cover flatten_cover(Solver *solver, Cover cover) {
    Flattener f = {.solver = solver, .arena = solver->program.arena};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < cover.looks.count; i++) {
        Look *look = cover.looks.items[i];
        if (look->flags & LOOK_INSET) {
            PUSH(f.arena, cover.insets, look);
            continue;
        }
        if (look->insets.count && !look->is_flat)
            flatten(&f, look);
        cover.looks.items[kept++] = look;
    }
    cover.looks.count = kept;
    arena_release(f.arena, f.numbers.items);
    return cover;
}
