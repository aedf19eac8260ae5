#include "assemble/timing/answers.h"

#include "assemble/core/guess.h"
#include "assemble/timing/assumptions.h"
#include "assemble/timing/explain.h"
#include "assemble/timing/pads.h"

enum { STEP_WORK = 8 };

static void analyse(Assembler *a) {
    Round *round = &a->round;
    Question *questions = NEW_ARRAY(a->arena, Question, round->asked.count);
    for (uint32_t i = 0; i < round->asked.count; i++)
        questions[i] = round->asked.items[i].question;
    round->layout.references = round->references.items;
    round->analysis = analysis_run(&round->layout, questions, round->asked.count);
    spend(a, analysis_take_work(round->analysis) * STEP_WORK);
}

static void answer(Assembler *a, const Asked *asked) {
    if (asked->pad && a->round.unsettled.frame && pads_take_measured(a, asked))
        return;
    Answer found = analysis_answer(a->round.analysis, asked->question, false);
    Span span = found.span;
    bool is_exact = span.min == span.max;
    bool is_usable =
        span.exists && (asked->function == FN_MINCYCLES ||
                        (span.max != UNBOUNDED && (is_exact || asked->function == FN_MAXCYCLES)));
    if (!is_usable)
        explain_unanswerable(a, asked);
    else if (asked->failure)
        explain_surprise(a, asked);
    Value value = value_number(asked->function == FN_MINCYCLES ? span.min : span.max);
    if (asked->pad)
        pads_correct(a, asked, &found);
    else
        guess_set_at(a, asked->key, is_usable ? value : value_failed(), asked->site);
}

void answers_find(Assembler *a) {
    if (!a->round.asked.count && !a->round.layout.assumptions.count)
        return;
    analyse(a);
    assumptions_check(a);
    EACH (const Asked, asked, a->round.asked) {
        answer(a, asked);
        spend(a, analysis_take_work(a->round.analysis) * STEP_WORK);
        if (a->work > a->work_limit) {
            a->result->diagnostics = (Diagnostics){.arena = a->arena};
            diag_error(
                &a->result->diagnostics, asked->site,
                "timing this source is past the limit on work; raise that with --work-limit");
            a->pass.stopped = true;
            return;
        }
    }
    // No answer may stand that was found with a pad other than the one assembled.
    if (analysis_resized_a_pad(a->round.analysis) && !a->round.unsettled.frame) {
        a->keeps_pads_rigid = true;
        a->round.unsettled = a->round.asked.items[0].site;
    }
}

void answers_describe_trace(Assembler *a) {
    if (!a->round.analysis)
        analyse(a);
    const Layout *layout = &a->round.layout;
    Timeline *timeline = &a->result->timeline;
    if (a->options->wants_timeline)
        *timeline = analysis_timeline(a->round.analysis);
    // The trace and the layout hold the same instructions in the same order. Data that runs as code
    // counts as part of the instruction before it.
    Place place = FIRST_CELL;
    uint32_t moment = 0;
    EACH (TraceEntry, entry, a->result->trace) {
        if (entry->kind != TRACE_INSTRUCTION)
            continue;
        while (layout_cell(layout, place)->kind != CELL_OPCODE)
            place++;
        analysis_describe(a->round.analysis, place++, &entry->cost, &entry->context);
        while (place - FIRST_CELL < layout->cells.count &&
               layout_cell(layout, place)->kind != CELL_OPCODE)
            place++;
        for (; moment < timeline->moments.count && timeline->moments.items[moment].place < place;
             moment++)
            timeline->moments.items[moment].place = (uint32_t)(entry - a->result->trace.items);
    }
    timeline->moments.count = moment;
}
