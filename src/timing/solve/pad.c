#include "timing/solve/pad.h"

#include <stdlib.h>

#include "timing/solve/bus.h"

static int compare_start(const void *place, const void *pad) {
    Place wanted = *(const Place *)place, start = ((const Pad *)pad)->start;
    return (wanted > start) - (wanted < start);
}

// The time up to this node, if it is where the pad counts from or has been counted from there.
static int64_t time_known_at(const Explorer *x, const Pad *pad, Place from, const Node *node) {
    const Layout *layout = x->program->layout;
    if (node->beam && pad->follows_beam)
        return node->beam - 1;
    if (node->kind == NODE_ANCHOR && pad->follows_beam)
        return layout->assumptions.items[node->detail].low;
    if (node->kind == NODE_INSTRUCTION && node->place == from)
        return 0;
    const Pad *earlier = node->flags & NODE_MEASURED_PAD ? &layout->pads.items[node->detail] : NULL;
    if (!earlier || earlier->follows_beam != pad->follows_beam ||
        (!pad->follows_beam && layout_resolve(layout, earlier->from) != from))
        return -1;
    return (int64_t)earlier->target - earlier->needed;
}

// One path will do: if others differ from it, the pad's own question says so.
static void measure(Explorer *x, Pad *pad) {
    const Graph *graph = x->graph;
    const Layout *layout = x->program->layout;
    const Family *family = x->stepper.family;
    Place from = pad->follows_beam ? NO_PLACE : layout_resolve(layout, pad->from);
    int64_t elapsed = 0, before = 0;
    for (const Node *node = &LAST(graph->nodes);
         (before = time_known_at(x, pad, from, node)) < 0;) {
        const Edge *edge = &graph->edges.items[node->parent];
        const Look *callee = graph->nodes.items[edge->from].kind == NODE_CALL
                                 ? x->solver->looks.items[graph->nodes.items[edge->from].detail]
                                 : NULL;
        if (!node->parent || !time_is_exact(edge->time) ||
            (callee && pad->follows_beam && callee->record.traits.has_anchor))
            return;
        elapsed += edge->time.min;
        node = &graph->nodes.items[edge->from];
        x->solver->work += edge->from % 16 == 0;
    }
    elapsed += before;
    if (pad->follows_beam && family->line_cycles)
        elapsed %= (int64_t)family->line_cycles * family->frame_lines;
    pad->is_measured = elapsed < INT32_MAX;
    pad->needed = (int32_t)(pad->target - elapsed);
    LAST(graph->nodes).flags |= NODE_MEASURED_PAD;
    LAST(graph->nodes).detail = (uint32_t)(pad - layout->pads.items);
}

bool pad_resize(Explorer *x, State *state) {
    const Layout *layout = x->program->layout;
    const Vertex *vertex = explorer_vertex(x);
    Pad *pad =
        bsearch(&vertex->place, layout->pads.items, layout->pads.count, sizeof(Pad), compare_start);
    if (x->look->flags & LOOK_ASIDE)
        return false;
    stepper_move(&x->stepper, vertex->place, vertex->host);
    if (!pad->is_measured && !x->stepper.is_probing && !x->stepper.is_hopeful)
        measure(x, pad);
    if (!pad->is_measured || pad->needed == pad->wait)
        return false;
    Place end = layout_step(layout, pad->start, (int)pad->size);
    uint32_t next = x->vertex, wait = (uint32_t)MAX(pad->needed, 0);
    while (next < x->flow->vertices.count && x->flow->vertices.items[next].place != end)
        next++;
    if (next == x->flow->vertices.count)
        return false;
    bus_pass_time(x->stepper.machine, &state->shape, wait, &state->shape);
    x->solver->resized_a_pad = true;
    explorer_add_edge(x, state, (Time){.min = wait, .max = wait}, 0);
    explorer_send(x, state, next);
    return true;
}
