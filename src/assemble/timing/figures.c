#include "assemble/timing/figures.h"

#include "assemble/core/record.h"
#include "assemble/timing/advice.h"
#include "assemble/timing/answers.h"
#include "timing/frame.h"

// Runs of instructions share their doubts, so the last one is kept for use again.
typedef struct Describer {
    Assembler *a;
    Place *places; // by entry of the trace: its first cell, or 0
    Excuse last_excuse;
    const Doubt *last_doubt;
} Describer;

static const Doubt *doubt_of(Describer *d, const Excuse *excuse, Site own_site) {
    Assembler *a = d->a;
    if (!excuse->obstacle)
        return NULL;
    if (d->last_doubt && !excuse->likely.exists && !d->last_excuse.likely.exists &&
        excuse->obstacle == d->last_excuse.obstacle && excuse->culprit == d->last_excuse.culprit)
        return d->last_doubt;
    Doubt *doubt = NEW(a->arena, Doubt);
    Note *ifs = NEW_ARRAY(a->arena, Note, excuse->hopes.count);
    *doubt = (Doubt){advice_on_excuse(a, excuse), excuse->likely, ifs, excuse->hopes.count};
    // Generated code has no line of its own.
    doubt->why.site = doubt->why.site.frame ? doubt->why.site : own_site;
    for (uint32_t i = 0; i < excuse->hopes.count; i++) {
        ifs[i] = advice_on_hope(a, excuse->hopes.items[i]);
        ifs[i].site = ifs[i].site.frame ? ifs[i].site : own_site;
    }
    d->last_excuse = *excuse;
    return d->last_doubt = doubt;
}

// The trace and the layout hold the same bytes in the same order, but for what COPYBLOCK adds.
static void find_places(Describer *d) {
    const Round *round = &d->a->round;
    uint32_t next = 0;
    EACH (TraceEntry, entry, d->a->result->trace) {
        if (entry->kind > TRACE_DATA || !entry->length)
            continue;
        uint32_t at = next;
        while (at < round->layout.cells.count &&
               (round->layout.cells.items[at].address != entry->address ||
                round->layout.cells.items[at].kind !=
                    (entry->kind == TRACE_DATA ? CELL_DATA : CELL_OPCODE) ||
                round->sites.items[round->layout.cells.items[at].tag].offset != entry->site.offset))
            at++;
        if (at + entry->length > round->layout.cells.count)
            continue;
        d->places[entry - d->a->result->trace.items] = FIRST_CELL + at;
        entry->place = FIRST_CELL + at;
        next = at + entry->length;
    }
}

static void describe_bytes(Describer *d, TraceEntry *entry, Place first) {
    Analysis *analysis = d->a->round.analysis;
    for (Place place = first; place < first + (entry->kind == TRACE_DATA ? entry->length : 1);
         place++) {
        if (entry->kind == TRACE_DATA && !analysis_reaches(analysis, place))
            continue;
        Description found = analysis_describe(analysis, place);
        if (entry->runs) {
            found.cost =
                (Cost){MIN(entry->cost.min, found.cost.min), MAX(entry->cost.max, found.cost.max),
                       entry->cost.causes | found.cost.causes};
            // A row for a routine or a loop goes above the entry, so it can only be for its start.
            found.context.routine.exists = found.context.period.exists = false;
        }
        entry->runs = found.runs || entry->kind == TRACE_INSTRUCTION;
        entry->cost = found.cost;
        entry->context = found.context;
        entry->total_doubt = doubt_of(d, &found.total, entry->site);
        entry->period_doubt = doubt_of(d, &found.period, entry->site);
        entry->routine_doubt = doubt_of(d, &found.routine, entry->site);
    }
}

Span figures_time_between(const Assembly *assembly, uint32_t first, uint32_t last,
                          const Doubt **doubt) {
    Describer *d = assembly->describer;
    const TraceEntry *trace = assembly->trace.items;
    Site site = trace[first].site;
    while (first <= last && !d->places[first])
        first++;
    while (last > first && !d->places[last])
        last--;
    if (first > last)
        return (Span){0};
    Excuse excuse = {0};
    Span time = analysis_region(d->a->round.analysis, d->places[first],
                                d->places[last] + trace[last].length - 1, &excuse);
    *doubt = doubt_of(d, &excuse, site);
    return time;
}

// Data that runs as code and has no entry of its own counts as part of the entry before it.
static void place_timeline(const Describer *d) {
    Assembly *result = d->a->result;
    Timeline *timeline = &result->timeline;
    uint32_t entry = 0, next = 0;
    EACH (Moment, moment, timeline->moments) {
        for (; next < result->trace.count && d->places[next] <= moment->place; next++)
            if (d->places[next] && result->trace.items[next].runs)
                entry = next;
        moment->place = entry;
    }
}

static void list_marks(Assembler *a) {
    const Layout *layout = &a->round.layout;
    for (uint32_t i = 0; i < layout->cells.count; i++) {
        const Cell *cell = &layout->cells.items[i];
        Place named =
            cell->kind == CELL_OPCODE && cell->reference
                ? layout_resolve(&a->round.layout, a->round.references.items[cell->reference])
                : 0;
        PUSH(a->arena, a->result->marked,
             (MarkedByte){analysis_marks(a->round.analysis, FIRST_CELL + i), cell->address,
                          cell->value, cell->image < COPIED_IMAGE ? cell->image : 0,
                          named >= FIRST_CELL ? named - FIRST_CELL + 1 : 0,
                          analysis_lone_jump(a->round.analysis, FIRST_CELL + i)});
    }
}

void figures_sketch_trace(Assembler *a) {
    Describer d = {.a = a, .places = NEW_ARRAY(a->arena, Place, a->result->trace.count)};
    find_places(&d);
    a->round.layout.references = a->round.references.items;
    Analysis *analysis = analysis_new(&a->round.layout);
    EACH (TraceEntry, entry, a->result->trace)
        if (entry->kind == TRACE_INSTRUCTION && entry->place)
            entry->cost = analysis_cost_alone(analysis, entry->place);
}

void figures_describe_trace(Assembler *a) {
    Assembly *result = a->result;
    if (!a->round.analysis)
        answers_analyse(a);
    Describer *d = result->describer = NEW(a->arena, Describer);
    *d = (Describer){.a = a, .places = NEW_ARRAY(a->arena, Place, result->trace.count)};
    find_places(d);
    for (uint32_t i = 0; i < result->trace.count; i++) {
        TraceEntry *entry = &result->trace.items[i];
        if (d->places[i])
            describe_bytes(d, entry, d->places[i]);
        else if (entry->kind == TRACE_CALL && !entry->is_scattered)
            entry->context.total =
                figures_time_between(result, i, i + entry->expansion, &entry->total_doubt);
    }
    if (a->options->wants_timeline) {
        result->timeline = frame_timeline(a->round.analysis, &result->production);
        place_timeline(d);
    }
    if (a->options->wants_marks)
        list_marks(a);
}
