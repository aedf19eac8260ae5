#include "timing/solve/load.h"

#include "timing/solve/stack.h"
#include "timing/solve/table.h"
#include "timing/solve/tracking.h"
#include "timing/solve/view.h"

static Byte read_tracked(Stepper *s, const State *state, Byte *tracked, unsigned address) {
    view_note_tracked(s, state, address);
    return *stepper_name(s, tracked);
}

static Byte remember(Stepper *s, State *state, unsigned address, Byte byte, bool is_computed) {
    if (set_is_single(byte.set) && !byte.hopes)
        return byte;
    stepper_note_input(s, address, address);
    if (address >> 8 != s->program->isa->stack_page)
        tracking_add(s, state, address, stepper_name(s, &byte), is_computed);
    return byte;
}

bool load_code(Stepper *s, State *state, Place place, Byte *byte) {
    const Fact *fact = facts_of(s->facts, place);
    unsigned address = program_address(s->program, place);
    footprint_add(s->believed, ASPECT_CONTENTS, address);
    bool is_fixed = facts_is_fixed(s->facts, place);
    Byte *tracked =
        is_fixed && !(state->trail.code & code_bit(address)) ? NULL : state_find(state, address);
    if (tracked)
        *byte = read_tracked(s, state, tracked, address);
    else if (is_fixed)
        *byte = (Byte){.set = fact->values, .labels = fact->labels, .hints = fact->hints};
    else
        *byte = remember(s, state, address, view_recall(s, place, facts_fetch), false);
    return !is_fixed || byte->set != fact->values;
}

static Byte load_untracked(Stepper *s, State *state, const Address *address, unsigned at) {
    Place place = at;
    if (s->program->layout->newest[at]) {
        View view = view_of(s, state, address);
        place = view_place(s, &view, at);
    } else if (s->family->vector_at(at)) {
        // What a vector held before is the system's own, or a handler that is known already.
        return byte_of(ANY_BYTE);
    }
    footprint_add(s->believed, ASPECT_CONTENTS, at);
    return remember(s, state, at, view_recall(s, place, facts_read), address->is_computed);
}

static Byte load_exact(Stepper *s, State *state, const Address *address) {
    unsigned at = address->extent.first;
    if (area_holds(s->family->devices, at))
        return s->family->control_is_readable && s->family->latches_at(at) & LATCH_CONTROL
                   ? *stepper_name(s, &state->registers[REG_CONTROL])
                   : byte_of(ANY_BYTE);
    Byte *tracked = state_find(state, at);
    return tracked ? read_tracked(s, state, tracked, at) : load_untracked(s, state, address, at);
}

void load_variable(Stepper *s, State *state, const Prepared *prepared, Byte *byte) {
    unsigned at = prepared->variable.address;
    Byte *tracked = state_find(state, at);
    if (tracked) {
        *byte = read_tracked(s, state, tracked, at);
        return;
    }
    Address address;
    address.low.hints = prepared->hints[0];
    address.high.hints = prepared->hints[1];
    address.is_computed = address.is_patched = false;
    address.reference = prepared->reference;
    *byte = load_untracked(s, state, &address, at);
    stepper_name(s, byte);
}

Byte load_byte(Stepper *s, State *state, const Address *address) {
    int slot = 0;
    if (stack_find_slot(s, state, address, &slot))
        return stack_read(s, state, slot);
    Byte byte =
        address->extent.count == 1 ? load_exact(s, state, address) : table_load(s, state, address);
    if (s->is_hopeful && byte.set != ANY_BYTE)
        byte.hopes = list_union(&s->domain->lists, byte.hopes, address_hopes(s->domain, address));
    return byte;
}

Byte *load_tracked(Stepper *s, State *state, unsigned address, const Reference *reference) {
    Address exact = {.low = byte_of(address & 0xFF),
                     .high = byte_of(address >> 8),
                     .reference = reference->generation ? reference : NULL};
    address_find_extent(&s->domain->sets, &exact);
    Byte byte = load_exact(s, state, &exact);
    state->trail.code |= code_bit(address);
    state->trail.has_volatile = true;
    tracking_believe(s, address);
    return state_track(s->domain, state, address, byte);
}
