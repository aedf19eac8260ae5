#include "timing/solve/summary.h"

#include "timing/solve/assume.h"
#include "timing/solve/bus.h"
#include "timing/solve/tracking.h"

enum { MOST_PROBES = 3, GENTLE_CHECKS = 2, CHECKS_BEFORE_FORGETTING = 5, LONGEST_WAIT = 16 };

static Place head_place(const Draft *d) {
    return d->x->flow->vertices.items[d->x->scope->loop->head].place;
}

// The head tells bytes apart by their origins alone; an exit gets their symbols back from those.
static void make_head(Draft *d) {
    Domain *domain = d->x->domain;
    state_free(domain, d->head);
    d->head = state_copy(domain, d->trip.start);
    for (uint32_t i = 0; i < state_location_count(domain, d->head); i++) {
        Byte *byte = state_location(domain, d->head, i);
        byte->symbol = byte->shift = 0;
        byte->source = 0;
    }
    d->head->trail.is_certain = false;
}

Draft summary_begin(Explorer *x, State *entry, Count limits) {
    Draft d = {.x = x, .entry = entry, .limits = limits};
    explorer_add_node(x, entry, NODE_GATE, head_place(&d), 0);
    d.checkpoint = explorer_checkpoint(x);
    d.trip.start = state_copy(x->domain, entry);
    make_head(&d);
    return d;
}

static void take_back(Draft *d) {
    state_free(d->x->domain, d->trip.backs);
    state_free(d->x->domain, d->exits);
    d->trip.backs = d->exits = NULL;
    explorer_take_back(d->x, &d->checkpoint);
}

static Time time_to(const Draft *d, uint32_t node) {
    Explorer *x = d->x;
    uint32_t head = x->graph->summaries.items[d->summary].head;
    Time *times = arena_resize(x->program->arena, NULL, (node + 1 - head) * sizeof(Time));
    graph_add_up(&x->domain->lists, x->graph, head, node + 1, times);
    Time time = times[node - head];
    arena_release(x->program->arena, times);
    return time;
}

// Joins the edges of the states that came round, and returns the last jump among them.
static Place add_latch(Draft *d) {
    Explorer *x = d->x;
    Graph *graph = x->graph;
    State *all = state_copy(x->domain, d->head);
    Place last_jump = 0;
    all->trail.edges = 0;
    for (State *back = d->trip.backs; back; back = back->next) {
        uint32_t *link = &back->trail.edges;
        for (; *link; link = &graph->edges.items[*link].to)
            last_jump = MAX(last_jump, graph->nodes.items[graph->edges.items[*link].from].place);
        *link = all->trail.edges;
        all->trail.edges = back->trail.edges;
    }
    Summary *summary = &graph->summaries.items[d->summary];
    summary->latch = explorer_add_node(x, all, NODE_LATCH, head_place(d), d->summary);
    Edge *edge = explorer_add_edge(x, all, (Time){0}, EDGE_BACK);
    edge->flags &= (uint8_t)~EDGE_OPEN;
    edge->to = summary->head;
    state_free(x->domain, all);
    return last_jump;
}

static void follow_trip(Draft *d) {
    Explorer *x = d->x;
    const Loop *loop = x->scope->loop;
    take_back(d);
    State *state = state_copy(x->domain, d->head);
    state_start_origins(x->domain, state);
    d->numbered_as = state->count;
    explorer_add_edge(x, state, (Time){0}, 0);
    d->summary = x->graph->summaries.count;
    uint32_t head = explorer_add_gate(x, state, NODE_HEAD, head_place(d), d->summary);
    PUSH(x->program->arena, x->graph->summaries,
         (Summary){.head = head, .first_place = loop->first_place, .last_place = loop->last_place});
    explorer_put(x, loop->head, state);
    x->follow(x, loop->head, loop->end);
    d->trip.backs = x->scope->backs;
    d->exits = x->scope->exits;
    x->scope->backs = x->scope->exits = NULL;
    Place last_jump = add_latch(d);
    Summary *summary = &x->graph->summaries.items[d->summary];
    summary->trip = d->time = time_to(d, summary->latch);
    d->count = trips_count(x->domain, &d->trip, d->limits.most);
    summary->most_trips = d->count.most;
    summary->all_trips = time_repeat(d->time, 0, d->count.most, blame_of(OBSTACLE_LOOP, last_jump));
    summary->all_trips.hopes = list_union(&x->domain->lists, d->time.hopes, d->count.hopes);
}

static bool is_mode(const Draft *d, uint32_t location) {
    return location < FIRST_CPU_REGISTER || location == d->x->program->isa->decimal_flag;
}

// Makes a location of the head cover `byte`. With `fully`, it becomes anything that it sensibly
// can.
static void widen(Draft *d, uint32_t location, const Byte *byte, bool fully) {
    Domain *domain = d->x->domain;
    const Program *program = d->x->program;
    Byte *own = state_location(domain, d->head, location);
    if (location_is_flag(domain, location)) {
        flag_join(domain, own, byte);
        return;
    }
    Byte more = *byte;
    more.origin = own->origin;
    more.drift = own->drift;
    byte_join(domain, own, &more);
    uint32_t key = location < domain->register_count
                       ? FIRST_STACK_KEY
                       : d->head->tracked[location - domain->register_count].key;
    bool is_opcode =
        key < FIRST_STACK_KEY && program_has_opcode(program, program->layout->newest[key]);
    if (fully && !is_mode(d, location) && !is_opcode) {
        own->hints |= byte_chooses_device(domain, own) ? HINT_DEVICE : 0;
        own->set = ANY_BYTE;
    }
}

static void drop_tracked(Draft *d, uint32_t first_key, uint32_t end_key) {
    state_untrack(d->head, first_key, end_key);
    state_untrack(d->trip.start, first_key, end_key);
}

static void drop_stack(Draft *d) {
    state_lose_stack(d->x->domain, d->head);
    state_lose_stack(d->x->domain, d->trip.start);
    d->has_dropped_stack = true;
}

// Makes the head allow for a phase or a stack that the trip changes. Returns whether it did
// already.
static bool fit_shape(Draft *d) {
    Domain *domain = d->x->domain;
    bool fits = true;
    for (State *back = d->trip.backs; back; back = back->next) {
        Shape *shape = &d->head->shape;
        fits = fits && (shape->phase == back->shape.phase || shape->phase == UNKNOWN_PHASE) &&
               (!shape->case_tag || shape->case_tag == back->shape.case_tag);
        fits = fits && (!shape->beam || shape->beam == back->shape.beam) &&
               !(back->shape.demands & ~shape->demands);
        shape->beam = shape->beam == back->shape.beam ? shape->beam : 0;
        shape->demands |= back->shape.demands;
        shape->phase = shape->phase == back->shape.phase ? shape->phase : UNKNOWN_PHASE;
        shape->case_tag = shape->case_tag == back->shape.case_tag ? shape->case_tag : 0;
        fits = fits && !(back->trail.changed & ~d->head->trail.changed & domain->flags);
        d->head->trail.changed |= back->trail.changed;
        d->head->trail.code |= back->trail.code;
        if (d->has_dropped_stack || (shape->depth == back->shape.depth &&
                                     shape->stack_is_lost == back->shape.stack_is_lost))
            continue;
        drop_stack(d);
        return false;
    }
    return fits;
}

// The same for the bytes that the trip loses track of. After either, locations are numbered anew.
static bool fit_locations(Draft *d) {
    uint32_t before = d->head->count;
    for (State *back = d->trip.backs; back; back = back->next)
        for (uint32_t i = d->head->count; i--;)
            if (!state_find(back, d->head->tracked[i].key))
                drop_tracked(d, d->head->tracked[i].key, d->head->tracked[i].key + 1);
    return before == d->head->count;
}

// The stack pointer and pushed flags keep their own origins, so they must come round with them.
static bool fit_origin(Draft *d, uint32_t location, const Byte *byte) {
    Domain *domain = d->x->domain;
    Byte *own = state_location(domain, d->head, location),
         *start = state_location(domain, d->trip.start, location);
    if (!own->origin || own->origin >= FIRST_ORIGIN || location_is_flag(domain, location) ||
        (own->origin == byte->origin && set_within(&domain->sets, byte->drift, own->drift)))
        return true;
    own->drift = start->drift = own->origin = start->origin = NO_ORIGIN;
    return false;
}

static bool fit_location(Draft *d, uint32_t location, bool trusts_count, bool fully) {
    Domain *domain = d->x->domain;
    const Byte *own = state_location(domain, d->head, location);
    bool is_stepping = trusts_count && trips_step(domain, &d->trip, location) != NO_BYTE,
         fits = true;
    Set values = is_stepping ? trips_values(domain, &d->trip, location, d->count.most) : 0;
    for (State *back = d->trip.backs; back; back = back->next) {
        Byte byte = *state_counterpart(domain, d->head, location, back);
        byte.set = is_stepping ? values : byte.set;
        fits = fit_origin(d, location, &byte) && fits;
        bool is_covered = byte_covers(domain, own, &byte) &&
                          list_union(&domain->lists, own->hopes, byte.hopes) == own->hopes;
        if (!is_covered)
            widen(d, location, &byte, fully && !set_within(&domain->sets, byte.set, own->set));
        fits = fits && is_covered;
    }
    return fits;
}

// Widens the head to cover the trip that was just followed. Returns whether it did already.
static bool fit_head(Draft *d, bool trusts_count, bool fully) {
    bool fits = fit_shape(d);
    fits = fit_locations(d) && fits;
    trusts_count = trusts_count && d->numbered_as == d->head->count;
    for (uint32_t i = 0; i < state_location_count(d->x->domain, d->head); i++)
        fits = fit_location(d, i, trusts_count, fully) && fits;
    return fits;
}

static bool only_counts(Draft *d) {
    Domain *domain = d->x->domain;
    for (uint32_t i = FIRST_CPU_REGISTER; i < state_location_count(domain, d->head); i++)
        if (!location_is_flag(domain, i) && !set_is_single(trips_step(domain, &d->trip, i)) &&
            !set_is_single(state_location(domain, d->head, i)->set))
            return false;
    return true;
}

void summary_probe(Draft *d, State *earlier) {
    Explorer *x = d->x;
    Domain *domain = x->domain;
    bool was_probing = x->stepper.is_probing;
    for (uint32_t i = 0; earlier && i < state_location_count(domain, d->head); i++) {
        const Byte *before = state_counterpart(domain, d->head, i, earlier);
        if (before && before->set != state_location(domain, d->head, i)->set)
            widen(d, i, before, true);
    }
    unsigned carry = x->program->isa->carry_flag;
    uint32_t computed_stores = x->look->record.computed_stores;
    x->stepper.is_probing = true;
    for (int probes = 1; probes <= MOST_PROBES; probes++) {
        follow_trip(d);
        // In `SBC #1 : BNE` the carry stays set only because the counter is never 0, as it may be
        // here.
        for (State *back = d->trip.backs; back; back = back->next)
            if (back->registers[carry].set == EITHER_BIT)
                back->registers[carry] = d->head->registers[carry];
        if (fit_head(d, false, true))
            break;
    }
    x->stepper.is_probing = was_probing;
    d->only_counts = x->look->record.computed_stores == computed_stores && only_counts(d);
}

void summary_expect_nothing(Draft *d, bool at_all) {
    Explorer *x = d->x;
    drop_tracked(d, 0, FIRST_STACK_KEY);
    for (uint32_t i = FIRST_CPU_REGISTER; i < x->domain->register_count; i++)
        widen(d, i, &(Byte){.set = is_mode(d, i) ? d->head->registers[i].set : EITHER_BIT}, true);
    d->head->shape.phase = UNKNOWN_PHASE;
    d->head->shape.beam = 0;
    d->head->trail.changed |=
        x->domain->flags & ~(at_all ? 0 : 1U << x->program->isa->decimal_flag);
    if (!at_all)
        return;
    Byte *registers = d->head->registers;
    registers[x->program->isa->decimal_flag].set = EITHER_BIT;
    registers[REG_INTERRUPTS].set = set_range(&x->domain->sets, INTERRUPTS_ON, INTERRUPTS_UNSTATED);
    if (x->stepper.family->control_is_readable)
        registers[REG_CONTROL].set = ANY_BYTE;
    drop_stack(d);
}

// The probe's head knew nothing of what changes. Starts again from the entry, with what it found.
static void guess_head(Draft *d) {
    Shape shape = d->head->shape;
    Trail trail = d->head->trail;
    make_head(d);
    d->head->shape = shape;
    d->head->trail = trail;
    fit_head(d, true, false);
    // A stretched cycle sets the phase, but the probe may have lost it again in some inner loop.
    if (d->time.is_stretched)
        d->head->shape.phase = d->trip.start->shape.phase;
}

// A short loop that nothing seems to end is waiting for something that the analysis cannot see.
static bool is_waiting(const Draft *d) {
    const Explorer *x = d->x;
    const Loop *loop = x->scope->loop;
    return !d->exits && loop->has_exit &&
           (loop->end - loop->head <= LONGEST_WAIT || d->limits.most != UNBOUNDED) &&
           d->head->registers[REG_INTERRUPTS].set != INTERRUPTS_OFF && d->head->count &&
           d->head->tracked[0].key < FIRST_STACK_KEY;
}

static void check_head(Draft *d) {
    for (int checks = 1; !explorer_has_overrun(d->x); checks++) {
        follow_trip(d);
        if (fit_head(d, true, checks > GENTLE_CHECKS) && !is_waiting(d))
            return;
        d->x->look->record.has_waited |= is_waiting(d);
        if (checks == CHECKS_BEFORE_FORGETTING)
            summary_expect_nothing(d, false);
        else if (is_waiting(d))
            drop_tracked(d, 0, FIRST_STACK_KEY);
    }
}

// Puts an exit's origins in the terms of the code round the loop. False if it cannot happen.
static bool rebase(Draft *d, State *exit, Count count) {
    Domain *domain = d->x->domain;
    bool is_possible = true;
    for (uint32_t i = 0; i < state_location_count(domain, exit); i++) {
        Byte *byte = state_location(domain, exit, i);
        if (byte->origin < FIRST_ORIGIN)
            continue;
        uint32_t from = byte->origin - (unsigned)FIRST_ORIGIN;
        Set step = d->numbered_as == d->head->count ? trips_step(domain, &d->trip, from) : NO_BYTE;
        if (step == NO_BYTE)
            byte->drift = byte->origin = NO_ORIGIN;
        else
            is_possible &= byte_rebase(domain, byte, state_location(domain, d->trip.start, from),
                                       step ? trips_total(domain, step, count) : 0);
        if (step != NO_BYTE && step)
            byte->hopes = list_union(&domain->lists, byte->hopes, count.hopes);
    }
    exit->comparison = d->entry->comparison;
    exit->trail.changed |= d->head->trail.changed;
    return is_possible;
}

// Whether only the passing of time changes the phase, from the head to the latest node.
static bool keeps_phase(const Draft *d) {
    const Explorer *x = d->x;
    uint32_t head = x->graph->summaries.items[d->summary].head;
    return explorer_keeps_phase(x, head) &&
           !(x->graph->nodes.items[head].flags & NODE_INTERRUPTIBLE && x->scope->loop->is_watched);
}

// A loop with an odd period has no one phase at its head, but may still end in a known one.
// The same goes for the beam's position.
static void restore_phase(Draft *d, State *exit, Time before) {
    Explorer *x = d->x;
    const Shape *start = &d->entry->shape;
    bool has_lost_some = (exit->shape.phase == UNKNOWN_PHASE && start->phase != UNKNOWN_PHASE) ||
                         (!exit->shape.beam && start->beam);
    if (!has_lost_some || !time_is_exact(before) || before.is_stretched)
        return;
    Time last = time_to(d, x->graph->nodes.count - 1);
    if (time_is_exact(last) && !last.is_stretched && keeps_phase(d))
        bus_pass_time(x->stepper.machine, start, (uint64_t)before.min + last.min, &exit->shape);
}

// Returns false if the exit cannot happen.
static bool add_exit(Draft *d, State *exit) {
    Explorer *x = d->x;
    Count count = d->count;
    if (d->numbered_as == d->head->count)
        trips_before_exit(x->domain, &d->trip, exit, &count);
    bool is_possible = count.least <= count.most;
    const Assumption *trips = x->flow->vertices.items[x->scope->loop->head].trips;
    if (!exit->trail.is_out_of_sight)
        count.least = MAX(count.least, d->limits.least);
    if (trips && is_possible)
        assume_judge(x, exit, trips, count.least <= count.most,
                     count.most + trips->high - d->limits.most,
                     count.most + trips->high - d->limits.most);
    if (count.least > count.most || !rebase(d, exit, count))
        return false;
    Time before = time_repeat(d->time, count.least, count.most,
                              x->graph->summaries.items[d->summary].all_trips.blame);
    time_add_hopes(&x->domain->lists, &before, count.hopes);
    explorer_add_node(x, exit, NODE_LEAVE, head_place(d), d->summary);
    restore_phase(d, exit, before);
    explorer_add_edge(x, exit, before, 0);
    exit->trail.is_certain =
        d->entry->trail.is_certain && !d->exits->next && count.least == count.most;
    return true;
}

static void free_states(Draft *d) {
    State *lists[] = {d->trip.start, d->trip.backs, d->head, d->exits};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        state_free(d->x->domain, lists[i]);
}

State *summary_finish(Draft *d) {
    Explorer *x = d->x;
    bool is_probed = x->graph->nodes.count > d->checkpoint.nodes;
    if (is_probed && !x->stepper.is_probing)
        guess_head(d);
    if (!is_probed || !x->stepper.is_probing)
        check_head(d);
    State *leaving = NULL;
    for (State *exit = d->exits; exit && !explorer_has_overrun(x); exit = exit->next) {
        State *own = state_copy(x->domain, exit);
        if (add_exit(d, own))
            explorer_merge(x, &leaving, own);
        else
            state_free(x->domain, own);
    }
    if (d->summary < x->graph->summaries.count)
        x->graph->summaries.items[d->summary].end = x->graph->nodes.count;
    free_states(d);
    state_free(x->domain, d->entry);
    return leaving;
}

State *summary_abandon(Draft *d) {
    take_back(d);
    free_states(d);
    explorer_add_edge(d->x, d->entry, (Time){0}, 0);
    return d->entry;
}
