#include "timing/branch.h"

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/jump.h"
#include "timing/loop.h"

// Sends a copy of `state` (NULL if this way is not open) along one way of a branch.
static void branch_way(Analysis *flow, const State *before, const State *state, const Decoded *in,
                       Target target, bool taken) {
    unsigned next = layout_address(flow->layout, in->next);
    BusCase run = {in->opcode, NULL,
                   taken && (layout_address(flow->layout, target.place) ^ next) >> 8, taken, false};
    Outcome outcomes[MOST_PHASES];
    for (unsigned count = bus_run(flow, before, &run, outcomes); count--;) {
        outcomes[count].causes |= in->is_patched ? CAUSE_PATCHED : 0;
        explore_record(flow, before, outcomes[count]);
        State *copy = state ? explore_copy(flow, state) : NULL;
        if (copy && taken) {
            jump_to(flow, copy, in->node, outcomes[count], target, EDGE_TAKEN);
        } else if (copy) {
            explore_add_edge(flow, copy, in->node, outcomes[count], 0);
            explore_arrive(flow, copy, target.place, 0);
        }
    }
}

// A branch patched with a value that could be anything may land on any instruction in reach.
static void branch_anywhere(Analysis *flow, const State *before, const State *state,
                            const Decoded *in, bool is_final) {
    for (int offset = -128; offset < 128; offset++) {
        Place place = layout_step(flow->layout, in->next, offset);
        if (offset == -128 || !offset || offset == 127)
            branch_way(flow, before, NULL, in, (Target){place, 0}, true);
        if (state && is_final && place >= FIRST_CELL &&
            layout_cell(flow->layout, place)->kind == CELL_OPCODE)
            entry_request(flow, state, place);
    }
    if (state)
        call_lose_path(flow, explore_copy(flow, state), in->node,
                       (Outcome){.min = 3, .causes = CAUSE_PATCHED});
}

static void take_branch(Analysis *flow, const State *before, const State *state,
                        const Decoded *in) {
    int size = mode_info[in->opcode->mode].size;
    Byte offsets = in->operand[size - 2];
    bool assumed = false;
    EACH_ASSUMPTION(given, flow->layout, before->place) {
        if (given->subject == ABOUT_TARGET && !set_is_single(offsets.set)) {
            assumed = true;
            branch_way(flow, before, state, in,
                       jump_target(flow, layout_resolve(flow->layout, given->about), &given->about),
                       true);
        }
    }
    if (assumed)
        return;
    if (jump_request_cases(flow, offsets) || offsets.set == ANY_BYTE) {
        branch_anywhere(flow, before, state, in, offsets.set == ANY_BYTE);
        return;
    }
    EACH_BYTE (offset, &flow->sets, offsets.set) {
        Place place = layout_step(flow->layout, before->place, size + (int8_t)offset);
        branch_way(flow, before, state, in, jump_target(flow, place, in->address.hint), true);
    }
}

void branch_run(Analysis *flow, State *state, const Decoded *in) {
    static const Flag flags[] = {FLAG_N, FLAG_V, FLAG_C, FLAG_Z};
    const Opcode *opcode = in->opcode;
    State *taken = explore_copy(flow, state), *passed = explore_copy(flow, state);
    bool can_take = true, can_pass = false, depends_on_known = false;
    if (opcode->mode == MODE_ZP_RELATIVE) {
        Truth bit = set_bit(&flow->sets, memory_read(flow, state, &in->address).set,
                            1U << (opcode->byte >> 4 & 7));
        can_take = bit & truth_of(opcode->byte & 0x80);
        can_pass = bit & truth_of(!(opcode->byte & 0x80));
    } else if (opcode_is_conditional(opcode)) {
        Flag flag = flags[opcode->byte >> 6];
        depends_on_known = state_tested(state, flag) != ANY_BYTE;
        can_take = state_assume_flag(&flow->sets, taken, flag, opcode->byte & 0x20);
        can_pass = state_assume_flag(&flow->sets, passed, flag, !(opcode->byte & 0x20));
    }
    if (can_take && can_pass)
        taken->forked = passed->forked = true;
    Set offset = in->operand[mode_info[opcode->mode].size - 2].set;
    if (opcode_is_conditional(opcode) && set_is_single(offset) &&
        (can_take != can_pass || depends_on_known)) {
        Place target = layout_step(flow->layout, in->next, (int8_t)offset);
        loop_note_exit(flow, taken, target, in->next);
        loop_note_exit(flow, passed, in->next, target);
    }
    take_branch(flow, state, can_take ? taken : NULL, in);
    if (opcode_is_conditional(opcode))
        branch_way(flow, state, can_pass ? passed : NULL, in, (Target){in->next, 0}, false);
    explore_drop(flow, taken);
    explore_drop(flow, passed);
    explore_drop(flow, state);
}
