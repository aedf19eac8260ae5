#include "timing/call.h"

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/survey.h"

enum { RETURN_CYCLES = 6, SMALL_ROUTINE = 200, LONGEST_ARGUMENTS = 256 };

void call_end_path(Analysis *flow, State *state, uint32_t node, Outcome cost, unsigned flags) {
    if (flags & EDGE_RETURN) {
        entry_note_return(flow, state);
        flags |= state->entry & HAS_CALLER ? EDGE_TO_CALLER : 0U;
    }
    explore_add_edge(flow, NULL, node, cost, flags);
    explore_drop(flow, state);
}

static Place return_place(const Analysis *flow, const Call *call) {
    return layout_step(flow->layout, call->site, 3);
}

static void resume_after_unseen(Analysis *flow, State *state, uint32_t node, Outcome cost,
                                unsigned flags, Place place) {
    state_forget(state);
    if (flags & EDGE_LOST)
        entry_resume(flow, state);
    cost.phase = UNKNOWN_PHASE;
    explore_add_edge(flow, state, node, cost, flags);
    explore_arrive(flow, state, place, 0);
}

// Code that cannot be seen runs, and in the end returns to the latest caller.
static void leave_through_unseen(Analysis *flow, State *state, uint32_t node, Outcome cost,
                                 unsigned flags) {
    state->calls = state_closed_calls(state);
    if (!state->calls) {
        call_end_path(flow, state, node, cost, flags);
        return;
    }
    Call call = state->call_stack[--state->calls];
    state->stacked = (uint8_t)(call.stacked >= 2 ? MIN(call.stacked - 2, state->stacked) : 0);
    flow->has_unseen_store = true;
    resume_after_unseen(flow, state, node, cost, flags, return_place(flow, &call));
}

void call_lose_path(Analysis *flow, State *state, uint32_t node, Outcome cost) {
    cost.max = UNBOUNDED;
    flow->lost_edges++;
    leave_through_unseen(flow, state, node, cost, EDGE_LOST | EDGE_RETURN);
}

void call_unwind(Analysis *flow, State *state, uint32_t node) {
    if (state->x_stacked != NOT_STACK || set_is_single(state->registers[REG_X].set))
        return;
    for (; state->calls; state->calls--)
        call_lose_path(flow, explore_copy(flow, state), node, (Outcome){0});
}

// Recursion on a path that the source does not decide would be followed to every depth.
static bool recurses_blindly(const State *state, Place callee) {
    for (int i = 0; i < state->calls; i++)
        if (state->call_stack[i].callee == callee)
            return state->forked;
    return false;
}

void call_make(Analysis *flow, State *state, const Decoded *in, Outcome cost, Target target) {
    Spot *callee = &flow->spots[target.place];
    unsigned address = layout_address(flow->layout, state->place);
    bool is_costly = callee->call_work > allowance(flow) / 4 &&
                     (callee->call_work > SMALL_ROUTINE || !allowance(flow)) &&
                     flow->steps > flow->budget / 2;
    callee->marks |= MARK_CALLED;
    survey_note_jump(flow, state->place, target.place);
    if (state->calls == MOST_CALLS || recurses_blindly(state, target.place) ||
        (is_costly && survey_returns_plainly(flow, target.place))) {
        // It is followed once instead, with nothing known.
        entry_request(flow, state, target.place);
        flow->economised = true;
        flow->lost_edges++;
        resume_after_unseen(flow, state, in->node, (Outcome){.min = cost.min, .max = UNBOUNDED},
                            EDGE_LOST | EDGE_UNSEEN_CALL, in->next);
        return;
    }
    state_push(state, (Byte){(Set)((address + 2) >> 8 & 0xFF), 0});
    state_push(state, (Byte){(Set)((address + 2) & 0xFF), 0});
    state->call_stack[state->calls++] =
        (Call){state->place, target.place, flow->steps, (uint16_t)address, state->stacked, false};
    callee->call_work++;
    explore_add_edge(flow, state, in->node, cost, 0);
    explore_arrive(flow, state, target.place, target.rank);
}

void call_go_unseen(Analysis *flow, State *state, const Decoded *in, Outcome cost, bool is_lost) {
    unsigned flags = is_lost ? EDGE_LOST : EDGE_UNSEEN_CALL;
    cost =
        (Outcome){cost.min + (is_lost ? 0U : RETURN_CYCLES), UNBOUNDED, UNKNOWN_PHASE, cost.causes};
    EACH_ASSUMPTION(given, flow->layout, state->place) {
        if (given->subject == ABOUT_CALL) {
            cost = (Outcome){given->low, given->high, UNKNOWN_PHASE, 0};
            flags = EDGE_UNSEEN_CALL;
        }
    }
    flow->lost_edges += flags == EDGE_LOST;
    if (in->opcode->mnemonic != OP_JSR) {
        leave_through_unseen(flow, state, in->node, cost, flags | EDGE_RETURN);
        return;
    }
    flow->has_unseen_store = true;
    resume_after_unseen(flow, state, in->node, cost, flags, in->next);
}

// The first instruction after a call and any arguments that follow it, or 0.
static Place after_arguments(const Analysis *flow, const Call *call) {
    for (int distance = 3; distance <= 3 + LONGEST_ARGUMENTS; distance++) {
        Place place = layout_step(flow->layout, call->site, distance);
        if (place >= FIRST_CELL && layout_cell(flow->layout, place)->kind == CELL_OPCODE)
            return place;
    }
    return 0;
}

// With no arguments after the call, any JMP abandons it.
unsigned call_close(const Analysis *flow, State *state, const Decoded *in, Place target) {
    if (!state_is_in_open_call(state))
        return 0;
    const Call *open = &state->call_stack[state->calls - 1];
    Place next = return_place(flow, open), after = after_arguments(flow, open);
    bool returns = target >= next && target <= after;
    if (returns || (after == next && in->opcode->mnemonic == OP_JMP))
        state->calls--;
    return returns ? EDGE_RETURN : 0;
}

void call_close_blindly(Analysis *flow, const State *state, const Decoded *in, Outcome cost) {
    Place after = state_is_in_open_call(state)
                      ? after_arguments(flow, &state->call_stack[state->calls - 1])
                      : 0;
    if (!after)
        return;
    State *copy = explore_copy(flow, state);
    copy->calls--;
    cost.max = UNBOUNDED;
    resume_after_unseen(flow, copy, in->node, cost, EDGE_LOST | EDGE_RETURN, after);
}

void call_return(Analysis *flow, State *state, uint32_t node, Outcome cost) {
    const Call *call = &state->call_stack[--state->calls];
    uint32_t *work = &flow->spots[call->callee].call_work;
    *work += MIN(flow->steps - call->started, flow->budget - MIN(*work, flow->budget));
    explore_add_edge(flow, state, node, cost, EDGE_RETURN);
    explore_arrive(flow, state, return_place(flow, call), 0);
}
