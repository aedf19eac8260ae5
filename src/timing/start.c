// Sets the analysis going, and gives the results that need no more work.
#include <stdlib.h>

#include "timing/paths/timeline.h"
#include "timing/program/survey.h"
#include "timing/results.h"
#include "timing/solve/explore.h"
#include "timing/solve/tracking.h"

static Allowances allowances_for(unsigned percent) {
    const uint64_t scale = percent ? percent : 100;
    return (Allowances){.loop = (uint32_t)(3000 * scale / 100),
                        .timed_loop = (uint32_t)(60000 * scale / 100),
                        .known_loop = (uint32_t)(800000 * scale / 100),
                        .nest = (uint32_t)(50 * scale / 100),
                        .call = (uint32_t)(3000 * scale / 100),
                        .timed_call = (uint32_t)(100000 * scale / 100),
                        .program = (uint32_t)(1500000 * scale / 100),
                        .routine = (uint32_t)(15000 * scale / 100)};
}

// Of the spans that start at one place, the one that ends furthest on comes first.
static int by_start(const void *left, const void *right) {
    const TimedSpan *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to < b->to) - (a->to > b->to);
}

static void watch_questions(Solver *solver, const Question *questions, size_t count) {
    Program *program = &solver->program;
    for (const Question *question = questions; question < questions + count; question++) {
        Place from = layout_resolve(program->layout, question->from),
              to =
                  question->kind == ASK_SPAN ? layout_resolve(program->layout, question->to) : from;
        if (question->kind == ASK_BEAM || (question->kind == ASK_SPAN && from == to))
            continue;
        program->marks[from] |= TRAIT_WATCHED | TRAIT_SPAN_START;
        program->marks[to] |= TRAIT_WATCHED;
        PUSH(program->arena, solver->spans, (TimedSpan){from, to, question->kind == ASK_PERIOD});
    }
    if (solver->spans.count)
        qsort(solver->spans.items, solver->spans.count, sizeof(TimedSpan), by_start);
    uint32_t kept = 0;
    EACH (const TimedSpan, span, solver->spans) {
        if (kept && solver->spans.items[kept - 1].from == span->from)
            solver->spans.items[kept - 1].is_only_period &= span->is_only_period;
        else
            solver->spans.items[kept++] = *span;
    }
    solver->spans.count = kept;
    EACH (Pad, pad, program->layout->pads) {
        pad->is_measured = false;
        program->marks[pad->start] |= TRAIT_PAD;
    }
}

Analysis *analysis_new(Layout *layout) {
    Analysis *analysis = NEW(layout->arena, Analysis);
    Solver *solver = &analysis->solver;
    program_init(&solver->program, layout);
    survey_program(&solver->program);
    facts_init(&solver->facts, &solver->program);
    solver->facts.handling = NEW_ARRAY(layout->arena, Handling, ADDRESS_MASK + 1);
    solver->routines = NEW_ARRAY(layout->arena, Routine *, solver->program.place_count);
    solver->look_keys.arena = layout->arena;
    solver->allowances = allowances_for(layout->allowance_percent);
    solver->work_limit = layout->most_steps ? layout->most_steps : UINT64_MAX;
    solver->lost_modes = NO_MODES;
    solver->explore = explore_look;
    return analysis;
}

Analysis *analysis_run(Layout *layout, const Question *questions, size_t count) {
    Analysis *analysis = analysis_new(layout);
    Solver *solver = &analysis->solver;
    watch_questions(solver, questions, count);
    analysis->cover = roots_solve(solver);
    paths_init(&analysis->proved, solver, &analysis->cover);
    analysis->beams = beams_follow(&analysis->proved);
    return analysis;
}

uint64_t analysis_take_work(Analysis *analysis) {
    // To walk over a node is much less work than to make it.
    uint64_t all = analysis->solver.work + (analysis->proved.work + analysis->hopeful.work) / 8,
             fresh = all - analysis->work_taken;
    analysis->work_taken = all;
    return fresh;
}

bool analysis_resized_a_pad(const Analysis *analysis) {
    return analysis->solver.resized_a_pad;
}

bool analysis_reaches(const Analysis *analysis, Place place) {
    return paths_at(&analysis->proved, place).count;
}

Timeline analysis_timeline(Analysis *analysis) {
    return timeline_unroll(&analysis->beams);
}

unsigned analysis_marks(const Analysis *analysis, Place place) {
    return analysis->solver.program.marks[place] & ALL_MARKS;
}

uint16_t analysis_lone_jump(const Analysis *analysis, Place place) {
    const uint16_t *lone_jumps = analysis->solver.program.lone_jumps;
    return lone_jumps ? lone_jumps[place] : 0;
}

StoreForm analysis_store_form(Analysis *analysis, Place place) {
    Program *program = &analysis->solver.program;
    StoreForm form = {0};
    Decoded decoded;
    if (!decode_assembled(program, place, &decoded))
        return form;
    form.is_call = !decoded.instruction->writes_memory;
    form.operand = decode_address(&decoded);
    for (int i = 1; i < decoded.instruction->size; i++)
        form.is_patched |=
            facts_of(&analysis->solver.facts, layout_step(program->layout, place, i))->is_written;
    for (unsigned i = 0; i < decoded.instruction->action_count; i++) {
        const Action *action = &decoded.instruction->actions[i];
        if (action->kind == ACT_ADDRESS && action->third < MOST_REGISTERS)
            form.index = program->isa->registers[action->third].name;
        for (const RegisterPair *pair = program->isa->pairs; pair && pair->name; pair++)
            if (action->kind == ACT_ADDRESS && action->left == pair->low)
                form.pair = pair->name;
        form.has_pointer |= action->kind == ACT_ADDRESS && action->left != SLOT_OPERAND;
    }
    return form;
}
