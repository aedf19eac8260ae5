#include "timing/jump.h"

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/survey.h"

enum { RETURN_CYCLES = 6, MOST_TARGETS = 64, SMALL_ROUTINE = 200, LONGEST_ARGUMENTS = 256 };

Target jump_target(const Analysis *flow, Place place, const Reference *hint) {
    const Cell *cell = layout_cell(flow->layout, place);
    bool is_label = hint && hint->generation && !hint->offset;
    return (Target){place, is_label ? hint->rank : cell ? cell->label_rank : 0};
}

static void end_path(Analysis *flow, State *state, uint32_t node, Outcome cost, unsigned flags) {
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
        end_path(flow, state, node, cost, flags);
        return;
    }
    Call call = state->call_stack[--state->calls];
    state->stacked = (uint8_t)(call.stacked >= 2 ? MIN(call.stacked - 2, state->stacked) : 0);
    flow->has_unseen_store = true;
    resume_after_unseen(flow, state, node, cost, flags, return_place(flow, &call));
}

void jump_lose(Analysis *flow, State *state, uint32_t node, Outcome cost) {
    cost.max = UNBOUNDED;
    flow->lost_edges++;
    leave_through_unseen(flow, state, node, cost, EDGE_LOST | EDGE_RETURN);
}

void jump_unwind(Analysis *flow, State *state, uint32_t node) {
    if (state->x_stacked != NOT_STACK || set_is_single(state->registers[REG_X].set))
        return;
    for (; state->calls; state->calls--)
        jump_lose(flow, explore_copy(flow, state), node, (Outcome){0});
}

void jump_to(Analysis *flow, State *state, uint32_t node, Outcome cost, Target target,
             unsigned flags) {
    unsigned from = layout_address(flow->layout, state->place);
    survey_note_jump(flow, state->place, target.place);
    if (layout_address(flow->layout, target.place) <= from && !(flags & EDGE_RETURN)) {
        flags |= EDGE_BACK;
        Spot *head = &flow->spots[target.place];
        head->loop_end = MAX(head->loop_end, from + 1);
    }
    explore_add_edge(flow, state, node, cost, flags);
    explore_arrive(flow, state, target.place, target.rank);
}

bool jump_request_cases(Analysis *flow, Byte byte) {
    unsigned reg = byte.source & 3, mark = (unsigned)MARK_SPLIT << reg;
    if (set_is_single(byte.set) || byte.set == ANY_BYTE || !byte.source || reg == SOURCE_ADDRESS ||
        is_marked(flow, byte.source >> 2, mark))
        return false;
    flow->spots[byte.source >> 2].marks |= mark;
    flow->learned = true;
    return true;
}

static void mark_source(Analysis *flow, Byte byte, unsigned mark) {
    if ((byte.source & 3) == SOURCE_ADDRESS)
        flow->spots[byte.source >> 2].marks |= mark;
}

// Recursion on a path that the source does not decide would be followed to every depth.
static bool recurses_blindly(const State *state, Place callee) {
    for (int i = 0; i < state->calls; i++)
        if (state->call_stack[i].callee == callee)
            return state->forked;
    return false;
}

static void call(Analysis *flow, State *state, const Decoded *in, Outcome cost, Target target) {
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

static void go_unseen(Analysis *flow, State *state, const Decoded *in, Outcome cost, bool is_lost) {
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

// An open call ends with a jump to just after it. With no arguments there, any jump abandons it.
static unsigned close_open_call(const Analysis *flow, State *state, const Decoded *in,
                                Place target) {
    if (!state_is_in_open_call(state))
        return 0;
    const Call *open = &state->call_stack[state->calls - 1];
    Place next = return_place(flow, open), after = after_arguments(flow, open);
    bool returns = target >= next && target <= after;
    if (returns || (after == next && in->opcode->mnemonic == OP_JMP))
        state->calls--;
    return returns ? EDGE_RETURN : 0;
}

static void go_to(Analysis *flow, State *state, const Decoded *in, Outcome cost, Target target) {
    const Cell *cell = layout_cell(flow->layout, target.place);
    // A label after the last instruction has no cell, but a question may end there.
    bool is_end = in->opcode->mnemonic != OP_JSR &&
                  (target.place == in->next || is_marked(flow, target.place, MARK_WATCHED));
    if ((!cell || cell->kind == CELL_FILL) && !is_end)
        go_unseen(flow, state, in, cost, !cell && flow->layout->newest[target.place]);
    else if (in->opcode->mnemonic == OP_JSR)
        call(flow, state, in, cost, target);
    else
        jump_to(flow, state, in->node, cost, target,
                close_open_call(flow, state, in, target.place));
}

// Follows each ASSUME TARGET here that the low byte of the address allows. False if there is none.
static bool follow_assumed(Analysis *flow, State *state, const Decoded *in, Outcome cost, Set low) {
    bool any = false;
    EACH_ASSUMPTION(given, flow->layout, state->place) {
        unsigned byte = (given->low - (in->opcode->mnemonic == OP_RTS)) & 0xFF;
        if (given->subject != ABOUT_TARGET || set_next(&flow->sets, low, byte) != byte)
            continue;
        any = true;
        go_to(flow, explore_copy(flow, state), in, cost,
              jump_target(flow, layout_resolve(flow->layout, given->about), &given->about));
    }
    if (any)
        explore_drop(flow, state);
    return any;
}

static void check_assumed(Analysis *flow, const State *state, unsigned address) {
    Assumption *last = NULL;
    EACH_ASSUMPTION(given, flow->layout, state->place) {
        if (given->subject == ABOUT_TARGET && given->low == address)
            return;
        last = given->subject == ABOUT_TARGET ? given : last;
    }
    if (last && flow->tier == TIER_LIVE) {
        last->refuted = last->certainly_refuted = true;
        last->found_low = last->found_high = address;
    }
}

// A jump that is not known may be an open call's return.
static void return_from_open_call(Analysis *flow, const State *state, const Decoded *in,
                                  Outcome cost) {
    const Call *open = &state->call_stack[state->calls - 1];
    Place after = after_arguments(flow, open);
    if (!after)
        return;
    State *copy = explore_copy(flow, state);
    copy->calls--;
    cost.max = UNBOUNDED;
    resume_after_unseen(flow, copy, in->node, cost, EDGE_LOST | EDGE_RETURN, after);
}

static void go_computed(Analysis *flow, State *state, const Decoded *in, Outcome cost, Byte low,
                        Byte high) {
    bool is_exact = set_is_single(low.set) && set_is_single(high.set);
    unsigned past = in->opcode->mnemonic == OP_RTS;
    const Reference *hint = in->opcode->mode == MODE_ABS ? in->address.hint : NULL;
    if (is_exact)
        check_assumed(flow, state, ((unsigned)high.set << 8 | low.set) + past);
    else if (follow_assumed(flow, state, in, cost, low.set))
        return;
    bool waits_for_cases = jump_request_cases(flow, low);
    waits_for_cases = jump_request_cases(flow, high) || waits_for_cases;
    if (waits_for_cases || (!set_is_single(low.set) && !set_is_single(high.set)) ||
        set_info(&flow->sets, low.set)->count * set_info(&flow->sets, high.set)->count >
            MOST_TARGETS) {
        mark_source(flow, low, MARK_ESCAPED);
        mark_source(flow, high, MARK_ESCAPED);
        entry_note_lost_jump(flow, state);
        if (state_is_in_open_call(state) && !waits_for_cases)
            return_from_open_call(flow, state, in, cost);
        go_unseen(flow, state, in, cost, true);
        return;
    }
    mark_source(flow, low, MARK_JUMPED_BY);
    mark_source(flow, high, MARK_JUMPED_BY);
    Place from = state->place;
    EACH_BYTE (page, &flow->sets, high.set) {
        EACH_BYTE (offset, &flow->sets, low.set) {
            Place place =
                layout_seen_from(flow->layout, from, ((page << 8 | offset) + past) & 0xFFFF, hint);
            go_to(flow, is_exact ? state : explore_copy(flow, state), in, cost,
                  jump_target(flow, place, hint));
        }
    }
    if (!is_exact)
        explore_drop(flow, state);
}

static void go_back(Analysis *flow, State *state, const Decoded *in, Outcome cost) {
    if (in->opcode->mnemonic == OP_RTI)
        effects_pull_flags(flow, state);
    uint8_t calls = state_closed_calls(state);
    bool leaves = !state->stacked && !calls;
    Call top = calls ? state->call_stack[calls - 1] : (Call){0};
    bool at_call = top.site && top.stacked == state->stacked && top.stacked;
    Byte low = state_pull(state), high = state_pull(state);
    unsigned pushed = (top.address + 2U) & 0xFFFF;
    if (at_call && in->opcode->mnemonic == OP_RTS && low.set == (pushed & 0xFF) &&
        high.set == pushed >> 8) {
        flow->spots[top.callee].call_work +=
            MIN(flow->steps - top.started,
                flow->budget - MIN(flow->spots[top.callee].call_work, flow->budget));
        state->calls--;
        explore_add_edge(flow, state, in->node, cost, EDGE_RETURN);
        explore_arrive(flow, state, return_place(flow, &top), 0);
    } else if (leaves) {
        if (!follow_assumed(flow, state, in, cost, ANY_BYTE))
            end_path(flow, state, in->node, cost, EDGE_RETURN);
    } else {
        go_computed(flow, state, in, cost, low, high);
    }
}

static void go_indirect(Analysis *flow, State *state, const Decoded *in, Outcome cost) {
    Address at = in->address;
    Byte low = memory_read(flow, state, &at), high = {ANY_BYTE, 0};
    if (set_is_single(at.low) && set_is_single(at.high)) {
        bool carries = at.low == 0xFF && layout_cell(flow->layout, state->place)->cpu != CPU_6502;
        at.high = (Set)((at.high + carries) & 0xFF);
        at.low = (Set)((at.low + 1) & 0xFF);
        high = memory_read(flow, state, &at);
    }
    if (!set_is_single(at.index) && !set_is_single(low.set))
        low.source = state->place << 2 | REG_X;
    go_computed(flow, state, in, cost, low, high);
}

void jump_go(Analysis *flow, State *state, const Decoded *in, Outcome cost) {
    if (in->opcode->mnemonic == OP_BRK)
        end_path(flow, state, in->node, cost, 0);
    else if (in->opcode->mode == MODE_IMPLIED)
        go_back(flow, state, in, cost);
    else if (in->opcode->mode == MODE_ABS)
        go_computed(flow, state, in, cost, in->operand[0], in->operand[1]);
    else
        go_indirect(flow, state, in, cost);
}
