#include "timing/beam.h"

static const Beam unknown = {.kind = BEAM_UNKNOWN};

static Beam column_of(Beam beam) {
    return beam.spread < LINE_CYCLES ? (Beam){BEAM_COLUMN, beam.first % LINE_CYCLES, beam.spread}
                                     : unknown;
}

static bool same(Beam a, Beam b) {
    return a.kind == b.kind && a.first == b.first && a.spread == b.spread;
}

// A position that keeps growing round a loop is given up rather than widened.
static Beam join(Beam a, Beam b, bool may_grow) {
    if (a.kind == BEAM_UNSEEN || b.kind == BEAM_UNSEEN || same(a, b))
        return a.kind == BEAM_UNSEEN ? b : a;
    if (a.kind == BEAM_UNKNOWN || b.kind == BEAM_UNKNOWN)
        return unknown;
    if (same(column_of(a), column_of(b)))
        return column_of(a);
    if (a.kind != b.kind) {
        a = column_of(a);
        b = column_of(b);
    }
    uint32_t first = MIN(a.first, b.first),
             spread = MAX(a.first + a.spread, b.first + b.spread) - first;
    Beam hull = {MAX(a.kind, b.kind), first, spread};
    uint32_t widest = hull.kind == BEAM_POSITION ? FRAME_CYCLES / 2 : LINE_CYCLES;
    return hull.kind != BEAM_UNKNOWN && spread < widest && (may_grow || same(hull, a)) ? hull
                                                                                       : unknown;
}

static Beam carried(const Analysis *flow, const Edge *edge) {
    Beam beam = edge->from ? flow->beams[edge->from] : unknown;
    if (beam.kind == BEAM_UNSEEN || beam.kind == BEAM_UNKNOWN)
        return beam;
    // The second processors' cycles are not the video's.
    const Cell *cell = layout_cell(flow->layout, node_place(flow, edge->from));
    if (edge->max - edge->min > FRAME_CYCLES / 2 || edge->flags & EDGE_INTERRUPTIBLE || !cell ||
        machines[cell->machine].phases == 1)
        return unknown;
    beam.first = (beam.first + edge->min) % FRAME_CYCLES;
    beam.spread += edge->max - edge->min;
    return beam.kind == BEAM_COLUMN ? column_of(beam) : beam;
}

static Beam arriving(const Analysis *flow, const Edge *edge) {
    if (!edge->anchor)
        return carried(flow, edge);
    const Assumption *given = &flow->layout->assumptions.items[edge->anchor - 1];
    Beam known = carried(flow, edge);
    bool says_more = known.kind == BEAM_POSITION && known.first >= given->low &&
                     known.first + known.spread <= given->high;
    return says_more && edge->from < edge->to
               ? known
               : (Beam){BEAM_POSITION, given->low, given->high - given->low};
}

static void check_anchors(Analysis *flow) {
    EACH (const Edge, edge, flow->edges) {
        if (!edge->anchor || !edge->to || edge->to >= flow->live_nodes)
            continue;
        Assumption *given = &flow->layout->assumptions.items[edge->anchor - 1];
        Beam known = carried(flow, edge);
        uint32_t last = known.first + known.spread;
        if (known.kind != BEAM_POSITION || last >= FRAME_CYCLES ||
            (last >= given->low && known.first <= given->high)) {
            given->met = true;
            continue;
        }
        given->refuted = true;
        given->found_low = known.first;
        given->found_high = last;
    }
}

void beam_follow(Analysis *flow) {
    bool changed = false;
    EACH (const Assumption, given, flow->layout->assumptions)
        changed = changed || given->subject == ABOUT_BEAM;
    if (!changed)
        return;
    flow->beams = NEW_ARRAY(flow->arena, Beam, flow->live_nodes);
    for (int sweep = 0; changed; sweep++) {
        changed = false;
        for (uint32_t node = 1; node < flow->live_nodes; node++) {
            Beam beam = flow->beams[node];
            EACH_EDGE_IN (edge, flow, node)
                beam = join(beam, arriving(flow, edge), sweep < 3);
            changed = changed || !same(beam, flow->beams[node]);
            flow->beams[node] = beam;
        }
    }
    check_anchors(flow);
}

void beam_describe(const Analysis *flow, Place place, Context *context) {
    Beam all = {0}, earliest = {0};
    bool has_positions = true;
    EACH_NODE_AT (node, flow, place) {
        if (!flow->beams || node >= flow->live_nodes)
            continue;
        earliest = flow->beams[node];
        if (all.kind == BEAM_UNSEEN)
            context->last_beam = earliest.first;
        has_positions = has_positions && earliest.kind == BEAM_POSITION;
        all = join(all, earliest, true);
    }
    bool repeats = all.kind == BEAM_COLUMN && has_positions && same(column_of(earliest), all);
    context->beam = repeats ? earliest : all.kind == BEAM_UNSEEN ? unknown : all;
    if (!repeats)
        context->last_beam = context->beam.first;
}

Answer beam_answer(const Analysis *flow, Place place) {
    Context context = {0};
    beam_describe(flow, place, &context);
    Beam beam = context.beam;
    return (Answer){.span = {beam.first, beam.first + beam.spread,
                             beam.kind == BEAM_POSITION && context.last_beam == beam.first},
                    .obstacle = flow->gave_up ? OBSTACLE_LIMIT : OBSTACLE_NONE};
}
