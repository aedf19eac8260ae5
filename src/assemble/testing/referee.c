// A *frame* is one activation of a routine, and holds the stopwatches for its total, its routine's
// total and its loops. A time that includes an interrupt is not compared, so each stopwatch keeps
// the *era* in which it started, and an interrupt or an entry from outside starts a new era.
//
// Loops are found from the run itself. Whatever a frame ran before it first came to a loop's head
// is outside that loop, so coming to such an instruction again means that the loop has been left.
#include "assemble/testing/referee.h"

#include <inttypes.h>

typedef struct Stopwatch {
    uint64_t start;
    uint32_t era; // 0 if it is not running
} Stopwatch;

typedef struct Activation {
    uint64_t first_step;
    uint16_t stack_on_return;
    int32_t first, caller; // instructions
    Stopwatch call, routine, total;
    uint32_t first_loop, first_sighting;
    bool is_entered; // from outside the source, so that the source does not know what follows it
    bool is_fresh;   // nothing has run in it yet
    bool is_tangled; // a routine that it called pulled its own return address
} Activation;

typedef struct OpenLoop {
    int32_t head;
    uint64_t first_seen, trips;
    Stopwatch trip;
} OpenLoop;

// What `first_seen` held for an outer frame, to be put back.
typedef struct Sighting {
    uint32_t byte;
    uint64_t step;
} Sighting;

// Chains of the queries that start, and that end, at one instruction. Each is an index, plus 1.
typedef struct QueryLinks {
    uint32_t from, to;
} QueryLinks;

Referee *referee_new(Arena *arena, Claims claims, const Monitors *monitors) {
    Referee *r = NEW(arena, Referee);
    *r = (Referee){.profiles = NEW_ARRAY(arena, Profile, claims.entry_count),
                   .arena = arena,
                   .claims = claims,
                   .monitors = monitors,
                   .first_seen = NEW_ARRAY(arena, uint64_t, claims.byte_count),
                   .first_query = NEW_ARRAY(arena, QueryLinks, claims.entry_count),
                   .next_query = NEW_ARRAY(arena, QueryLinks, claims.query_count),
                   .spans = NEW_ARRAY(arena, Stopwatch, claims.query_count)};
    for (uint32_t i = 0; i < claims.query_count; i++) {
        uint32_t *from = &r->first_query[claims.queries[i].from].from,
                 *to = &r->first_query[claims.queries[i].to].to;
        r->next_query[i] = (QueryLinks){*from, *to};
        *from = *to = i + 1;
    }
    return r;
}

static void open_frame(Referee *r, uint16_t stack_on_return, int32_t caller) {
    PUSH(r->arena, r->frames,
         (Activation){.first_step = r->steps + 1,
                      .stack_on_return = stack_on_return,
                      .first = NO_INSTRUCTION,
                      .caller = caller,
                      .first_loop = r->loops.count,
                      .first_sighting = r->sightings.count,
                      .is_fresh = true});
}

void referee_begin_run(Referee *r) {
    r->era++;
    r->frames.count = r->loops.count = r->sightings.count = 0;
    open_frame(r, UINT16_MAX, NO_INSTRUCTION);
}

void referee_note_call(Referee *r, uint16_t stack_on_return) {
    open_frame(r, stack_on_return, NO_INSTRUCTION);
}

static const Context *context_of(const Referee *r, int32_t instruction) {
    return &r->claims.entries[instruction]->context;
}

static uint64_t since(const Referee *r, uint64_t start) {
    return r->monitors->placement->board->clock - start;
}

NOT_INLINED static void contradict(Referee *r, Verdict verdict) {
    if (!r->verdict.is_contradicted)
        r->verdict = verdict;
}

static inline void compare(Referee *r, Claim claim, int32_t instruction, Span said, uint64_t time) {
    if (said.exists && !span_covers(said, time))
        contradict(r, (Verdict){true, claim, instruction, NULL, said, time});
}

static void compare_query(Referee *r, Query *query, uint64_t time) {
    measured_add(&query->measured, time);
    if (query->is_answered && !span_covers(query->answer, time))
        contradict(r, (Verdict){true, query->from == query->to ? CLAIM_PERIOD : CLAIM_SPAN,
                                query->from, query, query->answer, time});
}

static Stopwatch started(const Referee *r, const Step *step) {
    return (Stopwatch){step->start, r->era};
}

static void compare_arrival(Referee *r, int32_t instruction, const Step *step) {
    const Context *context = context_of(r, instruction);
    if (context->is_unreached)
        contradict(r, (Verdict){true, CLAIM_REACHED, instruction, NULL, {0}, 0});
    uint32_t phase = (uint32_t)context->phase;
    compare(r, CLAIM_PHASE, instruction, (Span){phase, phase, context->phase >= 0},
            step->start & (r->monitors->placement->board->machine->phases - 1U));
    for (uint32_t i = r->first_query[instruction].to; i--; i = r->next_query[i].to) {
        if (r->claims.queries[i].from != instruction && r->spans[i].era == r->era)
            compare_query(r, &r->claims.queries[i], step->start - r->spans[i].start);
        r->spans[i].era = 0;
    }
    for (uint32_t i = r->first_query[instruction].from; i--; i = r->next_query[i].from)
        r->spans[i] = started(r, step);
}

// The step at which this frame first came to the byte.
static uint64_t first_seen(Referee *r, const Activation *frame, uint32_t byte) {
    if (r->first_seen[byte] < frame->first_step) {
        PUSH(r->arena, r->sightings, (Sighting){byte, r->first_seen[byte]});
        r->first_seen[byte] = r->steps;
    }
    return r->first_seen[byte];
}

static void forget_sightings(Referee *r, const Activation *frame) {
    for (; r->sightings.count > frame->first_sighting; r->sightings.count--)
        r->first_seen[LAST(r->sightings).byte] = LAST(r->sightings).step;
}

static void compare_period(Referee *r, int32_t head, uint64_t time) {
    measured_add(&r->profiles[head].period, time);
    compare(r, CLAIM_PERIOD, head, context_of(r, head)->period, time);
    for (uint32_t i = r->first_query[head].from; i--; i = r->next_query[i].from)
        if (r->claims.queries[i].to == head)
            compare_query(r, &r->claims.queries[i], time);
}

static void follow_loops(Referee *r, const Activation *frame, int32_t instruction, uint32_t byte,
                         const Step *step) {
    uint64_t order = first_seen(r, frame, byte);
    while (r->loops.count > frame->first_loop && LAST(r->loops).first_seen > order)
        r->loops.count--;
    if (instruction == NO_INSTRUCTION || !context_of(r, instruction)->period.exists)
        return;
    if (r->loops.count == frame->first_loop || LAST(r->loops).head != instruction) {
        PUSH(r->arena, r->loops, (OpenLoop){instruction, order, 0, started(r, step)});
        return;
    }
    OpenLoop *loop = &LAST(r->loops);
    if (++loop->trips > 1 && loop->trip.era == r->era)
        compare_period(r, instruction, step->start - loop->trip.start);
    loop->trip.start = step->start;
}

static inline void compare_total(Referee *r, const Activation *frame, int32_t instruction) {
    if (instruction == NO_INSTRUCTION || frame->total.era != r->era)
        return;
    uint64_t time = since(r, frame->total.start);
    measured_add(&r->profiles[instruction].total, time);
    compare(r, CLAIM_TOTAL, instruction, context_of(r, instruction)->total, time);
}

static void begin_instruction(Referee *r, int32_t instruction, const Step *step) {
    const MarkedByte *byte = r->monitors->byte;
    Activation *frame = &LAST(r->frames);
    if (frame->is_fresh) {
        frame->first = instruction;
        frame->routine = frame->total = started(r, step);
    }
    if (byte->marks & MARK_STARTS_TOTAL)
        frame->total = started(r, step);
    follow_loops(r, frame, instruction, (uint32_t)(byte - r->monitors->placement->bytes), step);
    if (instruction == NO_INSTRUCTION)
        return;
    const TraceEntry *entry = r->claims.entries[instruction];
    uint64_t cost = since(r, step->start);
    compare_arrival(r, instruction, step);
    measured_add(&r->profiles[instruction].cost, cost);
    compare(r, CLAIM_COST, instruction, (Span){entry->cost.min, entry->cost.max, true}, cost);
    bool is_taken = entry->z80_form
                        ? step->transfer == TRANSFER_BRANCH ||
                              (entry->z80_form->taken.count && step->transfer != TRANSFER_NONE)
                        : step->transfer == TRANSFER_BRANCH && opcode_is_conditional(entry->opcode);
    if (step->transfer != TRANSFER_CALL && !is_taken)
        compare_total(r, frame, instruction);
}

// Outside code has come in, so the frame starts again here.
static void enter(Referee *r) {
    Activation *frame = &LAST(r->frames);
    r->era++;
    r->loops.count = frame->first_loop;
    forget_sightings(r, frame);
    frame->first_step = r->steps;
    frame->is_entered = frame->is_fresh = true;
}

static void close_frame(Referee *r, const Step *step) {
    const Activation *frame = &r->frames.items[--r->frames.count];
    Activation *caller = &LAST(r->frames);
    bool is_return = step->transfer == TRANSFER_RETURN ||
                     step->transfer == TRANSFER_INTERRUPT_RETURN ||
                     step->transfer == TRANSFER_STAND_IN;
    r->loops.count = frame->first_loop;
    forget_sightings(r, frame);
    if (!is_return || step->after.stack != frame->stack_on_return) {
        caller->is_tangled = true;
        caller->total.era = 0;
        r->loops.count = caller->first_loop;
        return;
    }
    if (frame->first != NO_INSTRUCTION && frame->routine.era == r->era) {
        uint64_t time = since(r, frame->routine.start);
        measured_add(&r->profiles[frame->first].routine, time);
        compare(r, CLAIM_ROUTINE, frame->first, context_of(r, frame->first)->routine, time);
    }
    if (frame->caller != NO_INSTRUCTION && frame->call.era == r->era)
        measured_add(&r->profiles[frame->caller].call, since(r, frame->call.start));
    r->era += frame->is_entered;
    compare_total(r, caller, frame->caller);
}

// Once Z80 code has pointed its stack elsewhere, the pointer's height says nothing.
static bool leaves_frame(const Referee *r, const Step *step) {
    uint16_t on_return = LAST(r->frames).stack_on_return;
    if (!r->monitors->has_moved_stack || !machine_has_z80(r->monitors->placement->board->machine))
        return r->frames.count > 1 && step->after.stack >= on_return;
    for (uint32_t i = 1; step->transfer == TRANSFER_RETURN && i < r->frames.count; i++)
        if (step->after.stack == r->frames.items[i].stack_on_return)
            return true;
    return r->frames.count > 1 && step->after.stack == on_return && step->transfer != TRANSFER_NONE;
}

void referee_watch(Referee *r, const Step *step, int32_t instruction) {
    r->steps++;
    if (r->monitors->is_entry)
        enter(r);
    if (r->monitors->byte && step->size)
        begin_instruction(r, instruction, step);
    if (step->size)
        LAST(r->frames).is_fresh = false;

    if (step->transfer == TRANSFER_INTERRUPT || step->transfer == TRANSFER_BREAK) {
        r->era++;
        open_frame(r, step->before.stack, NO_INSTRUCTION);
    } else if (step->transfer == TRANSFER_CALL) {
        open_frame(r, step->before.stack, instruction);
        LAST(r->frames).call = started(r, step);
    }
    bool has_closed = false;
    for (; leaves_frame(r, step); has_closed = true)
        close_frame(r, step);
    // The frame that such a jump is in, and so its total, is open to doubt.
    if (!has_closed && LAST(r->frames).is_tangled &&
        (step->transfer == TRANSFER_RETURN || step->transfer == TRANSFER_INDIRECT_JUMP))
        LAST(r->frames).total.era = 0;
}

const char *span_text(Arena *arena, Span span) {
    return !span.exists            ? "not to exist"
           : span.max == UNBOUNDED ? arena_printf(arena, "%u or more", span.min)
           : span.min == span.max  ? arena_printf(arena, "%u", span.min)
                                   : arena_printf(arena, "%u to %u", span.min, span.max);
}

const char *verdict_text(Arena *arena, const Referee *r) {
    static const char *const subjects[CLAIM_COUNT] = {[CLAIM_COST] = "the cost",
                                                      [CLAIM_TOTAL] = "the total",
                                                      [CLAIM_ROUTINE] = "the routine's total",
                                                      [CLAIM_PERIOD] = "the period",
                                                      [CLAIM_PHASE] = "the phase"};
    const Verdict *verdict = &r->verdict;
    if (verdict->claim == CLAIM_REACHED)
        return "this is said never to run, and did";
    const char *subject = verdict->query ? "PERIOD" : subjects[verdict->claim];
    if (verdict->query && verdict->claim == CLAIM_SPAN)
        subject = arena_printf(arena, "the span from &%X to &%X",
                               r->claims.entries[verdict->query->from]->address,
                               r->claims.entries[verdict->query->to]->address);
    return arena_printf(arena, "%s is said to be %s, and was %" PRIu64, subject,
                        span_text(arena, verdict->said), verdict->found);
}
