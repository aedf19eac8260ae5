#include "timing/solve/assume.h"

#include "timing/solve/load.h"

enum { MOST_POSITIONS = 96 };

static uint32_t index_of(const Explorer *x, const Assumption *given) {
    return (uint32_t)(given - x->program->layout->assumptions.items);
}

// A path that the analysis only allows for may be ruled out. One that is certain may not.
bool assume_judge(Explorer *x, const State *state, const Assumption *given, bool holds,
                  uint32_t low, uint32_t high) {
    EventKind kind = holds                     ? EVENT_MET
                     : state->trail.is_certain ? EVENT_CERTAINLY_REFUTED
                                               : EVENT_REFUTED;
    record_event(
        x->program->arena, &x->look->record,
        (Event){kind, given->place, index_of(x, given), holds ? 0 : low, holds ? 0 : high});
    return holds;
}

static bool narrow(Explorer *x, State *state, const Assumption *given, Byte *byte, Set allowed) {
    SetInfo before = *set_info(&x->domain->sets, byte->set);
    bool holds = state_narrow_byte(x->domain, state, stepper_name(&x->stepper, byte), allowed);
    if (!set_meets(&x->domain->sets, allowed, x->domain->device_pages))
        byte->hints &= (uint8_t)~HINT_DEVICE;
    return assume_judge(x, state, given, holds, before.min, before.max);
}

static bool narrow_memory(Explorer *x, State *state, const Assumption *given, unsigned offset,
                          Set allowed) {
    unsigned address =
        (given->about.address + (unsigned)given->about.offset + offset) & ADDRESS_MASK;
    return narrow(x, state, given, load_tracked(&x->stepper, state, address, &given->about),
                  allowed);
}

static bool assume_pointer(Explorer *x, State *state, const Assumption *given) {
    Sets *sets = &x->domain->sets;
    Set lows = given->high - given->low > 0xFF
                   ? ANY_BYTE
                   : set_add(sets, set_range(sets, 0, (int)(given->high - given->low)), given->low);
    return narrow_memory(x, state, given, 1,
                         set_range(sets, (int)(given->low >> 8), (int)(given->high >> 8))) &&
           narrow_memory(x, state, given, 0, lows);
}

static bool apply(Explorer *x, State *state, const Assumption *given) {
    Set range =
        set_range(&x->domain->sets, (int)MIN(given->low, 0x100), (int)MIN(given->high, 0xFF));
    unsigned phase = state->shape.phase, decimal = x->program->isa->decimal_flag;
    switch (given->subject) {
    case ABOUT_REGISTER:
        x->look->record.traits.input_registers |= state->trail.unwritten & 1U << given->reg;
        return narrow(x, state, given, &state->registers[given->reg], range);
    case ABOUT_BYTE: return narrow_memory(x, state, given, 0, range);
    case ABOUT_POINTER: return assume_pointer(x, state, given);
    case ABOUT_PHASE:
        state->shape.phase = (uint8_t)(given->low == given->high ? given->low : phase);
        // An interrupt may have put right a phase that the code alone would get wrong.
        return assume_judge(x, state, given,
                            phase == UNKNOWN_PHASE ||
                                (phase >= given->low && phase <= given->high) ||
                                interrupts_may_be(&x->stepper, state, INTERRUPTS_ON),
                            phase, phase);
    case ABOUT_DECIMAL:
        // Binary mode may be no more than the standing assumption, so this overrides it.
        if (state->registers[decimal].set == 1)
            return assume_judge(x, state, given, given->high, 1, 1);
        state->registers[decimal] = byte_of(range);
        state->trail.changed |= 1U << decimal;
        return assume_judge(x, state, given, true, 0, 0);
    case ABOUT_CONTROL: state->registers[REG_CONTROL] = byte_of(range); return true;
    case ABOUT_MODE:
        state->shape.demands = 0;
        for (unsigned mode = given->low; mode <= given->high; mode++)
            state->shape.demands |= (uint8_t)x->stepper.machine->shared_ram->demand_in(mode);
        if (interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))
            state->shape.demands |= DEMANDS_USUAL;
        return true;
    case ABOUT_BEAM:
        state->trail.is_anchored = x->look->record.traits.has_anchor = true;
        return true;
    default: return true;
    }
}

// Whether the beam may be at this position, as far as the ASSUME and the phase say.
static bool may_be_at(const Explorer *x, const State *state, const Assumption *given,
                      uint32_t position) {
    return (!given->keeps_column ||
            (position - given->low) % x->stepper.family->line_cycles == 0) &&
           (state->shape.phase == UNKNOWN_PHASE ||
            position % x->stepper.machine->phases == state->shape.phase);
}

// Where video shares the RAM, each position that the beam may have gets a state of its own.
static State *place_beam(Explorer *x, State *state, const Assumption *given) {
    uint32_t known = state->shape.beam - 1U, count = 0;
    if (state->shape.beam && known >= given->low && known <= given->high)
        return state;
    state->shape.beam = 0;
    for (uint32_t position = given->low; position <= given->high && count <= MOST_POSITIONS;
         position++)
        count += may_be_at(x, state, given, position);
    if (!count || count > MOST_POSITIONS || x->is_rough ||
        interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))
        return state;
    State *list = NULL;
    uint32_t edge = explorer_fork(x, state, count);
    for (uint32_t position = given->low; position <= given->high; position++) {
        if (!may_be_at(x, state, given, position))
            continue;
        State *own = state_copy(x->domain, state);
        own->shape.beam = (uint16_t)(position + 1);
        own->shape.phase = (uint8_t)(position % x->stepper.machine->phases);
        own->trail.edges = edge++;
        own->next = list;
        list = own;
    }
    state_free(x->domain, state);
    return list;
}

State *assume_at_gate(Explorer *x, State *state, const Assumption *given) {
    stepper_move(&x->stepper, given->place, given->place);
    if (!apply(x, state, given)) {
        state_free(x->domain, state);
        return NULL;
    }
    if (given->subject != ABOUT_BEAM)
        return state;
    explorer_add_gate(x, state, NODE_ANCHOR, given->place, index_of(x, given));
    return x->stepper.machine->shared_ram ? place_beam(x, state, given) : state;
}
