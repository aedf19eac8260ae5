// What the listing says of each instruction and each macro call.
#include "timing/paths/span.h"
#include "timing/results.h"
#include "timing/solve/explore.h"

static const Totals *likely_totals(Analysis *analysis, Place place) {
    if (!analysis->likely_totals.index)
        analysis->likely_totals = totals_add_up(results_hopeful(analysis), &analysis->totals);
    return totals_of(&analysis->likely_totals, place);
}

static Time routine_time(const Totals *totals) {
    return totals->routine;
}

static Span figure(Analysis *analysis, Place place, Time (*pick)(const Totals *), Excuse *excuse) {
    Time time = pick(totals_of(&analysis->totals, place));
    if (time_is_open(time))
        *excuse = results_excuse(analysis, time, pick(likely_totals(analysis, place)));
    return time_span(time);
}

static void describe_beam(Analysis *analysis, Place place, Context *context) {
    Ray ray = beams_at(&analysis->beams, place);
    context->beam = (Beam){ray.kind, ray.first, ray.spread};
    context->line_cycles = program_machine(&analysis->solver.program, place)->family->line_cycles;
    context->last_beam = ray.first + ray.later;
    Spots spots = paths_at(&analysis->proved, place);
    for (uint32_t i = 0; ray.kind != BEAM_UNKNOWN && i < spots.count; i++)
        if (paths_node(&analysis->proved, spots.items[i])->flags & NODE_UNSTATED)
            analysis->solver.program.marks[place] |= MARK_TAKEN_AS_QUIET;
}

Cost analysis_cost_alone(Analysis *analysis, Place place) {
    Node alone = program_has_opcode(&analysis->solver.program, place)
                     ? explore_alone(&analysis->solver, place)
                     : (Node){0};
    return (Cost){alone.least, alone.most, alone.causes};
}

Description analysis_describe(Analysis *analysis, Place place) {
    Program *program = &analysis->solver.program;
    if (!analysis->totals.index) {
        totals_mark_starts(&analysis->proved);
        analysis->totals = totals_add_up(&analysis->proved, NULL);
    }
    const Totals *totals = totals_of(&analysis->totals, place);
    Description d = {
        .cost = {totals->least, totals->most, totals->causes},
        .context = {.phase = -1, .beam.kind = BEAM_UNKNOWN, .is_unreached = !totals->most},
        .runs = totals->most};
    if (!d.runs) {
        d.cost = analysis_cost_alone(analysis, place);
        return d;
    }
    for (int phase = 0; phase < MOST_PHASES; phase++)
        if (totals->phases == 1 << phase)
            d.context.phase = phase;
    describe_beam(analysis, place, &d.context);
    d.context.starts_total = program_is(program, place, MARK_STARTS_TOTAL);
    d.context.total = figure(analysis, place, totals_total, &d.total);
    d.context.period = figure(analysis, place, totals_period, &d.period);
    d.context.routine = figure(analysis, place, routine_time, &d.routine);
    d.context.loop_bytes = totals->loop_bytes;
    d.context.routine_bytes = totals->routine_bytes;
    return d;
}

Span analysis_region(Analysis *analysis, Place first, Place last, Excuse *excuse) {
    Time time = span_of_region(&analysis->proved, first, last, NULL, NULL);
    if (time_is_open(time))
        *excuse = results_excuse(
            analysis, time, span_of_region(results_hopeful(analysis), first, last, NULL, NULL));
    return time_span(time);
}
