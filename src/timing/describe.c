// What the listing says of each instruction: its cost, and the totals around it.
#include <string.h>

#include "timing/beam.h"
#include "timing/span.h"
#include "timing/survey.h"

// Each total may use a share of what is left of the budget, and is left out if it needs more.
enum { TOTALS_BUDGET = 500000, SHORT_WALK = 1000 };
// Steps for a loop that is followed by itself, until all together have used their share, and after.
enum { PERIOD_BUDGET = 2400, SHORT_PERIOD_BUDGET = 150, ALL_PERIODS_BUDGET = 500000 };

static void ration_walks(Analysis *flow) {
    flow->longest_walk =
        SHORT_WALK + (uint32_t)(TOTALS_BUDGET - MIN(flow->work, TOTALS_BUDGET)) / 4;
    flow->walk_was_cut = false;
}

static Span unless_cut(const Analysis *flow, Span span) {
    return flow->walk_was_cut ? (Span){0} : span;
}

typedef struct Section {
    Place start, end;
    unsigned calls;
} Section;

static bool is_inside(const Analysis *flow, const Section *section, uint32_t node) {
    const Node *at = &flow->nodes.items[node];
    return at->calls > section->calls ||
           (at->calls == section->calls && at->place >= section->start && at->place < section->end);
}

static Verdict judge_total(const Analysis *flow, const Edge *edge, const void *context) {
    const Section *section = context;
    const Node *from = &flow->nodes.items[edge->from];
    if (!edge->from || !is_inside(flow, section, edge->from) ||
        (edge->flags & EDGE_SKIP && from->place == section->start))
        return WALK_IGNORE;
    return from->place == section->start && from->calls == section->calls ? WALK_END : WALK_FOLLOW;
}

static Verdict judge_routine(const Analysis *flow, const Edge *edge, const void *context) {
    unsigned calls = *(const unsigned *)context;
    if (edge->to && flow->nodes.items[edge->to].calls >= calls)
        return WALK_FOLLOW;
    return edge->flags & EDGE_RETURN ? WALK_END : WALK_IGNORE;
}

// A bit for each depth of call at which `place` runs.
static uint32_t call_depths(const Analysis *flow, Place place) {
    uint32_t depths = 0;
    EACH_NODE_AT (node, flow, place)
        depths |= node < flow->live_nodes ? 1U << flow->nodes.items[node].calls : 0;
    return depths;
}

static Span routine_total(Analysis *flow, Place place) {
    Reach reach = {0};
    uint32_t depths = call_depths(flow, place);
    for (unsigned calls = 0; depths >> calls; calls++) {
        walk_begin(flow, (Walk){false, judge_routine, &calls});
        EACH_NODE_AT (node, flow, place) {
            bool is_entered = false;
            if (node >= flow->live_nodes || flow->nodes.items[node].calls != calls)
                continue;
            EACH_EDGE_IN (edge, flow, node)
                is_entered =
                    is_entered || !edge->from || flow->nodes.items[edge->from].calls < calls;
            if (is_entered) {
                EACH_EDGE_OUT (edge, flow, node)
                    walk_over(flow, edge, &reach);
            }
        }
    }
    return reach.span;
}

// A call counts up to its return. A branch counts as not taken, if it ever is.
static void add_total(Analysis *flow, const Section *section, Place place, Reach *reach) {
    const Opcode *opcode = opcode_at(flow, place);
    if (opcode && opcode->mnemonic == OP_JSR) {
        EACH_NODE_AT (node, flow, layout_step(flow->layout, place, 3))
            if (node < flow->live_nodes && flow->nodes.items[node].calls == section->calls)
                EACH_EDGE_IN (edge, flow, node)
                    if (flow->nodes.items[edge->from].calls > section->calls ||
                        node_place(flow, edge->from) == place)
                        walk_over(flow, edge, reach);
        return;
    }
    for (unsigned taken = 0; taken <= EDGE_TAKEN && !(taken && reach->span.exists);
         taken += EDGE_TAKEN)
        EACH_NODE_AT (node, flow, place)
            if (node < flow->live_nodes && flow->nodes.items[node].calls == section->calls)
                EACH_EDGE_OUT (edge, flow, node)
                    if ((edge->flags & (EDGE_TAKEN | EDGE_SKIP)) == taken && edge->min)
                        walk_over(flow, edge, reach);
}

static void work_out_totals(Analysis *flow, Place start) {
    Section section = {start, start + 1, 0};
    while (section.end < flow->place_count &&
           !layout_cell(flow->layout, section.end)->starts_total &&
           layout_cell(flow->layout, section.end)->run == layout_cell(flow->layout, start)->run)
        section.end++;
    size_t size = (section.end - start) * sizeof(Span);
    flow->totals = memset(arena_resize(flow->arena, flow->totals, size), 0, size);
    ration_walks(flow);
    flow->section_start = start;
    flow->section_end = section.end;
    for (uint32_t depths = call_depths(flow, start); depths >> section.calls; section.calls++) {
        walk_begin(flow, (Walk){true, judge_total, &section});
        for (Place place = start; place < section.end && depths >> section.calls & 1; place++) {
            Reach reach = {0};
            Span *total = &flow->totals[place - start];
            if (layout_cell(flow->layout, place)->kind == CELL_OPCODE)
                add_total(flow, &section, place, &reach);
            if (reach.span.exists)
                *total = (Span){total->exists ? MIN(total->min, reach.span.min) : reach.span.min,
                                MAX(total->max, reach.span.max), true};
        }
    }
    if (flow->walk_was_cut)
        memset(flow->totals, 0, size);
}

static Span listed_period(Analysis *flow, Place head) {
    uint64_t before = flow->work + flow->steps;
    Span period = span_listed_period(
        flow, head, flow->period_work < ALL_PERIODS_BUDGET ? PERIOD_BUDGET : SHORT_PERIOD_BUDGET);
    flow->period_work += flow->work + flow->steps - before;
    return period;
}

void analysis_describe(Analysis *flow, Place place, Cost *cost, Context *context) {
    const Spot *spot = &flow->spots[place];
    *cost = (Cost){spot->min, spot->max, spot->causes};
    *context = (Context){.phase = -1};
    for (int phase = 0; phase < MOST_PHASES; phase++)
        if (spot->phases == 1 << phase)
            context->phase = phase;
    beam_describe(flow, place, context);
    if (place >= flow->section_end) {
        Place start = place;
        while (start > MAX(flow->section_end, FIRST_CELL) &&
               !layout_cell(flow->layout, start)->starts_total &&
               layout_cell(flow->layout, start - 1)->run == layout_cell(flow->layout, place)->run)
            start--;
        work_out_totals(flow, start);
    }
    context->total = flow->totals[place - flow->section_start];
    ration_walks(flow);
    if (spot->loop_end && survey_may_loop(flow, place))
        context->period = listed_period(flow, place);
    ration_walks(flow);
    if (spot->marks & (MARK_CALLED | MARK_ENTERED) || spot->entries_made)
        context->routine = unless_cut(flow, routine_total(flow, place));
}
