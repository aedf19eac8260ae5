#include "timing/step.h"

#include "timing/branch.h"
#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/jump.h"

enum { MOST_OPCODES = 16, MANY_PAGES = 128, LONGEST_INSTRUCTION = 16 };

static Byte fetch(Analysis *flow, State *state, Decoded *in, int index) {
    Place place = layout_step(flow->layout, state->place, index);
    in->is_patched = in->is_patched || is_marked(flow, place, MARK_WRITTEN);
    if (flow->tier == TIER_LIVE)
        flow->spots[place].marks |= MARK_COVERED;
    return memory_read_place(flow, state, place);
}

static void read_pointer(Analysis *flow, State *state, Decoded *in, Set index) {
    Address at = {.low = in->operand[0].set, .index = index, .wraps = true};
    in->address.low = memory_read(flow, state, &at).set;
    bool is_exact = set_is_single(at.low) && set_is_single(index);
    Place high = layout_seen_from(flow->layout, state->place, (at.low + index + 1U) & 0xFF, NULL);
    in->address.high = is_exact ? memory_read_place(flow, state, high).set : ANY_BYTE;
    if (!is_exact) {
        // One of several pointers: any that is known may be the one.
        in->address.is_ordinary = true;
        for (unsigned address = 0; address < 0x100; address++) {
            Place place = layout_seen_from(flow->layout, state->place, address, NULL);
            flow->spots[place].marks |= MARK_READ_AS_POINTER;
            in->address.is_ordinary &= !is_marked(flow, place, MARK_MAY_POINT_AT_IO);
        }
    } else if (set_info(&flow->sets, in->address.high)->count > MANY_PAGES) {
        flow->spots[high].marks |= MARK_READ_AS_POINTER;
        in->address.is_ordinary = !is_marked(flow, high, MARK_MAY_POINT_AT_IO);
    }
    // A question's own search knows less than the program's, which may have seen it point at I/O.
    if (flow->tier == TIER_QUESTION && flow->spots[state->place].causes & CAUSE_STRETCH)
        in->address.is_ordinary = false;
}

static void find_address(Analysis *flow, State *state, Decoded *in) {
    Mode mode = in->opcode->mode;
    const Cell *cell = layout_cell(flow->layout, state->place);
    Set x = state->registers[REG_X].set, y = state->registers[REG_Y].set;
    bool by_x = mode == MODE_ZP_X || mode == MODE_ABS_X || mode == MODE_IND_ABS_X;
    bool by_y = mode == MODE_ZP_Y || mode == MODE_ABS_Y || mode == MODE_IND_Y;
    bool is_wide = mode_info[mode].size == 3 && mode != MODE_ZP_RELATIVE;
    bool has_pointer = mode >= MODE_IND_ZP && mode <= MODE_IND_Y;
    bool is_named = cell->kind == CELL_OPCODE && cell->reference && !in->is_patched && !has_pointer;
    in->has_address = mode > MODE_IMMEDIATE && mode != MODE_RELATIVE;
    in->address = (Address){.low = in->operand[0].set,
                            .high = is_wide ? in->operand[1].set : 0,
                            .index = by_x   ? x
                                     : by_y ? y
                                            : 0,
                            .wraps = !is_wide && !has_pointer,
                            .indexed_by_x = by_x,
                            .is_direct = (mode == MODE_ZP || mode == MODE_ABS) && !in->is_patched,
                            .hint = is_named ? &flow->layout->references[cell->reference] : NULL};
    if (has_pointer)
        read_pointer(flow, state, in, mode == MODE_IND_X ? x : 0);
}

// The outcomes of every case, gathered by the phase that they end in.
static unsigned list_outcomes(Analysis *flow, State *state, const Decoded *in,
                              Outcome all[MOST_PHASES + 1]) {
    Mnemonic mnemonic = in->opcode->mnemonic;
    bool slows = (mnemonic == OP_ADC || mnemonic == OP_SBC) &&
                 layout_cell(flow->layout, state->place)->cpu != CPU_6502;
    unsigned decimal = slows ? state->flags[FLAG_D] : MAY_BE_CLEAR, count = 0;
    unsigned crossing = in->has_address && !address_is_on_stack(state, &in->address)
                            ? bus_crossing(&flow->sets, &in->address)
                            : MAY_BE_CLEAR;
    for (unsigned choice = 0; choice < 4; choice++) {
        BusCase run = {in->opcode, in->has_address ? &in->address : NULL, choice & 1, false,
                       choice & 2};
        if (!(crossing & truth_of(run.crossed)) || !(decimal & truth_of(run.decimal)))
            continue;
        Outcome outcomes[MOST_PHASES];
        for (unsigned n = bus_run(flow, state, &run, outcomes); n--;) {
            Outcome one = outcomes[n];
            unsigned at = 0;
            while (at < count && all[at].phase != one.phase)
                at++;
            one.causes |= in->is_patched ? CAUSE_PATCHED : 0;
            all[at] = at == count ? one
                                  : (Outcome){MIN(all[at].min, one.min), MAX(all[at].max, one.max),
                                              one.phase, all[at].causes | one.causes};
            count += at == count;
        }
    }
    return count;
}

static void run_opcode(Analysis *flow, State *state, Decoded in) {
    int size = mode_info[in.opcode->mode].size;
    for (int i = 1; i < size; i++)
        in.operand[i - 1] = fetch(flow, state, &in, i);
    in.next = layout_step(flow->layout, state->place, size);
    find_address(flow, state, &in);
    if (opcode_is_branch(in.opcode)) {
        branch_run(flow, state, &in);
        return;
    }
    Outcome outcomes[MOST_PHASES + 1];
    unsigned count = list_outcomes(flow, state, &in, outcomes);
    for (unsigned i = 0; i < count; i++)
        explore_record(flow, state, outcomes[i]);
    bool jumps = !opcode_runs_on(in.opcode) || in.opcode->mnemonic == OP_JSR;
    if (in.opcode->mnemonic == OP_TXS)
        call_unwind(flow, state, in.node);
    if (!jumps)
        effects_apply(flow, state, &in);
    while (count--) {
        State *next = count ? explore_copy(flow, state) : state;
        if (jumps) {
            jump_go(flow, next, &in, outcomes[count]);
        } else {
            explore_add_edge(flow, next, in.node, outcomes[count], 0);
            explore_arrive(flow, next, in.next, 0);
        }
    }
}

void step(Analysis *flow, State *state, uint32_t node) {
    const Cell *cell = layout_cell(flow->layout, state->place);
    if (!cell || (cell->kind == CELL_FILL && !is_marked(flow, state->place, MARK_WRITTEN))) {
        // The end of the code. Whatever is there may still return to a caller.
        if (state->calls)
            call_lose_path(flow, state, node, (Outcome){0});
        else
            explore_drop(flow, state);
        return;
    }
    Decoded in = {.node = node};
    Set opcodes = fetch(flow, state, &in, 0).set;
    // A true WAI or STP never ends by itself, and nor does a jammed NMOS part.
    bool is_lost = set_info(&flow->sets, opcodes)->count > MOST_OPCODES;
    if (set_is_single(opcodes) && flow->decoder.rows[cell->cpu][opcodes] &&
        !(cell->kind == CELL_OPCODE && cell->cpu == CPU_R65C02 && (opcodes | 0x10) == 0xDB)) {
        in.opcode = flow->decoder.rows[cell->cpu][opcodes];
        run_opcode(flow, state, in);
        return;
    }
    is_lost = is_lost || set_is_single(opcodes);
    EACH_BYTE (byte, &flow->sets, is_lost ? NO_BYTE : opcodes) {
        in.opcode = flow->decoder.rows[cell->cpu][byte];
        if (in.opcode)
            run_opcode(flow, explore_copy(flow, state), in);
        else
            call_lose_path(flow, explore_copy(flow, state), node, (Outcome){.min = 1});
    }
    if (!is_lost) {
        explore_drop(flow, state);
        return;
    }
    // It may still be as assembled, and what that path shows, such as an I/O pointer, counts too.
    in.opcode =
        opcodes == ANY_BYTE && cell->kind == CELL_OPCODE ? opcode_at(flow, state->place) : NULL;
    state->forked = true;
    if (in.opcode)
        run_opcode(flow, explore_copy(flow, state), in);
    const Machine *machine = &machines[cell->machine];
    Outcome anything = {cell->cpu == CPU_6502 ? 2 : 1,
                        LONGEST_INSTRUCTION +
                            (machine->slow_from ? 0U : 1U + machine->longest_stall),
                        UNKNOWN_PHASE, CAUSE_PATCHED};
    explore_record(flow, state, in.is_patched ? anything : (Outcome){.min = 1, .max = 3});
    if (is_marked(flow, state->place, MARK_MAY_SET_DECIMAL))
        entry_allow(state, MAY_BE_DECIMAL);
    for (int size = 1; size <= 3; size++) {
        Place next = layout_step(flow->layout, state->place, size);
        if (next >= FIRST_CELL && layout_cell(flow->layout, next)->kind == CELL_OPCODE &&
            cell->kind == CELL_OPCODE)
            entry_request(flow, state, next);
    }
    call_lose_path(flow, state, node, anything);
}
