// What a load finds: what the state tracks there, or else whatever the facts allow.
#pragma once

#include "timing/solve/prepared.h"
#include "timing/solve/stepper.h"

// A byte of an instruction. Returns whether the program may change it.
bool load_code(Stepper *s, State *state, Place place, Byte *byte);
void load_variable(Stepper *s, State *state, const Prepared *prepared, Byte *byte);
Byte load_byte(Stepper *s, State *state, const Address *address);
// The byte at an address that an ASSUME names, tracked so that it can be narrowed.
Byte *load_tracked(Stepper *s, State *state, unsigned address, const Reference *reference);
