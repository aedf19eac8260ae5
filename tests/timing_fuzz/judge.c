#include "judge.h"

const char *const claim_names[CLAIM_COUNT] = {"cost", "total", "routine", "period",
                                              "span", "phase", "beam",    "reached"};

Judge judge_new(Arena *arena, const Program *program, Queries *queries, const Runner *runner) {
    const TraceEntry **entries = NEW_ARRAY(arena, const TraceEntry *, program->instructions.count);
    for (uint32_t i = 0; i < program->instructions.count; i++)
        entries[i] = program->instructions.items[i].entry;
    Claims claims = {entries, program->instructions.count, program->bytes.count, queries->items,
                     queries->count};
    return (Judge){.program = program, .referee = referee_new(arena, claims, &runner->monitors)};
}

void judge_begin_run(Judge *judge, const BeamOffsets *beam) {
    judge->beam = beam;
    referee_begin_run(judge->referee);
}

static void contradict(Judge *judge, Claim claim, int32_t instruction, const char *text) {
    judge->contradiction =
        (Contradiction){text, claim, judge->program->instructions.items[instruction].line};
}

static bool is_known(Beam beam) {
    return beam.kind == BEAM_POSITION || beam.kind == BEAM_COLUMN;
}

static void compare_beam(Judge *judge, const Runner *runner, const Step *step,
                         int32_t instruction) {
    const Context *context = &judge->program->instructions.items[instruction].entry->context;
    Beam beam = context->beam;
    if (!is_known(beam))
        return;
    uint32_t position = runner_beam(runner, judge->beam, step), frame = runner_frame(runner);
    uint32_t late = (position + frame - beam.first % frame) % frame;
    uint32_t repeats_for = (context->last_beam + frame - beam.first) % frame;
    if (late % context->line_cycles > beam.spread ||
        (beam.kind == BEAM_POSITION && late > repeats_for + beam.spread))
        contradict(judge, CLAIM_BEAM, instruction,
                   arena_printf(judge->referee->arena,
                                "the beam's %s is said to be %u (+%u; last %u), and was %u",
                                beam.kind == BEAM_COLUMN ? "column" : "position", beam.first,
                                beam.spread, context->last_beam, position));
}

bool judge_observe(void *context, const Runner *runner, const Step *step, int32_t instruction) {
    Judge *judge = context;
    Referee *referee = judge->referee;
    if (runner->monitors.breach.what)
        return false;
    referee_watch(referee, step, instruction);
    if (referee->verdict.is_contradicted)
        contradict(judge, referee->verdict.claim, referee->verdict.instruction,
                   verdict_text(referee->arena, referee));
    else if (instruction != NO_INSTRUCTION)
        compare_beam(judge, runner, step, instruction);
    return !judge->contradiction.text;
}

static void count(Tally *tally, Measured measured, Span span, const Doubt *doubt) {
    if (!measured.runs)
        return;
    tally->measured++;
    tally->finite += span.exists && span.max != UNBOUNDED;
    tally->exact += span.exists && span.min == span.max;
    if (!doubt || !doubt->likely.exists)
        return;
    tally->likely++;
    tally->likely_contradicted +=
        !span_covers(doubt->likely, measured.min) || !span_covers(doubt->likely, measured.max);
}

void judge_tally(const Judge *judge, Tally *tallies) {
    const Claims *claims = &judge->referee->claims;
    for (uint32_t i = 0; i < claims->entry_count; i++) {
        const TraceEntry *entry = claims->entries[i];
        const Context *context = &entry->context;
        const Profile *profile = &judge->referee->profiles[i];
        count(&tallies[CLAIM_COST], profile->cost, (Span){entry->cost.min, entry->cost.max, true},
              NULL);
        count(&tallies[CLAIM_TOTAL], profile->total, context->total, entry->total_doubt);
        count(&tallies[CLAIM_ROUTINE], profile->routine, context->routine, entry->routine_doubt);
        count(&tallies[CLAIM_PERIOD], profile->period, context->period, entry->period_doubt);
        count(&tallies[CLAIM_PHASE], profile->cost, (Span){.exists = context->phase >= 0}, NULL);
        count(&tallies[CLAIM_BEAM], profile->cost,
              (Span){0, context->beam.spread, is_known(context->beam)}, NULL);
        count(&tallies[CLAIM_REACHED], profile->cost, (Span){.exists = true}, NULL);
    }
    for (const Query *query = claims->queries; query < claims->queries + claims->query_count;
         query++)
        count(&tallies[query->from == query->to ? CLAIM_PERIOD : CLAIM_SPAN], query->measured,
              query->answer, NULL);
}
