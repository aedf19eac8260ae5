#include "timing/jump.h"

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/survey.h"

enum { MOST_TARGETS = 64 };

Target jump_target(const Analysis *flow, Place place, const Reference *hint) {
    const Cell *cell = layout_cell(flow->layout, place);
    bool is_label = hint && hint->generation && !hint->offset;
    return (Target){place, is_label ? hint->rank : cell ? cell->label_rank : 0};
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

static void go_to(Analysis *flow, State *state, const Decoded *in, Outcome cost, Target target) {
    const Cell *cell = layout_cell(flow->layout, target.place);
    // A label after the last instruction has no cell, but a question may end there.
    bool is_end = in->opcode->mnemonic != OP_JSR &&
                  (target.place == in->next || is_marked(flow, target.place, MARK_WATCHED));
    if ((!cell || cell->kind == CELL_FILL) && !is_end)
        call_go_unseen(flow, state, in, cost, !cell && flow->layout->newest[target.place]);
    else if (in->opcode->mnemonic == OP_JSR)
        call_make(flow, state, in, cost, target);
    else
        jump_to(flow, state, in->node, cost, target, call_close(flow, state, in, target.place));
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
        entry_note_lost_jump(flow, state, in->opcode->mnemonic == OP_JSR);
        if (!waits_for_cases)
            call_close_blindly(flow, state, in, cost);
        call_go_unseen(flow, state, in, cost, true);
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
        call_return(flow, state, in->node, cost);
    } else if (leaves) {
        if (in->opcode->mnemonic == OP_RTI)
            entry_note_rti(flow, state);
        if (!follow_assumed(flow, state, in, cost, ANY_BYTE))
            call_end_path(flow, state, in->node, cost, EDGE_RETURN);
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
        call_end_path(flow, state, in->node, cost, 0);
    else if (in->opcode->mode == MODE_IMPLIED)
        go_back(flow, state, in, cost);
    else if (in->opcode->mode == MODE_ABS)
        go_computed(flow, state, in, cost, in->operand[0], in->operand[1]);
    else
        go_indirect(flow, state, in, cost);
}
