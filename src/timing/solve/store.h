// What a store does to a state. What it does to the facts is recorded, and worked out later.
#pragma once

#include "timing/solve/prepared.h"
#include "timing/solve/stepper.h"

void store_variable(Stepper *s, State *state, Prepared *prepared, const Byte *byte);
void store_byte(Stepper *s, State *state, const Address *address, Byte byte);
// Lets go of what a change of bank, or of shadow memory, may hide.
void store_allow_paging(Stepper *s, State *state);
void store_to_port(Stepper *s, State *state, Set port_high, Set value);
