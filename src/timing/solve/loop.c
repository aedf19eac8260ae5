// A loop is unrolled, one trip after another, for as long as that is worth the work. Where every
// value is known this is just running it. What is left is summarised; see summary.h.
#include "timing/solve/loop.h"

#include "timing/solve/assume.h"
#include "timing/solve/assumed_trips.h"
#include "timing/solve/summary.h"

enum {
    FIRST_WORK = 24,     // a loop that ends within this is never weighed up
    FEW_TRIPS = 20,      // enough for a shift or a multiply
    SMALL_TRIP = 64,     // in steps
    BYTE_TRIPS = 260,    // enough for a byte to take every value
    STEPS_PER_BYTE = 24, // at most, in a loop that writes code
    TALLEST_LOOP = 4,    // with this many levels inside it, a loop is followed just once, roughly
    MOST_APART = 64,     // more states at the head than this are summarised together
};

typedef struct Run {
    Explorer *x;
    Scope scope;
    const Assumption *trips;
    uint32_t fewest_trips; // that `trips` allows this run
    State *left;           // those that have left the loop
    State *earlier;        // the state at the head on an earlier trip
    uint32_t arrivals;
    uint64_t started, trip_work, trip_steps;
    uint32_t code_stores; // as the loop began
    bool is_decided;      // no trip has both left and gone round
    bool is_weighed;
    // Once it is weighed, unrolling stops at any of these:
    uint64_t last_work;
    uint32_t last_arrival;
    bool needs_deciding;
} Run;

static void add_left(Run *run, State *list) {
    while (list) {
        State *state = list;
        list = state->next;
        explorer_merge(run->x, &run->left, state);
    }
}

static void follow_trip(Run *run, uint32_t first) {
    Explorer *x = run->x;
    uint64_t before = x->work, steps = x->steps;
    bool was_speculating = x->stepper.is_speculating;
    x->stepper.is_speculating |= !run->is_decided;
    x->follow(x, first, run->scope.loop->end);
    x->stepper.is_speculating = was_speculating;
    run->trip_work = x->work - before;
    run->trip_steps = x->steps - steps;
    run->is_decided &= !run->arrivals || !run->scope.exits || !run->scope.backs;
    while (run->scope.exits) {
        State *state = run->scope.exits;
        run->scope.exits = state->next;
        state->next = NULL;
        bool holds = run->arrivals >= run->fewest_trips || state->trail.is_out_of_sight;
        if (!run->trips || assume_judge(x, state, run->trips, holds, run->arrivals, run->arrivals))
            explorer_merge(x, &run->left, state);
        else
            state_free(x->domain, state);
    }
}

Haste loop_haste(const Explorer *x) {
    uint64_t deadline = x->scope->outer ? x->nest_deadline : x->steps;
    if (x->is_rough || x->steps > deadline + x->solver->allowances.loop +
                                      (uint64_t)x->flow->vertices.count * FEW_TRIPS)
        return HASTE_FULL;
    return x->steps > deadline || solver_is_exhausted(x->solver) ? HASTE_SOME : HASTE_NONE;
}

static bool is_hurried(const Run *run) {
    return loop_haste(run->x) != HASTE_NONE;
}

static Count limits_now(const Run *run) {
    const Assumption *trips = run->trips;
    return trips ? (Count){.least = run->fewest_trips - MIN(run->fewest_trips, run->arrivals),
                           .most = trips->high - run->arrivals}
                 : (Count){.most = UNBOUNDED};
}

// As a copy or a generator does, which is to say that it does little else.
static bool is_writing_code(const Run *run) {
    const Explorer *x = run->x;
    return (uint64_t)(x->look->record.code_stores - run->code_stores) * STEPS_PER_BYTE >
           x->work - run->started;
}

// The work that is worth spending to unroll the rest, given what a probe has found. 0 for none.
static uint64_t weigh(Run *run, const Draft *probe) {
    Explorer *x = run->x;
    const Allowances *allowances = &x->solver->allowances;
    const Loop *loop = run->scope.loop;
    bool is_timed = explorer_is_timed(x, probe->entry), is_bounded = probe->count.most != UNBOUNDED,
         is_known = probe->count.is_known || run->is_decided, writes_code = is_writing_code(run);
    if (x->stepper.is_probing || is_hurried(run) || !probe->exits ||
        (probe->time.max == UNBOUNDED && !writes_code && probe->count.most > FEW_TRIPS) ||
        (is_bounded && probe->only_counts && time_is_exact(probe->time) && !loop->is_watched))
        return 0;
    uint64_t allowance =
        is_timed ? allowances->timed_loop : allowances->loop / (x->scope->outer->outer ? 3 : 1);
    if (is_known && (is_timed || writes_code || (!is_bounded && run->trip_work <= SMALL_TRIP))) {
        allowance = allowances->known_loop;
        run->needs_deciding = !probe->count.is_known && !is_bounded;
    }
    if (!is_bounded) {
        run->last_arrival = is_known ? UNBOUNDED : is_timed ? BYTE_TRIPS : FEW_TRIPS;
        return run->earlier && states_are_equal(x->domain, run->earlier, probe->entry) ? 0
                                                                                       : allowance;
    }
    bool is_worthwhile = is_known || is_timed || loop->is_watched || probe->count.most <= FEW_TRIPS;
    return is_worthwhile && (probe->count.most + 1) * run->trip_work <= allowance ? 2 * allowance
                                                                                  : 0;
}

// Returns the state if it is to be unrolled after all.
static State *summarise(Run *run, State *state, bool may_unroll) {
    Explorer *x = run->x;
    Draft draft = summary_begin(x, state, limits_now(run));
    if (run->arrivals == 1)
        summary_expect_nothing(&draft, loop_haste(x) == HASTE_FULL);
    else
        summary_probe(&draft, run->earlier);
    uint64_t allowance = may_unroll ? weigh(run, &draft) : 0;
    if (allowance) {
        run->last_work = MAX(run->last_work, x->work + allowance);
        return summary_abandon(&draft);
    }
    add_left(run, summary_finish(&draft));
    return NULL;
}

static State *summarise_each(Run *run, State *heads, bool may_unroll) {
    State *kept = NULL;
    unsigned count = 0;
    for (const State *state = heads; state; state = state->next)
        count++;
    bool is_together = count > MOST_APART || run->arrivals == 1 ||
                       (!explorer_is_timed(run->x, heads) && !heads->shape.case_tag);
    while (heads) {
        State *state = heads;
        for (heads = state->next; is_together && heads &&
                                  (heads->shape.depth == state->shape.depth || is_hurried(run));) {
            State *other = heads;
            heads = other->next;
            explorer_absorb(run->x, state, other);
        }
        state->next = NULL;
        state = summarise(run, state, may_unroll);
        if (state)
            explorer_merge(run->x, &kept, state);
    }
    return kept;
}

static bool has_unrolled_enough(const Run *run, const State *heads) {
    return run->x->work > run->last_work || run->arrivals > run->last_arrival ||
           (run->needs_deciding && !run->is_decided) || is_hurried(run) ||
           (!run->trips && run->earlier && states_are_equal(run->x->domain, run->earlier, heads));
}

// Returns the states that are to make one more trip.
static State *plan_trip(Run *run, State *heads) {
    Explorer *x = run->x;
    if (run->arrivals == 1)
        return run->scope.loop->height >= TALLEST_LOOP || is_hurried(run)
                   ? summarise_each(run, heads, false)
                   : heads;
    if (run->is_weighed)
        return has_unrolled_enough(run, heads) ? summarise_each(run, heads, false) : heads;
    if (run->is_decided &&
        (x->work - run->started <= FIRST_WORK ||
         (run->arrivals == 2 && run->trip_work <= 2 * (uint64_t)SMALL_TRIP)) &&
        !x->stepper.is_probing)
        return heads;
    run->is_weighed = true;
    return summarise_each(run, heads, true);
}

// Running what is known uses up no allowance but its own, if that is what the loop is unrolled for.
static void excuse_work(Run *run, const State *heads) {
    Explorer *x = run->x;
    uint64_t allowance = x->solver->allowances.known_loop;
    if (!x->scope->outer->outer)
        x->nest_deadline += run->trip_steps;
    if (run->last_work - run->started <= allowance || x->look->record.extra_work > 4 * allowance)
        return;
    if (x->scope->outer->outer)
        x->nest_deadline += run->trip_steps;
    if (!run->is_decided || (!explorer_is_timed(x, heads) && !is_writing_code(run)))
        return;
    x->deadline += run->trip_work;
    x->look->record.extra_work += run->trip_work;
}

static void go_round(Run *run) {
    Explorer *x = run->x;
    State *heads = run->scope.backs;
    run->scope.backs = NULL;
    run->arrivals++;
    if (run->trips && run->arrivals > run->trips->high) {
        for (const State *state = heads; state; state = state->next)
            assume_judge(x, state, run->trips, false, run->arrivals, run->arrivals);
        state_free(x->domain, heads);
        return;
    }
    if (run->arrivals == 2)
        x->graph->runs.items[run->scope.run - 1].second_trip = x->graph->nodes.count;
    heads = plan_trip(run, heads);
    if (!heads)
        return;
    // A state that comes round to one of these shows that the loop may go on for ever.
    if (!run->is_weighed || !(run->arrivals & (run->arrivals - 1))) {
        state_free(x->domain, run->earlier);
        run->earlier = state_copy(x->domain, heads);
    }
    if (run->is_weighed)
        excuse_work(run, heads);
    explorer_put(x, run->scope.loop->head, heads);
    follow_trip(run, run->scope.loop->head);
}

// A listed period holds for a run of the loop that no interrupt breaks, wherever one came before.
void loop_forget_phase(const Explorer *x, State *state) {
    if (interrupts_may_be(&x->stepper, state, INTERRUPTS_ON) && !explorer_is_timed(x, state))
        state->shape.phase = UNKNOWN_PHASE;
}

static void enter(Run *run) {
    Explorer *x = run->x;
    for (State *heads = explorer_take(x, run->scope.loop->head); heads;) {
        State *state = heads;
        heads = state->next;
        loop_forget_phase(x, state);
        explorer_merge(x, &run->scope.backs, state);
    }
    // Those that come in part of the way round.
    follow_trip(run, run->scope.loop->head + 1);
}

static void end_spans(const Loop *loop, State *left) {
    for (State *state = left; state; state = state->next)
        for (size_t i = 0; i < COUNT_OF(state->trail.timed_until); i++)
            if (loop_lies_round(loop, state->trail.timed_until[i]))
                state->trail.timed_until[i] = 0;
}

static uint64_t nest_allowance(const Explorer *x, const Loop *loop) {
    const Allowances *allowances = &x->solver->allowances;
    bool is_timed = x->look->flags & LOOK_TIMED || loop->is_watched;
    for (uint32_t vertex = loop->head; vertex < loop->end; vertex++)
        for (const State *state = x->waiting[vertex]; state; state = state->next)
            is_timed = is_timed || explorer_is_timed(x, state);
    return (is_timed ? allowances->timed_loop : 3 * (uint64_t)allowances->loop) +
           (uint64_t)allowances->nest * (loop->end - loop->head);
}

State *loop_run(Explorer *x, const Loop *loop) {
    const Vertex *head = &x->flow->vertices.items[loop->head];
    Run run = {.x = x,
               .scope = {.loop = loop, .run = x->graph->runs.count + 1, .outer = x->scope},
               .trips = head->trips,
               .fewest_trips = assumed_trips_fewest(x, loop),
               .started = x->work,
               .code_stores = x->look->record.code_stores,
               .is_decided = true,
               .last_arrival = UNBOUNDED};
    uint32_t index = x->graph->runs.count, summaries = x->graph->summaries.count;
    PUSH(x->program->arena, x->graph->runs,
         (LoopRun){x->graph->nodes.count, x->graph->nodes.count, 0, head->place, loop->first_place,
                   loop->last_place, loop->bytes, x->scope->run, ++x->solver->visits, false,
                   loop->shares_head, loop->is_tangled});
    if (!x->scope->outer)
        x->nest_deadline = x->steps + nest_allowance(x, loop);
    x->scope = &run.scope;
    enter(&run);
    while (run.scope.backs && !explorer_has_overrun(x))
        go_round(&run);
    x->scope = run.scope.outer;
    x->graph->runs.items[index].end = x->graph->nodes.count;
    x->graph->runs.items[index].repeats =
        run.arrivals > 1 ||
        (run.arrivals == 1 && summaries < x->graph->summaries.count && !run.earlier);
    state_free(x->domain, run.scope.backs);
    state_free(x->domain, run.earlier);
    end_spans(loop, run.left);
    return run.left;
}
