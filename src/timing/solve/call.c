#include "timing/solve/call.h"

#include "timing/solve/conclude.h"
#include "timing/solve/frame.h"
#include "timing/solve/jump.h"
#include "timing/solve/outline.h"
#include "timing/solve/stack.h"
#include "timing/solve/tracking.h"

enum { CHEAP = 64, CHEAP_IN_LOOP = 256 }; // in steps
// A call with more ways into one stretch of code than this is followed once, as a jump.
enum { MOST_ENTRIES = 8 };
// A close look may show that the routine reads more than its general look could tell.
enum { MOST_REFINEMENTS = 3, LONGEST_ARGUMENTS = 256 };
enum { MOST_SKIPPED = 4 }; // instructions after a call, by a return that cannot be worked out

static bool has_unseen_parts(const Look *look) {
    const Traits *traits = &look->record.traits;
    return traits->has_lost_jump || traits->runs_unknown || look->vague_store;
}

// A close look is likely to cost what the general one did. It is given up at twice its allowance.
static bool is_costly(const Allowances *allowances, const Look *general) {
    if (general->flags & LOOK_TIMED)
        return general->work > allowances->timed_call;
    return general->steps > allowances->call || general->work > 2 * (uint64_t)allowances->call;
}

static const Look *look_closer(Explorer *x, const State *state, Modes modes, Look *general) {
    Look *best = general;
    if (x->stepper.is_probing || solver_is_exhausted(x->solver) ||
        is_costly(&x->solver->allowances, general))
        return general;
    unsigned flags =
        LOOK_CLOSE | (general->flags & LOOK_TIMED) | (x->look->flags & (LOOK_HOPEFUL | LOOK_ASIDE));
    for (int i = 0; i < MOST_REFINEMENTS && (!i || has_unseen_parts(best)); i++) {
        State *entry = frame_close_entry(x, state, modes, best, general);
        Look *look = entry ? solver_look(x->solver, general->routine, entry, flags) : best;
        if (look == best || look->progress < LOOK_MADE)
            break;
        explorer_rely_on(x, look);
        x->work += look->work;
        x->deadline += look->progress == LOOK_MADE ? look->record.extra_work : 0;
        x->look->record.extra_work += look->progress == LOOK_MADE ? look->record.extra_work : 0;
        if (look->progress != LOOK_MADE)
            break;
        best = look;
    }
    return best;
}

// NULL if the call is recursive, or too deep.
static const Look *choose_look(Explorer *x, const State *state, Destination to) {
    bool is_timed = explorer_is_timed(x, state);
    Modes modes = look_modes(x->program, x->stepper.family, state);
    Modes general_modes = modes;
    // Otherwise each routine would be followed once for each phase and state of interrupts.
    if (!is_timed) {
        general_modes.phase = UNKNOWN_PHASE;
        if (interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))
            general_modes.interrupts = modes.interrupts =
                set_range(&x->domain->sets, INTERRUPTS_ON, INTERRUPTS_UNSTATED);
    }
    Routine *routine =
        solver_routine(x->solver, to, to.place >= FIRST_CELL ? to.place : explorer_vertex(x)->host);
    // The beam is seldom the same twice, so only a close look is given it; and not a recursive one,
    // which would never meet its own modes again.
    general_modes.beam = 0;
    modes.beam = is_timed && !routine->open_looks ? modes.beam : 0;
    Look *general = solver_general_look(x->solver, routine, general_modes,
                                        (is_timed ? LOOK_TIMED : 0U) |
                                            (x->look->flags & (LOOK_HOPEFUL | LOOK_ASIDE)));
    if (general->progress != LOOK_MADE)
        return NULL;
    explorer_rely_on(x, general);
    // The phase is worth a close look only in a loop, whose period it may settle, or if that is
    // cheap.
    if (!is_timed && (general->work > (x->scope->outer ? CHEAP_IN_LOOP : CHEAP) ||
                      (!x->scope->outer && interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))))
        modes.phase = UNKNOWN_PHASE;
    return look_closer(x, state, modes, general);
}

static const Assumption *assumed_time(const Explorer *x) {
    EACH_ASSUMPTION (given, x->program, explorer_vertex(x)->place)
        if (given->subject == ABOUT_CALL)
            return given;
    return NULL;
}

// The time of a call that has no bound is whatever an ASSUME CALL says, less the instruction's own.
static Time time_of_call(const Explorer *x, Time time, Time own) {
    const Assumption *given = time.max == UNBOUNDED ? assumed_time(x) : NULL;
    return given ? (Time){.min = given->low - MIN(given->low, own.min),
                          .max = given->high - MIN(given->high, own.min)}
                 : time;
}

static void go_after(Explorer *x, State *state, Place after) {
    Place place = explorer_vertex(x)->place;
    stepper_move(&x->stepper, place, explorer_vertex(x)->host);
    targets_clear(state);
    if (!conclude_meets_data(&x->stepper, after)) {
        jump_to(x, state, (Destination){after, 0, false});
        return;
    }
    stepper_mark(&x->stepper, MARK_LOST_JUMP);
    if (x->stepper.is_hopeful)
        state_free(x->domain, state);
    else
        jump_out_of_sight(x, state, blame_of(OBSTACLE_DATA, place));
}

// A routine that reads its arguments from after the call comes back to the instruction after those.
static void go_to_target(Explorer *x, State *state, Place after) {
    Program *program = x->program;
    Byte *low = &state->registers[REG_TARGET_LOW], *high = &state->registers[REG_TARGET_HIGH];
    bool is_exact = set_is_single(low->set) && set_is_single(high->set);
    if (is_exact &&
        (high->set << 8 | low->set) + state->shape.target_bias == program_address(program, after)) {
        record_mark(program->arena, &x->look->record, after, MARK_LANDING);
        go_after(x, state, after);
        return;
    }
    Place next = after;
    while (next - after < LONGEST_ARGUMENTS && program_cell(program, next) &&
           next + 1 < program->place_count && !program_has_opcode(program, next))
        next++;
    if (!is_exact && state->shape.depth == x->call_depth && program_has_opcode(program, next)) {
        // With no arguments to skip, it may skip instructions.
        for (int left = next == after ? 1 + MOST_SKIPPED : 1;
             left && program_has_opcode(program, next); left--) {
            low->labels =
                list_union(&x->domain->lists, low->labels, list_of(&x->domain->lists, next));
            next = layout_step(program->layout, next, program_assembled(program, next)->size);
        }
    }
    // Unless it pulled more than its own return address, it is not returning from this routine.
    jump_computed(x, state, state->shape.depth < x->call_depth);
}

// The two bytes that the call pushed.
static void push_return_address(Explorer *x, State *state, Place after) {
    unsigned address = program_address(x->program, after) - x->program->isa->pushed_return_bias;
    stack_push(&x->stepper, state, (Byte){.set = address >> 8 & 0xFF, .hints = HINT_LABEL});
    stack_push(&x->stepper, state, (Byte){.set = address & 0xFF, .hints = HINT_LABEL});
}

// The operating system fills in the block that two registers point to.
static void write_block(Explorer *x, State *state) {
    Stepper *s = &x->stepper;
    Address block = {.low = state->registers[s->family->block_low],
                     .high = state->registers[s->family->block_high],
                     .index = byte_of(set_range(&x->domain->sets, 0, MOST_CHOICES - 1)),
                     .is_computed = true};
    address_find_extent(&x->domain->sets, &block);
    Store store =
        reach_of_store(x->program, s->place, s->host, &block, &(Byte){.set = ANY_BYTE}, false);
    x->look->record.traits.input_registers |=
        state->trail.unwritten & (1U << s->family->block_low | 1U << s->family->block_high);
    if (store.aim == AIM_DATA && !store.has_vague_pointer && !s->is_probing) {
        store.is_vague = true;
        record_store(x->program->arena, &x->look->record, &store);
    }
}

void call_note_outside(Explorer *x, State *state, Place to) {
    const Family *family = x->stepper.family;
    bool writes_blocks =
        to == NO_PLACE || family->call_writes_blocks(program_address(x->program, to));
    explorer_note(x, EVENT_CALLS_OUTSIDE, x->stepper.place, writes_blocks);
    if (writes_blocks && to != NO_PLACE && program_address(x->program, to) >= family->rom_start)
        write_block(x, state);
}

// `callee` is 0 unless it is in the operating system.
static void call_out_of_sight(Explorer *x, State *state, const Outcome *call, Obstacle obstacle,
                              unsigned callee) {
    Place place = explorer_vertex(x)->place;
    Time time = time_of_call(x, time_unbounded(blame_of(obstacle, place)), call->time);
    bool is_lost = obstacle != OBSTACLE_CALL && time.max == UNBOUNDED;
    explorer_add_node(x, state, NODE_GATE, place, RETURNS_HERE);
    Set argument = state->registers[x->stepper.family->argument].set;
    LAST(x->graph->nodes).callee = (uint16_t)callee;
    LAST(x->graph->nodes).argument = set_is_single(argument) ? (uint16_t)argument : UINT16_MAX;
    jump_forget(x, state, is_lost ? obstacle : OBSTACLE_CALL);
    explorer_add_edge(x, state, time, is_lost ? EDGE_LOST : 0);
    x->look->record.traits.has_lost_jump |= is_lost;
    go_after(x, state, call->after);
}

static void call_unfollowed(Explorer *x, State *state, const Outcome *call, Destination to) {
    Place place = explorer_vertex(x)->place;
    jump_cut(x, state, to, true);
    if (solver_routine(x->solver, to, explorer_vertex(x)->host)->may_unwind) {
        explorer_add_node(x, state, NODE_GATE, place, 0);
        State *unwound = state_copy(x->domain, state);
        explorer_add_edge(x, unwound, time_unbounded(blame_of(OBSTACLE_RECURSION, place)), 0);
        explorer_add_edge(x, state, (Time){0}, 0);
        jump_leave(x, unwound, LEAVING_UNWOUND);
    }
    call_out_of_sight(x, state, call, OBSTACLE_RECURSION, 0);
}

// A call that takes its argument's values one by one is best made with them apart already, since
// a later call may take up the slack.
static void ask_for_cases(Explorer *x, const State *state, const Look *look) {
    for (unsigned reg = FIRST_CPU_REGISTER; reg < x->domain->register_count; reg++)
        if (look->record.traits.input_registers >> reg & 1 && !domain_is_flag(x->domain, reg) &&
            set_count(&x->domain->sets, state->registers[reg].set) - 2 < FEW_ADDRESSES)
            outline_add_split(x, state->registers[reg].source, false);
}

static void return_from(Explorer *x, State *before, const Outcome *call, const Look *look) {
    Place place = explorer_vertex(x)->place;
    State *after = state_copy(x->domain, before), *returned = NULL;
    frame_apply_writes(x, after, look);
    x->look->record.code_stores += look->flags & LOOK_CLOSE ? look->record.code_stores : 0;
    x->look->record.computed_stores += look->record.computed_stores != 0;
    // A return address that the routine has handled makes its return a computed jump.
    if (look->record.traits.lowest_slot < 0)
        record_mark(x->program->arena, &x->look->record, call->after, MARK_LANDING);
    explorer_add_node(x, before, NODE_CALL, place, look->index);
    for (uint32_t i = look->exits.count; i--;) {
        const Exit *exit = &look->exits.items[i];
        State *state = frame_return(x, before, after, look, exit);
        // With the stack lost sight of, the return may be to this call or to an earlier one.
        for (int copies = exit->state->shape.leaving == LEAVING_UNWOUND; state && copies >= 0;
             copies--) {
            State *own = copies ? state_copy(x->domain, state) : state;
            Time time = exit->time;
            if (blame_obstacle(time.blame) == OBSTACLE_LEAVES &&
                blame_place(time.blame) == look_place(look))
                time.blame = blame_of(OBSTACLE_CALL, place);
            explorer_add_edge(x, own, time_of_call(x, time, call->time),
                              look->record.traits.lets_interrupts ? EDGE_INTERRUPTIBLE : 0)
                ->exit = (uint16_t)i;
            own->trail.is_certain &=
                look->exits.count == 1 && exit->state->shape.leaving != LEAVING_UNWOUND;
            own->shape.leaving = copies ? LEAVING_UNWOUND
                                 : exit->is_plain || exit->state->shape.leaving == LEAVING_UNWOUND
                                     ? STAYING
                                     : LEAVING_TO_TARGET;
            own->next = returned;
            returned = own;
        }
    }
    x->call_depth = before->shape.depth - 2;
    state_free(x->domain, before);
    state_free(x->domain, after);
    while (returned) {
        State *state = returned;
        Leaving leaving = state->shape.leaving;
        returned = state->next;
        state->next = NULL;
        state->shape.leaving = STAYING;
        if (leaving == LEAVING_UNWOUND)
            jump_leave(x, state, LEAVING_UNWOUND);
        else
            (leaving == STAYING ? go_after : go_to_target)(x, state, call->after);
    }
}

static bool is_outside(const Explorer *x, const State *state, Place place) {
    unsigned address = program_address(x->program, place);
    return place < FIRST_CELL && address >= x->stepper.family->rom_start &&
           !state_find(state, address);
}

static void call_one(Explorer *x, State *state, const Outcome *call, Destination to) {
    if (is_outside(x, state, to.place)) {
        call_note_outside(x, state, to.place);
        call_out_of_sight(x, state, call, OBSTACLE_CALL, program_address(x->program, to.place));
        return;
    }
    push_return_address(x, state, call->after);
    const Look *look = choose_look(x, state, to);
    if (look) {
        if (look->record.traits.takes_cases && explorer_is_timed(x, state))
            ask_for_cases(x, state, look);
        return_from(x, state, call, look);
        return;
    }
    stack_pull(&x->stepper, state);
    stack_pull(&x->stepper, state);
    call_unfollowed(x, state, call, to);
}

void call_follow(Explorer *x, const Outcome *outcome) {
    State *state = outcome->state;
    Place place = explorer_vertex(x)->place;
    bool is_computed = outcome->going == GOING_COMPUTED;
    if (!is_computed && !targets_may_have_rivals(x, outcome->to)) {
        call_one(x, state, outcome, outcome->to);
        return;
    }
    bool is_doomed = is_computed && jump_asks_for_cases(x, state);
    Targets targets = is_computed ? targets_find(x, state) : (Targets){.is_complete = true};
    if (!is_computed)
        PUSH(x->program->arena, targets.list, outcome->to);
    if (targets.is_into_one_run && targets.list.count > MOST_ENTRIES && !is_doomed) {
        arena_release(x->program->arena, targets.list.items);
        call_one(x, state, outcome,
                 (Destination){layout_step(x->program->layout, place, 1), DISPATCH_RANK, true});
        return;
    }
    targets_add_rivals(x, state, &targets);
    jump_cut_if_scattered(x, state, &targets, true);
    bool is_lost = !jump_trusts(x, &targets);
    uint32_t count = is_doomed ? MIN(targets.list.count, 1) : targets.list.count;
    explorer_add_node(x, state, NODE_GATE, place, 0);
    uint32_t first_edge = x->graph->edges.count;
    for (uint32_t i = 0; i < count + is_lost; i++) {
        List hopes = i < count ? jump_note_target(x, &targets, targets.list.items[i], true) : 0;
        explorer_add_edge(x, state, (Time){.hopes = hopes}, 0);
    }
    state->trail.is_certain &= count + is_lost == 1;
    for (uint32_t i = 0; i < count + is_lost; i++) {
        State *own = state_copy(x->domain, state);
        own->trail.edges = first_edge + i;
        if (i == count) {
            targets_clear(own);
            call_note_outside(x, own, NO_PLACE);
            call_out_of_sight(x, own, outcome, OBSTACLE_JUMP, 0);
        } else if (!is_computed || targets_choose(x, own, targets.list.items[i])) {
            call_one(x, own, outcome, targets.list.items[i]);
        } else {
            state_free(x->domain, own);
        }
    }
    arena_release(x->program->arena, targets.list.items);
    state_free(x->domain, state);
}
