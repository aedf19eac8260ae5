// A *frame* is one activation of a routine, and holds the stopwatches for its total, its routine's
// total and its loops. A time that includes an interrupt is not compared, so each stopwatch keeps
// the *era* in which it started, and an interrupt or an entry from outside starts a new era.
//
// Loops are found from the run itself. Whatever a frame ran before it first came to a loop's head
// is outside that loop, so coming to such an instruction again means that the loop has been left.
#include "referee.h"

#include <string.h>

enum { SEEN_BITS = 14, SEEN_SLOTS = 1 << SEEN_BITS, LIKELY_COUNTED = 1 << CLAIM_COUNT };

const char *const claim_names[CLAIM_COUNT] = {"cost", "total", "routine", "period",
                                              "span", "phase", "beam",    "reached"};

typedef struct Stopwatch {
    uint64_t start;
    uint32_t era; // 0 if it is not running
} Stopwatch;

typedef struct Activation {
    uint64_t serial;
    uint16_t stack_on_return;
    int32_t first, caller; // instructions
    Stopwatch routine, total;
    uint32_t first_loop;
    bool is_entered; // from outside the source, so that the source does not know what follows it
    bool is_fresh;   // nothing has run in it yet
    bool is_tangled; // a routine that it called pulled its own return address
} Activation;

typedef struct Loop {
    int32_t head;
    uint32_t first_seen, trips;
    Stopwatch trip;
} Loop;

typedef struct Seen {
    uint64_t serial;
    uint32_t location, order;
} Seen;

struct Referee {
    Arena *lasting, *arena;
    const Program *program;
    const Queries *queries;
    Tally *tallies;
    uint32_t *counted; // for each instruction and query, a bit for each Claim
    Contradiction verdict;

    const Runner *runner;
    const BeamOffsets *beam;
    uint32_t era;
    VECTOR(Activation) frames;
    VECTOR(Loop) loops;
    Stopwatch spans[MOST_QUESTIONS];
    uint64_t serial, first_serial; // of frames: the latest, and the first of this run
    Seen seen[SEEN_SLOTS];
    uint32_t seen_count;
};

Referee *referee_new(Arena *arena) {
    Referee *referee = NEW(arena, Referee);
    referee->lasting = arena;
    return referee;
}

void referee_begin_program(Referee *r, Arena *arena, const Program *program, const Queries *queries,
                           Tally *tallies) {
    r->arena = arena;
    r->program = program;
    r->queries = queries;
    r->tallies = tallies;
    r->counted = NEW_ARRAY(arena, uint32_t, program->instructions.count + MOST_QUESTIONS);
    r->verdict = (Contradiction){0};
}

static void open_frame(Referee *r, uint16_t stack_on_return, int32_t caller) {
    PUSH(r->lasting, r->frames,
         (Activation){.serial = ++r->serial,
                      .stack_on_return = stack_on_return,
                      .first = NO_INSTRUCTION,
                      .caller = caller,
                      .first_loop = r->loops.count,
                      .is_fresh = true});
}

void referee_begin_run(Referee *r, const BeamOffsets *beam) {
    r->beam = beam;
    r->era++;
    r->frames.count = r->loops.count = r->seen_count = 0;
    r->first_serial = r->serial + 1;
    open_frame(r, UINT16_MAX, NO_INSTRUCTION);
}

Contradiction referee_verdict(const Referee *r) {
    return r->verdict;
}

static const TraceEntry *entry_of(const Referee *r, int32_t instruction) {
    return r->program->instructions.items[instruction].entry;
}

static void contradict(Referee *r, Claim claim, int32_t instruction, const char *text) {
    if (!r->verdict.text)
        r->verdict = (Contradiction){text, claim, r->program->instructions.items[instruction].line};
}

// `index` is an instruction's, or follows those for a query.
static bool is_first_time(Referee *r, uint32_t index, uint32_t bit) {
    bool is_first = !(r->counted[index] & bit);
    r->counted[index] |= bit;
    return is_first;
}

static void count(Referee *r, Claim claim, uint32_t index, Span span, const Doubt *doubt) {
    if (!is_first_time(r, index, 1U << claim))
        return;
    r->tallies[claim].measured++;
    r->tallies[claim].finite += span.exists && span.max != UNBOUNDED;
    r->tallies[claim].exact += span.exists && span.min == span.max;
    r->tallies[claim].likely += doubt && doubt->likely.exists;
}

static bool covers(Span span, uint64_t time) {
    return span.exists && time >= span.min && (span.max == UNBOUNDED || time <= span.max);
}

static void compare(Referee *r, Claim claim, int32_t instruction, Span span, const Doubt *doubt,
                    uint64_t time) {
    count(r, claim, (uint32_t)instruction, span, doubt);
    if (doubt && doubt->likely.exists && !covers(doubt->likely, time))
        r->tallies[claim].likely_contradicted +=
            is_first_time(r, (uint32_t)instruction, (uint32_t)LIKELY_COUNTED << claim);
    if (span.exists && !covers(span, time))
        contradict(r, claim, instruction,
                   arena_printf(r->arena, "the %s is said to be %s, and was %u", claim_names[claim],
                                span_text(r->arena, span), (unsigned)time));
}

static void compare_query(Referee *r, uint32_t index, uint64_t time) {
    const Query *query = &r->queries->items[index];
    Claim claim = query->from == query->to ? CLAIM_PERIOD : CLAIM_SPAN;
    count(r, claim, r->program->instructions.count + index, query->answer, NULL);
    if (!query->is_answered || covers(query->answer, time))
        return;
    const char *what = claim == CLAIM_PERIOD ? "PERIOD"
                                             : arena_printf(r->arena, "the span to &%X",
                                                            entry_of(r, query->to)->address);
    contradict(r, claim, query->from,
               arena_printf(r->arena, "%s is said to be %s, and was %u", what,
                            span_text(r->arena, query->answer), (unsigned)time));
}

static Stopwatch started(const Referee *r, const Step *step) {
    return (Stopwatch){step->start, r->era};
}

static void compare_beam(Referee *r, int32_t instruction, const Step *step) {
    const Context *context = &entry_of(r, instruction)->context;
    Beam beam = context->beam;
    bool is_known = beam.kind == BEAM_POSITION || beam.kind == BEAM_COLUMN;
    count(r, CLAIM_BEAM, (uint32_t)instruction, (Span){0, beam.spread, is_known}, NULL);
    if (!is_known)
        return;
    uint32_t offset = r->beam->by_entry[r->runner->entries_left];
    uint32_t position = (uint32_t)((step->start + offset) % FRAME_CYCLES);
    uint32_t late = (position + FRAME_CYCLES - beam.first % FRAME_CYCLES) % FRAME_CYCLES;
    uint32_t repeats_for = (context->last_beam + FRAME_CYCLES - beam.first) % FRAME_CYCLES;
    if (late % LINE_CYCLES > beam.spread ||
        (beam.kind == BEAM_POSITION && late > repeats_for + beam.spread))
        contradict(r, CLAIM_BEAM, instruction,
                   arena_printf(r->arena,
                                "the beam's %s is said to be %u (+%u; last %u), and was %u",
                                beam.kind == BEAM_COLUMN ? "column" : "position", beam.first,
                                beam.spread, context->last_beam, position));
}

static void compare_arrival(Referee *r, int32_t instruction, const Step *step) {
    const Context *context = &entry_of(r, instruction)->context;
    count(r, CLAIM_REACHED, (uint32_t)instruction, (Span){.exists = true}, NULL);
    if (context->is_unreached)
        contradict(r, CLAIM_REACHED, instruction, "this is said never to run, and did");
    uint32_t phase = (uint32_t)context->phase;
    compare(r, CLAIM_PHASE, instruction, (Span){phase, phase, context->phase >= 0}, NULL,
            step->start % r->runner->board.machine->phases);
    compare_beam(r, instruction, step);
    for (uint32_t i = 0; i < r->queries->count; i++) {
        const Query *query = &r->queries->items[i];
        if (query->from == instruction) {
            r->spans[i] = started(r, step);
        } else if (query->to == instruction && r->spans[i].era == r->era) {
            compare_query(r, i, step->start - r->spans[i].start);
            r->spans[i].era = 0;
        }
    }
}

// How many steps into the run this frame first came to the location.
static uint32_t first_seen(Referee *r, const Activation *frame, uint32_t location) {
    uint32_t slot =
        ((uint32_t)frame->serial * 0x10001U + location) * 0x9E3779B1U >> (32 - SEEN_BITS);
    for (;; slot = (slot + 1) % SEEN_SLOTS) {
        Seen *seen = &r->seen[slot];
        if (seen->serial < r->first_serial) {
            *seen = (Seen){frame->serial, location, r->runner->steps};
            r->seen_count++;
        }
        if (seen->serial == frame->serial && seen->location == location)
            return seen->order;
    }
}

static void compare_period(Referee *r, int32_t head, uint64_t time) {
    const TraceEntry *entry = entry_of(r, head);
    compare(r, CLAIM_PERIOD, head, entry->context.period, entry->period_doubt, time);
    for (uint32_t i = 0; i < r->queries->count; i++)
        if (r->queries->items[i].from == head && r->queries->items[i].to == head)
            compare_query(r, i, time);
}

static void follow_loops(Referee *r, const Activation *frame, int32_t instruction,
                         const Step *step) {
    uint32_t order = first_seen(r, frame, step->location);
    while (r->loops.count > frame->first_loop && LAST(r->loops).first_seen > order)
        r->loops.count--;
    if (instruction == NO_INSTRUCTION || !entry_of(r, instruction)->context.period.exists)
        return;
    if (r->loops.count == frame->first_loop || LAST(r->loops).head != instruction) {
        PUSH(r->lasting, r->loops, (Loop){instruction, order, 0, started(r, step)});
        return;
    }
    Loop *loop = &LAST(r->loops);
    if (++loop->trips > 1 && loop->trip.era == r->era)
        compare_period(r, instruction, step->start - loop->trip.start);
    loop->trip.start = step->start;
}

static void compare_total(Referee *r, const Activation *frame, int32_t instruction) {
    if (instruction == NO_INSTRUCTION || frame->total.era != r->era)
        return;
    const TraceEntry *entry = entry_of(r, instruction);
    compare(r, CLAIM_TOTAL, instruction, entry->context.total, entry->total_doubt,
            r->runner->board.clock - frame->total.start);
}

static void begin_instruction(Referee *r, int32_t instruction, const Step *step) {
    const Monitors *monitors = &r->runner->monitors;
    Activation *frame = &LAST(r->frames);
    if (frame->is_fresh) {
        frame->first = instruction;
        frame->routine = frame->total = started(r, step);
    }
    if (placement_marks(monitors->placement, step->location) & MARK_STARTS_TOTAL)
        frame->total = started(r, step);
    follow_loops(r, frame, instruction, step);
    if (instruction == NO_INSTRUCTION)
        return;
    const TraceEntry *entry = entry_of(r, instruction);
    compare_arrival(r, instruction, step);
    compare(r, CLAIM_COST, instruction, (Span){entry->cost.min, entry->cost.max, true}, NULL,
            r->runner->board.clock - step->start);
    bool is_taken = step->transfer == TRANSFER_BRANCH && entry->opcode->mnemonic != OP_BRA;
    if (step->transfer != TRANSFER_CALL && !is_taken)
        compare_total(r, frame, instruction);
}

// Outside code has come in, so the frame starts again here.
static void enter(Referee *r) {
    Activation *frame = &LAST(r->frames);
    r->era++;
    r->loops.count = frame->first_loop;
    frame->is_entered = true;
    frame->serial = ++r->serial;
    frame->is_fresh = true;
}

static void close_frame(Referee *r, const Step *step) {
    const Activation *frame = &r->frames.items[--r->frames.count];
    Activation *caller = &LAST(r->frames);
    bool is_return = step->transfer == TRANSFER_RETURN ||
                     step->transfer == TRANSFER_INTERRUPT_RETURN ||
                     step->transfer == TRANSFER_STAND_IN;
    r->loops.count = frame->first_loop;
    if (!is_return || step->after.stack != frame->stack_on_return) {
        caller->is_tangled = true;
        caller->total.era = 0;
        r->loops.count = caller->first_loop;
        return;
    }
    if (frame->first != NO_INSTRUCTION && frame->routine.era == r->era) {
        const TraceEntry *entry = entry_of(r, frame->first);
        compare(r, CLAIM_ROUTINE, frame->first, entry->context.routine, entry->routine_doubt,
                r->runner->board.clock - frame->routine.start);
    }
    r->era += frame->is_entered;
    compare_total(r, caller, frame->caller);
}

bool referee_observe(void *context, const Runner *runner, const Step *step, int32_t instruction) {
    Referee *r = context;
    const Monitors *monitors = &runner->monitors;
    if (monitors->breach.what)
        return false;
    r->runner = runner;
    if (monitors->is_entry)
        enter(r);
    if (monitors->is_inside && step->size)
        begin_instruction(r, instruction, step);
    if (step->size)
        LAST(r->frames).is_fresh = false;

    if (step->transfer == TRANSFER_INTERRUPT || step->transfer == TRANSFER_BREAK) {
        r->era++;
        open_frame(r, step->before.stack, NO_INSTRUCTION);
    } else if (step->transfer == TRANSFER_CALL) {
        open_frame(r, step->before.stack, instruction);
    }
    bool has_closed = false;
    for (; step->after.stack >= LAST(r->frames).stack_on_return; has_closed = true)
        close_frame(r, step);
    // The frame that such a jump is in, and so its total, is open to doubt.
    if (!has_closed && LAST(r->frames).is_tangled &&
        (step->transfer == TRANSFER_RETURN || step->transfer == TRANSFER_INDIRECT_JUMP))
        LAST(r->frames).total.era = 0;
    return !r->verdict.text && r->seen_count < SEEN_SLOTS / 2;
}
