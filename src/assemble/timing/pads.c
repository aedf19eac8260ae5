#include "assemble/timing/pads.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/guess.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/directives/instruction.h"
#include "assemble/timing/questions.h"

// The first guess is not 0, or the pad would start where the paths after it join.
enum { FIRST_WAIT = 2, SHORTEST_WAIT = 2, JUMP_CYCLES = 3, LONGEST_TARGET = 0xFFFFFF };
// A pad's size can move a branch across a page, which changes the pad. One that keeps being the
// first to change gets a size that only grows, and jumps over what it does not need.
enum { TRIES_BEFORE_GROWING = 4, MOST_TRIES = 16, MOST_STEPS = 3 };
// Added to a pad's key, these name its guesses.
enum { GUESS_WAIT, GUESS_TRIES, GUESS_ROOM, GUESS_STEPS };

typedef struct OpenPad {
    Pad pad;
    Reference start, end;
    Site site;
    uint64_t key;
    const Machine *machine;
    bool jumps, wants_resizing;
    uint32_t index; // among the layout's pads, plus 1
} OpenPad;

static int32_t guessed(const Assembler *a, uint64_t key, int32_t otherwise) {
    const Value *guess = guess_find(a, key);
    return guess ? (int32_t)guess->number : otherwise;
}

static bool is_in_slow_ram(const OpenPad *open) {
    return !open->machine->slow_from && open->start.address < open->machine->family->rom_start;
}

static bool ask(Assembler *a, const Expr *call, OpenPad *open) {
    const Expr *target = call->first->next ? call->first->next : call->first;
    Question question = {.kind = ASK_BEAM, .from = open->start, .to = open->start};
    if (call->function != FN_BEAMPADDING) {
        question.kind = call->function == FN_PADDING ? ASK_SPAN : ASK_PERIOD;
        question.ends_at_pad = call->function == FN_PADDING;
        if (!question_read_place(a, call->first, &question.from))
            return false;
    }
    Value value = evaluate(a, target);
    if (!as_integer_in(a, target, value, 0, LONGEST_TARGET, "the time", &open->pad.target))
        return false;
    if (value.number != open->pad.target)
        error_at(a, target, "the time must be a whole number of cycles, but is %g", value.number);
    open->pad.from = question.from;
    open->pad.follows_beam = question.kind == ASK_BEAM;
    open->wants_resizing = question.kind != ASK_PERIOD && !a->keeps_pads_rigid;
    question_add(a, call, (Asked){.question = question, .pad = open});
    return true;
}

Value pads_ask(Assembler *a, const Expr *call) {
    if (!record_require(a))
        return value_failed();
    if (a->pass.pad) {
        error_at(a, call, "the pad before this one has no ENDPAD");
        return value_failed();
    }
    OpenPad *open = a->pass.pad = NEW(a->arena, OpenPad);
    spend(a, sizeof *open);
    open->key = guess_key(a, call);
    open->site = site_at(a, a->statement->start);
    open->start = open->end = record_reference(a, record_here(a));
    open->pad.wait = guessed(a, open->key + GUESS_WAIT, FIRST_WAIT);
    open->pad.start = FIRST_CELL + a->round.layout.cells.count;
    open->machine = a->pass.machine;
    int32_t slowness = is_in_slow_ram(open) ? open->machine->slow_cycles[0] : 1;
    open->jumps = guessed(a, open->key + GUESS_TRIES, 0) >= TRIES_BEFORE_GROWING &&
                  open->pad.wait >= (JUMP_CYCLES + SHORTEST_WAIT) * slowness;
    if (a->pass.is_final && !ask(a, call, open))
        return value_failed();
    return value_number(open->pad.wait - (open->jumps ? JUMP_CYCLES * slowness : 0));
}

void pads_run_endpad(Assembler *a, const Expr *arguments) {
    (void)arguments;
    OpenPad *open = a->pass.pad;
    a->pass.pad = NULL;
    if (!open || a->pass.address < open->start.address) {
        error_at(a, NULL, "ENDPAD has no PADDING before it");
        return;
    }
    if (open->jumps) {
        uint32_t used = a->pass.address - open->start.address;
        uint32_t room = MAX((uint32_t)guessed(a, open->key + GUESS_ROOM, 0), used + JUMP_SIZE);
        instruction_fill_gap(a, room - used);
        guess_set(a, open->key + GUESS_ROOM, value_number(room));
    }
    open->end = record_reference(a, record_here(a));
    open->pad.size = open->end.address - open->start.address;
    if (open->wants_resizing && open->pad.size &&
        open->pad.start + open->pad.size == FIRST_CELL + a->round.layout.cells.count) {
        PUSH(a->arena, a->round.layout.pads, open->pad);
        open->index = a->round.layout.pads.count;
    }
}

void pads_end_pass(Assembler *a) {
    if (a->pass.pad && !a->pass.stopped)
        diag_error(&a->result->diagnostics, a->pass.pad->site, "this pad has no ENDPAD");
}

// Two waits can give one period, since a stretch takes up the odd cycle. Only one of them leaves
// the phase at the label as the first trip found it.
static int32_t step_for_first_trip(Assembler *a, const OpenPad *open, Span first) {
    int32_t steps = guessed(a, open->key + GUESS_STEPS, 0);
    if (!first.exists || first.min != first.max || (int32_t)first.max == open->pad.target ||
        steps == MOST_STEPS)
        return 0;
    guess_set_at(a, open->key + GUESS_STEPS, value_number(steps + 1), open->site);
    return open->pad.target - (int32_t)first.max;
}

static void change_wait(Assembler *a, const Asked *asked, int32_t wait) {
    const OpenPad *open = asked->pad;
    if (wait == open->pad.wait)
        return;
    int32_t tries = guessed(a, open->key + GUESS_TRIES, 0);
    if (tries == MOST_TRIES) {
        Diagnostic *error =
            diag_error(&a->result->diagnostics, asked->site,
                       "no wait fits here: with one of %d cycles, the time is %d out",
                       open->pad.wait, wait - open->pad.wait);
        diag_note(error, "%s",
                  asked->question.kind == ASK_PERIOD && open->pad.target % 2
                      ? "a loop with an access that is stretched to 1 MHz always has an even period"
                      : "the pad's size moves a branch or a table across a page; FITPAGE would "
                        "hold that still");
        return;
    }
    guess_set_at(a, open->key + GUESS_WAIT, value_number(wait), asked->site);
    if (!a->round.has_changed_a_pad)
        guess_set_at(a, open->key + GUESS_TRIES, value_number(tries + 1), asked->site);
    a->round.has_changed_a_pad = true;
}

bool pads_is_late(const Asked *asked) {
    return asked->pad->pad.wait < 0;
}

bool pads_take_measured(Assembler *a, const Asked *asked) {
    const Pad *pad = asked->pad->index ? &a->round.layout.pads.items[asked->pad->index - 1] : NULL;
    if (pad && pad->is_measured)
        change_wait(a, asked, pad->needed);
    return pad && pad->is_measured;
}

// Where video holds up the CPU, a cycle more in a pad need not be a cycle more in its loop. So
// this goes by the bus cycles that the first trip lacks.
static void correct_for_video(Assembler *a, const Asked *asked, uint32_t first_trip) {
    const OpenPad *open = asked->pad;
    const Machine *machine = open->machine;
    RamClock at_label = analysis_ram_clock(a->round.analysis, open->pad.from),
             at_pad = analysis_ram_clock(a->round.analysis, open->start);
    uint32_t own = open->pad.size ? MAX(ram_clock_count(machine, at_pad, (uint32_t)open->pad.wait),
                                        SHORTEST_WAIT)
                                  : 0;
    int32_t count = (int32_t)(own + ram_clock_count(machine, at_label, (uint32_t)open->pad.target) -
                              ram_clock_count(machine, at_label, first_trip));
    change_wait(a, asked,
                count < 0 ? count * machine->slow_cycles[0]
                          : (int32_t)ram_clock_time(machine, at_pad, (uint32_t)count));
}

void pads_correct(Assembler *a, const Asked *asked, const Answer *answer) {
    const OpenPad *open = asked->pad;
    Span span = answer->span;
    if (!span.exists || span.max > INT32_MAX)
        return;
    Span first = answer->first_trip.exists ? answer->first_trip : span;
    if (asked->question.kind == ASK_PERIOD && open->machine->shared_ram && is_in_slow_ram(open)) {
        if (first.min == first.max)
            correct_for_video(a, asked, first.max);
        return;
    }
    int32_t wait = open->pad.target - (int32_t)span.max;
    if (asked->question.kind == ASK_PERIOD) {
        Question own = {.from = open->start, .to = open->end};
        wait += (int32_t)MIN(analysis_answer(a->round.analysis, own, false).span.min, span.max);
    }
    // A time that varies has an error of its own, which says more than "too late" would.
    if (span.min != span.max)
        wait = MAX(wait, SHORTEST_WAIT);
    if (wait == open->pad.wait)
        wait += step_for_first_trip(a, open, answer->first_trip);
    change_wait(a, asked, wait);
}
