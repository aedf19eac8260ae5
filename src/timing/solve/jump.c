#include "timing/solve/jump.h"

#include <string.h>

#include "timing/solve/outline.h"
#include "timing/solve/stack.h"
#include "timing/solve/tracking.h"

enum { MOST_GUESSED_TARGETS = 12, MOST_HOPED_TARGETS = 48 };

static void allow_modes(Explorer *x, State *state, Modes after) {
    const unsigned regs[] = {REG_INTERRUPTS, REG_BANK, REG_CONTROL, x->program->isa->decimal_flag};
    const Set sets[] = {after.interrupts, after.bank, after.control, after.decimal};
    state->shape.demands |= x->stepper.machine->shared_ram ? DEMANDS_ALL : 0;
    for (size_t i = 0; i < COUNT_OF(regs); i++) {
        Set set = set_union(&x->domain->sets, state->registers[regs[i]].set, sets[i]);
        if (sets[i] != NO_BYTE) {
            state->registers[regs[i]] = byte_of(set);
            state->trail.changed |= 1U << regs[i];
        }
    }
}

static void allow_lost_modes(Explorer *x, State *state) {
    footprint_add(x->stepper.believed, ASPECT_CONTENTS, LOST_MODES_ADDRESS);
    allow_modes(x, state, x->solver->lost_modes);
}

static bool cuts_are_equal(const Cut *a, const Cut *b) {
    return a->routine == b->routine && a->is_call == b->is_call &&
           memcmp(&a->modes, &b->modes, sizeof a->modes) == 0;
}

static const Routine *add_cut(Explorer *x, State *state, Destination to, bool is_call,
                              bool is_fragment) {
    Record *record = &x->look->record;
    Place host = to.place >= FIRST_CELL ? to.place : explorer_vertex(x)->host;
    Routine *routine = (is_fragment ? solver_fragment : solver_routine)(x->solver, to, host);
    Cut cut = {routine, look_modes(x->program, x->stepper.family, state), is_call};
    cut.modes.phase = UNKNOWN_PHASE;
    cut.modes.beam = 0;
    if (routine->cut_at >= record->cuts.count ||
        !cuts_are_equal(&record->cuts.items[routine->cut_at], &cut)) {
        routine->cut_at = record->cuts.count;
        PUSH(x->program->arena, record->cuts, cut);
    }
    tracking_forget(&x->stepper, state);
    return routine;
}

void jump_cut(Explorer *x, State *state, Destination to, bool is_call) {
    footprint_add(x->stepper.believed, ASPECT_CONTENTS, program_address(x->program, to.place));
    allow_modes(x, state, add_cut(x, state, to, is_call, false)->exit_modes);
}

void jump_cut_to_fragment(Explorer *x, State *state, Destination to, bool is_call) {
    add_cut(x, state, to, is_call, true);
    allow_lost_modes(x, state);
}

void jump_forget(Explorer *x, State *state, Obstacle obstacle) {
    tracking_forget(&x->stepper, state);
    if (obstacle == OBSTACLE_JUMP || obstacle == OBSTACLE_OPCODE)
        allow_lost_modes(x, state);
}

void jump_to(Explorer *x, State *state, Destination to) {
    uint32_t vertex = flow_follow(x->flow, x->vertex, to);
    if (vertex != NO_VERTEX) {
        explorer_send(x, state, vertex);
        return;
    }
    const Outline *outline = &x->look->routine->outline;
    bool is_dropped = x->stepper.is_probing || outline_excludes(outline, to.place);
    x->needs_own_flow |= !is_dropped;
    if (!is_dropped &&
        (!x->may_grow_outline || (to.place != outline->entry.place &&
                                  flow_may_stop(x->program, outline, x->flow, to.place)))) {
        jump_cut_to_fragment(x, state, to, false);
        jump_out_of_sight(x, state, blame_of(OBSTACLE_LIMIT, explorer_vertex(x)->place));
        return;
    }
    if (!is_dropped)
        outline_add_edge(x, state, to);
    state_free(x->domain, state);
}

void jump_to_any_bank(Explorer *x, State *state, Destination to) {
    Targets targets = {0};
    PUSH(x->program->arena, targets.list, to);
    targets_add_rivals(x, state, &targets);
    uint32_t first_edge = explorer_fork(x, state, targets.list.count);
    for (uint32_t i = targets.list.count; i--;) {
        State *own = i ? state_copy(x->domain, state) : state;
        own->trail.edges = first_edge + i;
        jump_to(x, own, targets.list.items[i]);
    }
    arena_release(x->program->arena, targets.list.items);
}

void jump_leave(Explorer *x, State *state, Leaving leaving) {
    if (leaving == LEAVING_UNWOUND) {
        targets_clear(state);
        state_lose_stack(x->domain, state);
        state->trail.is_out_of_sight = true;
    }
    state->shape.leaving = (uint8_t)leaving;
    explorer_send(x, state, NO_VERTEX);
}

void jump_afresh(Explorer *x, State *state) {
    Place place = explorer_vertex(x)->place;
    Destination to = {place, UINT32_MAX, true};
    stepper_move(&x->stepper, place, place);
    Traits traits = x->look->record.traits;
    explorer_add_node(x, state, NODE_GATE, place, 0);
    jump_cut(x, state, to, false);
    explorer_add_edge(x, state, time_unbounded(blame_of(OBSTACLE_RESTART, place)), EDGE_LOST);
    x->look->record.traits.has_lost_jump = true;
    if (solver_routine(x->solver, to, place)->may_unwind) {
        jump_leave(x, state, LEAVING_UNWOUND);
        return;
    }
    // Nothing comes back, so the callers lose nothing by it.
    x->look->record.traits.forgets_memory = traits.forgets_memory;
    state_free(x->domain, state);
}

static bool target_has_labels(const State *state) {
    return state->registers[REG_TARGET_LOW].labels || state->registers[REG_TARGET_HIGH].labels;
}

void jump_out_of_sight(Explorer *x, State *state, Blame blame) {
    Stepper *s = &x->stepper;
    bool is_lost = blame_obstacle(blame) != OBSTACLE_LEAVES;
    explorer_add_node(x, state, NODE_GATE, explorer_vertex(x)->place, 0);
    jump_forget(x, state, blame_obstacle(blame));
    explorer_add_edge(x, state, time_unbounded(blame), is_lost ? EDGE_LOST : 0);
    x->look->record.traits.has_lost_jump |= is_lost;
    state->registers[REG_TARGET_LOW] = stack_pull(s, state);
    state->registers[REG_TARGET_HIGH] = stack_pull(s, state);
    state->shape.target_bias = x->program->isa->pushed_return_bias;
    bool is_pushed_address = target_has_labels(state) &&
                             set_is_single(state->registers[REG_TARGET_LOW].set) &&
                             set_is_single(state->registers[REG_TARGET_HIGH].set);
    state->trail.is_out_of_sight = is_lost && !is_pushed_address;
    if (is_pushed_address && !targets_are_assumed(x))
        jump_computed(x, state, true);
    else
        jump_leave(x, state,
                   state->shape.depth <= -RETURN_BYTES && !state->shape.stack_is_lost
                       ? LEAVING_TO_TARGET
                       : LEAVING_UNWOUND);
}

List jump_note_target(Explorer *x, const Targets *targets, Destination to, bool is_call) {
    explorer_note(x, EVENT_REACHED, to.place, 0);
    explorer_note(x, EVENT_LANDS, to.place,
                  is_call ? layout_step(x->program->layout, explorer_vertex(x)->place, 1)
                          : explorer_vertex(x)->place);
    return x->stepper.is_hopeful && !targets->is_complete
               ? program_hope(x->program, HOPE_TARGETS, explorer_vertex(x)->place, 0)
               : 0;
}

void jump_cut_if_scattered(Explorer *x, const State *state, Targets *targets, bool is_call) {
    if (targets->is_complete || targets->is_into_one_run ||
        targets->list.count <= (x->stepper.is_hopeful ? MOST_HOPED_TARGETS : MOST_GUESSED_TARGETS))
        return;
    EACH (const Destination, to, targets->list) {
        State *own = state_copy(x->domain, state);
        targets_clear(own);
        jump_note_target(x, targets, *to, is_call);
        jump_cut(x, own, *to, is_call);
        state_free(x->domain, own);
    }
    targets->list.count = 0;
}

bool jump_trusts(Explorer *x, const Targets *targets) {
    if (targets->is_complete)
        return true;
    x->look->record.traits.has_doubts = true;
    stepper_mark(&x->stepper, MARK_LOST_JUMP);
    return x->stepper.is_hopeful && targets->list.count;
}

bool jump_asks_for_cases(Explorer *x, const State *state) {
    const Byte *low = &state->registers[REG_TARGET_LOW], *high = &state->registers[REG_TARGET_HIGH];
    if (set_is_single(low->set) && set_is_single(high->set))
        return false;
    x->look->record.traits.takes_cases = true;
    return outline_add_split(x, set_is_single(low->set) ? high->source : low->source, false);
}

bool jump_leaves_routine(const Explorer *x, const State *state, bool is_return) {
    if (target_has_labels(state) || targets_are_assumed(x))
        return false;
    bool is_exact = set_is_single(state->registers[REG_TARGET_LOW].set) &&
                    set_is_single(state->registers[REG_TARGET_HIGH].set);
    if (state->shape.stack_is_lost)
        return is_return && !is_exact;
    return state->shape.depth <= -RETURN_BYTES && (x->look->flags & LOOK_CLOSE || !is_exact);
}

void jump_computed(Explorer *x, State *state, bool is_return) {
    Place place = explorer_vertex(x)->place;
    if (jump_leaves_routine(x, state, is_return)) {
        jump_leave(x, state, state->shape.stack_is_lost ? LEAVING_UNWOUND : LEAVING_TO_TARGET);
        return;
    }
    bool is_doomed = jump_asks_for_cases(x, state);
    Targets targets = targets_find(x, state);
    targets_add_rivals(x, state, &targets);
    jump_cut_if_scattered(x, state, &targets, false);
    explorer_count_work(x, targets.list.count);
    List hopes = list_union(&x->domain->lists, state->registers[REG_TARGET_LOW].hopes,
                            state->registers[REG_TARGET_HIGH].hopes);
    // All the edges of a node must be made before any state goes on from it.
    State *going = NULL;
    explorer_add_node(x, state, NODE_GATE, place, 0);
    for (uint32_t i = targets.list.count; i--;) {
        State *own = state_copy(x->domain, state);
        own->trail.is_certain &= targets.list.count == 1 && targets.is_complete;
        List own_hopes = jump_note_target(x, &targets, targets.list.items[i], false);
        explorer_add_edge(x, own, (Time){.hopes = list_union(&x->domain->lists, hopes, own_hopes)},
                          0);
        own->next = going;
        going = own;
    }
    bool is_lost = !jump_trusts(x, &targets) && !is_doomed;
    if (is_lost)
        explorer_add_edge(x, state, (Time){0}, 0);
    for (const Destination *to = targets.list.items; going; to++) {
        State *own = going;
        going = own->next;
        own->next = NULL;
        if (targets_choose(x, own, *to))
            jump_to(x, own, *to);
        else
            state_free(x->domain, own);
    }
    arena_release(x->program->arena, targets.list.items);
    targets_clear(state);
    state->trail.is_certain = false;
    if (is_lost)
        jump_out_of_sight(x, state, blame_of(OBSTACLE_JUMP, place));
    else
        state_free(x->domain, state);
}

void jump_dispatch(Explorer *x, State *state) {
    Place call = layout_step(x->program->layout, explorer_vertex(x)->place, -1);
    stepper_move(&x->stepper, call, explorer_vertex(x)->host);
    jump_computed(x, state, false);
}
