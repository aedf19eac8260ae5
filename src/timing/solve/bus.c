#include "timing/solve/bus.h"

#include <string.h>

#include "timing/solve/stalls.h"

enum { NEVER = UINT16_MAX, MEMO_SPEED = MEMO_OTHER + 8 };

static unsigned speed_at(const Stepper *s, const State *state, unsigned address, bool is_write) {
    address &= ADDRESS_MASK;
    if (address < s->machine->slow_from)
        return SPEED_FAST;
    const SetInfo *control = set_info(&s->domain->sets, state->registers[REG_CONTROL].set);
    unsigned ones = s->family->control_bits & ~control->some_zeros,
             unknown = s->family->control_bits & control->some_ones & control->some_zeros,
             speed = 0;
    for (unsigned part = unknown;; part = (part - 1) & unknown) {
        speed |= s->machine->speed(address, is_write, ones | part);
        if (!part)
            return speed;
    }
}

static unsigned speed_in(Stepper *s, const State *state, Set pages, Set lows, bool is_write);

static unsigned speed_in_devices(Stepper *s, const State *state, unsigned page, Set lows,
                                 bool is_write) {
    unsigned speed = 0, all = lows == ANY_BYTE ? ~0U : speed_in(s, state, page, ANY_BYTE, is_write);
    EACH_BYTE (low, &s->domain->sets, lows)
        if ((speed |= speed_at(s, state, page << 8 | low, is_write)) == all)
            break;
    return speed;
}

static unsigned speed_in(Stepper *s, const State *state, Set pages, Set lows, bool is_write) {
    Sets *sets = &s->domain->sets;
    if (set_is_single(pages) && set_is_single(lows))
        return speed_at(s, state, pages << 8 | lows, is_write);
    const SetInfo *control = set_info(sets, state->registers[REG_CONTROL].set);
    uint32_t operation = MEMO_SPEED | (uint32_t)(s->machine - machines) << 8 |
                         (uint32_t)is_write << 15 | (uint32_t)control->some_ones << 16 |
                         (uint32_t)control->some_zeros << 24;
    Memo *memo = NULL;
    if (set_recall(sets, operation, pages, lows, &memo))
        return memo->results[0];
    *memo = (Memo){0}; // the work may need this slot
    unsigned first_slow = s->machine->slow_from >> 8,
             speed = lows != NO_BYTE && set_next(sets, pages, 0) < first_slow ? SPEED_FAST : 0;
    for (unsigned page = set_next(sets, pages, first_slow); page < 256 && lows != NO_BYTE;
         page = set_next(sets, pages, page + 1)) {
        if (!area_holds(s->family->devices, page << 8))
            speed |= speed_at(s, state, page << 8 | set_next(sets, lows, 0), is_write);
        else if (!set_is_single(pages))
            speed |= speed_in(s, state, page, lows, is_write);
        else
            speed |= speed_in_devices(s, state, page, lows, is_write);
    }
    *memo = (Memo){operation, pages, lows, {speed}};
    return speed;
}

// By a standing assumption, a pointer that could be anything does not point at a device.
static bool is_ordinary(const Stepper *s, const Address *address) {
    return address_is_unknown(&s->domain->sets, address) && !address->is_patched &&
           !(address->high.hints & HINT_DEVICE);
}

static unsigned operand_speed(Stepper *s, const State *state, const Address *address,
                              const BusCycle *cycle, bool is_crossed) {
    Sets *sets = &s->domain->sets;
    Set pages = address->extent.pages,
        lows = is_crossed ? address->extent.carried : address->extent.uncarried;
    pages = set_add(sets, pages, is_crossed && cycle->address != BUS_UNCARRIED);
    unsigned in_next_page = 0;
    if (cycle->address == BUS_AFTER_FINAL) {
        if (!address->wraps && set_has(sets, lows, 0xFF)) {
            in_next_page = speed_in(s, state, set_add(sets, pages, 1), 0, cycle->is_write);
            lows = set_without(sets, lows, 0xFF);
        }
        lows = set_add(sets, lows, 1);
    }
    if (is_ordinary(s, address))
        pages = set_without(sets, pages,
                            set_range(sets, (int)(s->family->devices.first >> 8),
                                      (int)(s->family->devices.end >> 8) - 1));
    return in_next_page | speed_in(s, state, pages, lows, cycle->is_write);
}

static unsigned cycle_speed(Stepper *s, const State *state, const BusCase *run, unsigned index,
                            unsigned variant) {
    const BusCycle *cycle = &run->instruction->cycles[index];
    const Byte *page = &state->registers[REG_TARGET_HIGH];
    switch ((BusAddress)cycle->address) {
    case BUS_PROGRAM:
        return speed_at(s, state, s->address + MIN(index, run->instruction->size), false);
    case BUS_LOW_MEMORY: return speed_at(s, state, 0, false);
    case BUS_VECTOR: return speed_at(s, state, ADDRESS_MASK, false);
    case BUS_TARGET:
        // Code does not run among the devices. Nor, being code, is it the keyboard.
        return set_is_single(page->set) && !area_holds(s->family->banks, page->set << 8)
                   ? speed_at(s, state, page->set << 8, false)
                   : (set_info(&s->domain->sets, page->set)->min * 256U < s->family->rom_start
                          ? speed_at(s, state, 0, false)
                          : 0) |
                         SPEED_FAST;
    default: return operand_speed(s, state, run->address, cycle, variant & IF_CROSSED);
    }
}

static void include(BusTime *into, const BusTime *from, unsigned cycles) {
    if (from->min == NEVER)
        return;
    into->min = (uint16_t)MIN(into->min, from->min + cycles);
    into->max = (uint16_t)MAX(into->max, from->max + cycles);
}

static void clear(BusTime by_phase[MOST_PHASES]) {
    for (unsigned phase = 0; phase < MOST_PHASES; phase++)
        by_phase[phase] = (BusTime){.min = NEVER, .phase = (uint8_t)phase, .demands = DEMANDS_ALL};
}

static void tick(const Machine *machine, BusTime by_phase[MOST_PHASES], unsigned speed) {
    BusTime next[MOST_PHASES];
    clear(next);
    for (unsigned phase = 0; phase < machine->phases; phase++) {
        if (speed & SPEED_FAST)
            include(&next[phase_after(machine, phase, 1)], &by_phase[phase], 1);
        if (speed & (SPEED_SLOW | SPEED_CONTENDED))
            include(&next[0], &by_phase[phase], machine->slow_cycles[phase]);
        if (speed & SPEED_CONTENDED)
            include(&next[0], &by_phase[phase],
                    machine->shared_ram->cycle_end(phase, DEMAND_PAUSED, true) - phase);
    }
    memcpy(by_phase, next, sizeof next);
}

// Of each of one variant's bus cycles. Returns how many.
static unsigned list_speeds(Stepper *s, const State *state, const BusCase *run, unsigned variant,
                            uint8_t speeds[MOST_BUS_CYCLES]) {
    unsigned count = 0;
    for (unsigned i = 0; i < run->instruction->cycle_count; i++) {
        const BusCycle *cycle = &run->instruction->cycles[i];
        if ((variant & cycle->only_if) == cycle->only_if && !(variant & cycle->unless))
            speeds[count++] = (uint8_t)cycle_speed(s, state, run, i, variant);
    }
    return count;
}

// Adds one variant's times to `all`, and returns the speeds that it met.
static unsigned run_variant(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                            unsigned variant, BusTime all[MOST_PHASES]) {
    BusTime by_phase[MOST_PHASES];
    clear(by_phase);
    for (unsigned start = 0; start < s->machine->phases; start++)
        by_phase[start].min = phase == start || phase == UNKNOWN_PHASE ? 0 : NEVER;
    uint8_t each[MOST_BUS_CYCLES];
    unsigned speeds = 0;
    for (unsigned i = 0, count = list_speeds(s, state, run, variant, each); i < count; i++) {
        tick(s->machine, by_phase, each[i]);
        speeds |= each[i];
    }
    for (unsigned end = 0; end < s->machine->phases; end++) {
        if (speeds & SPEED_CONTENDED)
            by_phase[end].max =
                (uint16_t)(by_phase[end].max + s->machine->shared_ram->longest_stall);
        include(&all[end], &by_phase[end], 0);
    }
    return speeds;
}

static bool is_always_fast(Stepper *s, const BusCase *run) {
    unsigned limit = s->machine->slow_from;
    if (s->address + s->program->isa->longest_instruction >= limit)
        return false;
    if (!run->address || run->address->extent.last + 1 < limit)
        return true;
    if (!is_ordinary(s, run->address))
        return false;
    return limit >= s->family->devices.first;
}

static unsigned list_variants(const BusCase *run, unsigned variants[4], uint8_t *causes) {
    const uint8_t *plain = run->instruction->plain_cycles;
    unsigned count = 0, taken = run->is_taken ? IF_TAKEN : 0;
    Set decimal = plain[IF_DECIMAL] == plain[0] ? 0 : run->decimal;
    for (unsigned crossed = run->crossed == 1; crossed <= (run->crossed != 0); crossed++)
        for (unsigned is_decimal = decimal == 1; is_decimal <= (decimal != 0); is_decimal++)
            variants[count++] =
                taken | (crossed ? IF_CROSSED : 0U) | (is_decimal ? IF_DECIMAL : 0U);
    *causes =
        (uint8_t)((decimal ? CAUSE_DECIMAL : 0) |
                  (run->crossed && plain[taken | IF_CROSSED] != plain[taken] ? CAUSE_CROSSING : 0));
    return count;
}

static uint8_t causes_of(unsigned speeds) {
    return (speeds & (SPEED_SLOW | SPEED_CONTENDED) ? CAUSE_STRETCH : 0) |
           (speeds & SPEED_DISPUTED ? CAUSE_DISPUTED : 0);
}

// Returns 0 if it may end in too many places, or in a frame whose start is not known.
static unsigned time_by_beam(Stepper *s, const State *state, const BusCase *run,
                             BusTime times[MOST_PHASES]) {
    unsigned variants[4], all_speeds = 0, start = run->shape->beam - 1U;
    uint8_t causes = 0;
    StallEnds ends = {0};
    for (unsigned i = 0, count = list_variants(run, variants, &causes); i < count; i++) {
        uint8_t speeds[MOST_BUS_CYCLES];
        unsigned cycles = list_speeds(s, state, run, variants[i], speeds);
        stalls_run(s->machine, run->shape, speeds, cycles, &ends);
        while (cycles--)
            all_speeds |= speeds[cycles];
    }
    if (ends.is_overfull || ends.count > MOST_PHASES ||
        start > s->machine->shared_ram->last_position)
        return 0;
    causes |= causes_of(all_speeds) | (ends.is_held ? CAUSE_CONTENDED : 0) |
              (ends.is_disputed ? CAUSE_DISPUTED : 0);
    for (unsigned i = 0; i < ends.count; i++) {
        uint32_t end = ends.items[i].position;
        times[i] = (BusTime){(uint16_t)(end - start),         (uint16_t)(end - start),
                             phase_after(s->machine, 0, end), causes,
                             ends.items[i].demands,           (uint16_t)(end + 1)};
    }
    return ends.count;
}

static unsigned time_on_machine(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                                BusTime times[MOST_PHASES]) {
    unsigned variants[4], phases = s->machine->phases, speeds = 0, found = 0;
    uint8_t causes = 0;
    unsigned count = list_variants(run, variants, &causes);
    bool is_fast = is_always_fast(s, run);
    if (run->address && is_ordinary(s, run->address))
        stepper_mark(s, MARK_UNKNOWN_POINTER);
    if (run->shape->beam && s->machine->shared_ram && (found = time_by_beam(s, state, run, times)))
        return found;
    phase = phase < phases ? phase : UNKNOWN_PHASE;
    if (is_fast && count == 1) {
        uint16_t cycles = run->instruction->plain_cycles[variants[0]];
        times[0] = (BusTime){cycles, cycles,      phase_after(s->machine, phase, cycles),
                             causes, DEMANDS_ALL, 0};
        return 1;
    }
    BusTime all[MOST_PHASES];
    clear(all);
    for (unsigned i = 0; i < count; i++) {
        if (!is_fast)
            speeds |= run_variant(s, state, phase, run, variants[i], all);
        for (unsigned start = 0; is_fast && start < phases; start++) {
            unsigned cycles = run->instruction->plain_cycles[variants[i]];
            if (phase == start || phase == UNKNOWN_PHASE)
                include(&all[phase_after(s->machine, start, cycles)], &(BusTime){0}, cycles);
        }
    }
    causes |= causes_of(speeds) | (speeds & SPEED_CONTENDED ? CAUSE_CONTENDED : 0);
    for (unsigned end = 0; end < phases; end++) {
        all[end].causes = causes;
        if (all[end].min != NEVER)
            times[found++] = all[end];
    }
    if (phase != UNKNOWN_PHASE || found < phases)
        return found;
    // Nothing has been learnt of the phase, so there is no gain in keeping them apart.
    for (unsigned end = 1; end < phases; end++)
        include(&times[0], &times[end], 0);
    times[0].phase = UNKNOWN_PHASE;
    return 1;
}

static bool are_same(const BusTime *left, const BusTime *right, unsigned count) {
    for (unsigned i = 0; i < count; i++)
        if (left[i].min != right[i].min || left[i].max != right[i].max ||
            left[i].phase != right[i].phase)
            return false;
    return true;
}

static unsigned time_on_twin(Stepper *s, const State *state, unsigned phase, BusCase run,
                             BusTime times[MOST_PHASES]) {
    const Machine *machine = s->machine;
    s->machine = machine->twin;
    if (run.instruction->has_twin)
        run.instruction =
            program_describe(s->program, s->machine->cpu, s->machine->cpu, run.instruction->opcode);
    unsigned count = time_on_machine(s, state, phase, &run, times);
    s->machine = machine;
    return count;
}

// Adds a time to a list, which has one for each final phase, or else one for an unknown phase.
static unsigned merge(BusTime times[MOST_PHASES], unsigned count, const BusTime *more) {
    if (more->phase == UNKNOWN_PHASE) {
        while (count > 1)
            include(&times[0], &times[--count], 0);
        times[0].phase = UNKNOWN_PHASE;
    }
    for (unsigned i = 0; i < count; i++) {
        if (times[i].phase == more->phase || times[i].phase == UNKNOWN_PHASE) {
            include(&times[i], more, 0);
            return count;
        }
    }
    times[count] = *more;
    return count + 1;
}

unsigned bus_time(Stepper *s, const State *state, unsigned phase, const BusCase *run,
                  BusTime times[MOST_PHASES]) {
    unsigned count = time_on_machine(s, state, phase, run, times);
    if (!s->machine->twin)
        return count;
    BusTime twin[MOST_PHASES] = {0};
    unsigned twin_count = time_on_twin(s, state, phase, *run, twin),
             causes = times[0].causes | twin[0].causes;
    if (twin_count != count || !are_same(times, twin, count))
        causes |= CAUSE_MACHINES;
    for (unsigned i = 0; i < twin_count; i++)
        count = merge(times, count, &twin[i]);
    for (unsigned i = 0; i < count; i++)
        times[i].causes = (uint8_t)causes;
    return count;
}

void bus_pass_time(const Machine *machine, const Shape *start, uint64_t cycles, Shape *end) {
    if (start->phase != UNKNOWN_PHASE)
        end->phase = phase_after(machine, start->phase, (unsigned)cycles);
    if (start->beam && machine->shared_ram)
        end->beam = start->beam + cycles <= machine->shared_ram->last_position
                        ? (uint16_t)(start->beam + cycles)
                        : 0;
}
