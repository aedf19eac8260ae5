#include "timing/pad.h"

#include <stdlib.h>

#include "timing/explore.h"

enum { NODES_PER_STEP = 256 };

void pad_start_search(Analysis *flow) {
    flow->resized_a_pad = false;
    EACH (Pad, pad, flow->layout->pads) {
        pad->is_measured = false;
        flow->spots[pad->start].marks |= MARK_PAD;
    }
}

static int compare_start(const void *place, const void *pad) {
    Place wanted = *(const Place *)place, start = ((const Pad *)pad)->start;
    return (wanted > start) - (wanted < start);
}

// One path will do: if others differ from it, the pad's own question says so.
static void measure(Analysis *flow, Pad *pad, uint32_t node) {
    Place from = layout_resolve(flow->layout, pad->from);
    int64_t elapsed = 0;
    for (uint32_t passed = 1; node; passed++) {
        if (!pad->follows_beam && node_place(flow, node) == from)
            break;
        const Edge *edge = &flow->edges.items[flow->nodes.items[node].first_in];
        while (edge->from >= node)
            edge = &flow->edges.items[edge->next_in];
        if (pad->follows_beam && edge->anchor) {
            elapsed =
                (elapsed + flow->layout->assumptions.items[edge->anchor - 1].low) % FRAME_CYCLES;
            break;
        }
        elapsed += edge->min;
        node = edge->min == edge->max ? edge->from : 0;
        flow->steps += passed % NODES_PER_STEP == 0;
    }
    pad->is_measured = node && elapsed < INT32_MAX;
    pad->needed = (int32_t)(pad->target - elapsed);
}

bool pad_resize(Analysis *flow, State *state, uint32_t node) {
    const Layout *layout = flow->layout;
    Pad *pad =
        bsearch(&state->place, layout->pads.items, layout->pads.count, sizeof *pad, compare_start);
    if (flow->tier != TIER_LIVE)
        return false;
    if (!pad->is_measured)
        measure(flow, pad, node);
    if (!pad->is_measured || pad->needed == pad->wait)
        return false;
    uint32_t wait = (uint32_t)MAX(pad->needed, 0);
    unsigned phases = machines[layout_cell(layout, pad->start)->machine].phases;
    uint8_t phase =
        (uint8_t)(state->phase < phases ? (state->phase + wait) % phases : UNKNOWN_PHASE);
    flow->resized_a_pad = true;
    explore_add_edge(flow, state, node, (Outcome){wait, wait, phase, 0}, 0);
    explore_arrive(flow, state, layout_step(layout, pad->start, (int)pad->size), 0);
    return true;
}
