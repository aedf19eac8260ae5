#include "assemble/timing/answers.h"

#include "assemble/core/guess.h"
#include "assemble/timing/assumptions.h"
#include "assemble/timing/explain.h"
#include "assemble/timing/pads.h"
#include "assemble/timing/production.h"
#include "timing/frame.h"

enum { STEP_WORK = 8 };

void answers_pay_for(Assembler *a, Analysis *analysis) {
    uint64_t steps = analysis_take_work(analysis);
    a->timing_steps += steps;
    spend(a, steps * STEP_WORK);
}

void answers_analyse(Assembler *a) {
    Round *round = &a->round;
    Question *questions = NEW_ARRAY(a->arena, Question, round->asked.count);
    for (uint32_t i = 0; i < round->asked.count; i++)
        questions[i] = round->asked.items[i].question;
    round->layout.references = round->references.items;
    round->layout.allowance_percent = a->options->allowance_percent;
    round->layout.cancel = a->options->cancel;
    round->layout.most_steps = a->work_limit / STEP_WORK;
    round->analysis = analysis_run(&round->layout, questions, round->asked.count);
    answers_pay_for(a, round->analysis);
}

// The error that a library macro has raised for the same line of the user's.
static Diagnostic *error_from_line(const Assembler *a, Site site) {
    site = site_outside_library(site);
    for (uint32_t i = 0; i < a->result->diagnostics.list.count; i++) {
        Diagnostic *error = a->result->diagnostics.list.items[i];
        Site other = error->site.frame ? site_outside_library(error->site) : error->site;
        if (error->severity == SEVERITY_ERROR && other.frame == site.frame &&
            other.offset == site.offset)
            return error;
    }
    return NULL;
}

static void answer(Assembler *a, const Asked *asked) {
    if (asked->is_only_watched)
        return;
    if (asked->pad && a->round.unsettled.frame && pads_take_measured(a, asked))
        return;
    if (asked->function == FN_FREECYCLES) {
        guess_set_at(a, asked->key, production_free_cycles(a, asked), asked->site);
        return;
    }
    if (asked->function == FN_RAMCYCLES || asked->function == FN_RAMTIME) {
        RamClock clock = analysis_ram_clock(a->round.analysis, asked->question.from);
        guess_set_at(a, asked->key, value_number(ram_clock_pack(clock)), asked->site);
        return;
    }
    Answer found = analysis_answer(a->round.analysis, asked->question, false);
    if (asked->wants_only_column && !found.span.exists)
        found.span = frame_column(a->round.analysis, asked->question.from);
    Span span = found.span;
    bool is_exact = span.min == span.max;
    bool is_usable =
        span.exists && (asked->function == FN_MINCYCLES ||
                        (span.max != UNBOUNDED && (is_exact || asked->function == FN_MAXCYCLES)));
    if (!is_usable)
        explain_unanswerable(a, asked);
    else if (asked->failure)
        explain_surprise(a, asked, asked->failure);
    else if (asked->pad && pads_is_late(asked))
        explain_surprise(a, asked, error_from_line(a, asked->site));
    if (found.starts_at_loop && !asked->site.frame->source->is_library)
        explain_last_trip(a, asked);
    Value value = value_number(asked->function == FN_MINCYCLES ? span.min : span.max);
    if (asked->pad)
        pads_correct(a, asked, &found);
    else
        guess_set_at(a, asked->key, is_usable ? value : value_failed(), asked->site);
}

bool answers_are_wanted(const Assembler *a) {
    return a->round.asked.count || a->round.layout.assumptions.count;
}

void answers_find(Assembler *a) {
    if (!answers_are_wanted(a))
        return;
    answers_analyse(a);
    assumptions_check(a);
    EACH (const Asked, asked, a->round.asked) {
        answer(a, asked);
        answers_pay_for(a, a->round.analysis);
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
