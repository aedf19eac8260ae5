#include "timing/bus.h"

#include <string.h>

#include "timing/alu.h"

enum { SOME_RAM = 0x3000, SOME_ROM = 0x8000, STACK = 0x100, VECTORS = 0xFFFE };

Truth bus_crossing(const Sets *sets, const Address *address) {
    const SetInfo *low = set_info(sets, address->low), *index = set_info(sets, address->index);
    if (address->wraps)
        return MAY_BE_CLEAR;
    return (Truth)(truth_of(low->min + index->min > 0xFF) | truth_of(low->max + index->max > 0xFF));
}

static unsigned speed_at(const Machine *machine, const State *state, unsigned address,
                         bool is_write) {
    unsigned speed = 0;
    address &= 0xFFFF;
    if (address < machine->slow_from)
        return SPEED_FAST;
    for (unsigned setting = 0; setting < 4; setting++)
        if (state->acccon >> setting & 1)
            speed |= machine->speed(address, is_write, setting * ACCCON_IFJ);
    return speed;
}

static unsigned operand_speed(Sets *sets, const Machine *machine, const State *state,
                              const BusCase *run, char letter) {
    const Address *address = run->address;
    bool is_write = letter == 'W';
    if (!address || address->is_ordinary)
        return speed_at(machine, state, SOME_RAM, is_write) |
               speed_at(machine, state, SOME_ROM, is_write);
    if ((set_info(sets, address->high)->max + 2U) << 8 <= machine->slow_from)
        return SPEED_FAST;
    unsigned speed = 0, carry = run->crossed && letter != 'U' && letter != 'u';
    Set lows = alu(sets, ALU_ADD, address->low, address->index, MAY_BE_CLEAR).value;
    EACH_BYTE (high, sets, address->high) {
        unsigned page = (high + carry) << 8;
        bool is_uniform = page != SHEILA_START && letter != 'N';
        EACH_BYTE (low, sets, lows) {
            if (set_is_single(address->low) && (low < address->low) != run->crossed)
                continue;
            speed |= speed_at(machine, state, page + low + (letter == 'N'), is_write);
            if (is_uniform)
                break;
        }
    }
    return speed ? speed : SPEED_FAST;
}

// The Speed of one letter of the table.
static unsigned cycle_speed(Analysis *flow, const Cell *cell, const State *state,
                            const BusCase *run, char letter, unsigned index) {
    const Machine *machine = &machines[cell->machine];

    if (letter == 'Z' || letter == 'S' || letter == 'V')
        return speed_at(machine, state, letter == 'V' ? VECTORS : STACK, false);
    if (letter == 'P' || letter == 'p' || letter == 't' || (letter == 'I' && run->crossed))
        return speed_at(machine, state,
                        cell->address + MIN(index, mode_info[run->opcode->mode].size), false);
    return operand_speed(&flow->sets, machine, state, run, letter);
}

static void reach(Outcome *to, const Outcome *from, unsigned cycles) {
    to->min = MIN(to->min, from->min + cycles);
    to->max = MAX(to->max, from->max + cycles);
}

// Times by phase. A phase that cannot occur has a min of UNBOUNDED.
static void tick(const Machine *machine, Outcome by_phase[MOST_PHASES], unsigned speed) {
    Outcome next[MOST_PHASES];
    for (unsigned phase = 0; phase < MOST_PHASES; phase++)
        next[phase] = (Outcome){.min = UNBOUNDED, .phase = (uint8_t)phase};
    for (unsigned phase = 0; phase < machine->phases; phase++) {
        if (by_phase[phase].min != UNBOUNDED && speed & SPEED_FAST)
            reach(&next[(phase + 1) % machine->phases], &by_phase[phase], 1);
        if (by_phase[phase].min != UNBOUNDED && speed & SPEED_SLOW)
            reach(&next[0], &by_phase[phase], machine->slow_cycles[phase]);
    }
    memcpy(by_phase, next, sizeof next);
}

unsigned bus_run(Analysis *flow, const State *state, const BusCase *run,
                 Outcome outcomes[MOST_PHASES]) {
    const Cell *cell = layout_cell(flow->layout, state->place);
    const Machine *machine = &machines[cell->machine];
    const char *letters = opcode_cycles(run->opcode, cell->cpu);
    unsigned speeds[10], count = 0, all = 0, causes = run->decimal ? CAUSE_DECIMAL : 0;
    bool is_far_from_io =
        cell->address + 3U < machine->slow_from &&
        (!run->address ||
         (set_info(&flow->sets, run->address->high)->max + 2U) << 8 <= machine->slow_from);
    for (unsigned i = 0; letters[i]; i++) {
        if (((letters[i] == 'u' || letters[i] == 'p') && !run->crossed) ||
            (letters[i] == 't' && !run->taken))
            continue;
        speeds[count] =
            is_far_from_io ? SPEED_FAST : cycle_speed(flow, cell, state, run, letters[i], i);
        all |= speeds[count++];
        causes |= letters[i] == 'u' || letters[i] == 'p' ? CAUSE_CROSSING : 0U;
    }
    if (run->decimal)
        speeds[count++] = cycle_speed(flow, cell, state, run, 'P', 3);
    bool is_known = state->phase < machine->phases;
    if (all == SPEED_FAST) {
        uint8_t phase =
            (uint8_t)(is_known ? (state->phase + count) % machine->phases : UNKNOWN_PHASE);
        outcomes[0] = (Outcome){count, count, phase, (uint8_t)causes};
        return 1;
    }
    causes |= CAUSE_STRETCH | (all & SPEED_DISPUTED ? CAUSE_DISPUTED : 0U) |
              (all & SPEED_CONTENDED ? CAUSE_CONTENDED : 0U);
    Outcome by_phase[MOST_PHASES];
    for (unsigned phase = 0; phase < MOST_PHASES; phase++)
        by_phase[phase] = (Outcome){.min = !is_known || phase == state->phase ? 0 : UNBOUNDED};
    for (unsigned i = 0; i < count; i++)
        tick(machine, by_phase, speeds[i]);
    unsigned found = 0;
    for (unsigned phase = 0; phase < MOST_PHASES; phase++) {
        if (by_phase[phase].min == UNBOUNDED)
            continue;
        outcomes[found] = by_phase[phase];
        outcomes[found].max += all & SPEED_CONTENDED ? machine->longest_stall : 0U;
        outcomes[found++].causes = (uint8_t)causes;
    }
    return found;
}
