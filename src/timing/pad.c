#include "timing/pad.h"

#include <stdlib.h>

#include "timing/address.h"
#include "timing/explore.h"

enum { NODES_PER_STEP = 256 };

void pad_start_search(Analysis *flow) {
    flow->resized_a_pad = false;
    EACH (Pad, pad, flow->layout->pads) {
        pad->measured_at = 0;
        flow->spots[pad->start].marks |= MARK_PAD;
    }
}

static int compare_start(const void *place, const void *pad) {
    Place wanted = *(const Place *)place, start = ((const Pad *)pad)->start;
    return (wanted > start) - (wanted < start);
}

static Pad *pad_at(const Analysis *flow, Place place) {
    const Layout *layout = flow->layout;
    return is_marked(flow, place, MARK_PAD)
               ? bsearch(&place, layout->pads.items, layout->pads.count, sizeof(Pad), compare_start)
               : NULL;
}

// The time up to `node`, if an earlier pad there has counted it from the same start; else -1.
static int64_t counted_before(const Analysis *flow, const Pad *pad, Place from, uint32_t node) {
    const Pad *earlier = pad_at(flow, node_place(flow, node));
    if (!earlier || earlier->measured_at != node || earlier->follows_beam != pad->follows_beam ||
        (!pad->follows_beam && layout_resolve(flow->layout, earlier->from) != from))
        return -1;
    return (int64_t)earlier->target - earlier->needed;
}

// One path will do: if others differ from it, the pad's own question says so.
static void measure(Analysis *flow, Pad *pad, uint32_t start) {
    Place from = pad->follows_beam ? NO_PLACE : layout_resolve(flow->layout, pad->from);
    int64_t elapsed = 0, before = -1;
    for (uint32_t node = start, passed = 1; before < 0; passed++) {
        before = node_place(flow, node) == from ? 0 : counted_before(flow, pad, from, node);
        const Edge *edge = &flow->edges.items[flow->nodes.items[node].first_in];
        while (edge->from >= node)
            edge = &flow->edges.items[edge->next_in];
        if (before < 0 && pad->follows_beam && edge->anchor)
            before = flow->layout->assumptions.items[edge->anchor - 1].low;
        if (before < 0 && (!edge->from || edge->min != edge->max))
            return;
        elapsed += before < 0 ? edge->min : before;
        node = edge->from;
        flow->steps += passed % NODES_PER_STEP == 0;
    }
    pad->measured_at = elapsed < INT32_MAX ? start : 0;
    pad->needed = (int32_t)(pad->target - (pad->follows_beam ? elapsed % FRAME_CYCLES : elapsed));
}

bool pad_resize(Analysis *flow, State *state, uint32_t node) {
    const Layout *layout = flow->layout;
    Pad *pad = pad_at(flow, state->place);
    if (flow->tier != TIER_LIVE)
        return false;
    if (!pad->measured_at)
        measure(flow, pad, node);
    if (!pad->measured_at || pad->needed == pad->wait)
        return false;
    uint32_t wait = (uint32_t)MAX(pad->needed, 0);
    unsigned phases = machine_at(flow, pad->start)->phases;
    uint8_t phase =
        (uint8_t)(state->phase < phases ? (state->phase + wait) % phases : UNKNOWN_PHASE);
    flow->resized_a_pad = true;
    explore_add_edge(flow, state, node, (Outcome){wait, wait, phase, 0}, 0);
    explore_arrive(flow, state, layout_step(layout, pad->start, (int)pad->size), 0);
    return true;
}
