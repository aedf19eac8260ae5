// What a load finds: what the state tracks there, or else whatever the facts allow.
#pragma once

#include "timing/solve/stepper.h"

Byte load_patched_code(Stepper *s, State *state, Place place, bool *is_patched);

// A byte of an instruction. `is_patched` is set if the program may change it.
static inline Byte load_code(Stepper *s, State *state, Place place, bool *is_patched) {
    const Fact *fact = facts_of(s->facts, place);
    footprint_add(s->believed, ASPECT_CONTENTS, program_address(s->program, place));
    return facts_is_fixed(s->facts, place) && !state->trail.has_code
               ? (Byte){.set = fact->values, .labels = fact->labels, .hints = fact->hints}
               : load_patched_code(s, state, place, is_patched);
}

Byte load_byte(Stepper *s, State *state, const Address *address);
// The byte at an address that an ASSUME names, tracked so that it can be narrowed.
Byte *load_tracked(Stepper *s, State *state, unsigned address, const Reference *reference);
