// Writing memory along one path, and what that says about the whole program.
#pragma once

#include "timing/address.h"

// Returns the place written if that is certain and it can be tracked, else NO_PLACE.
Place store_byte(Analysis *flow, State *state, const Address *address, Byte byte);
// Interrupts may now run, and change what their handlers write.
void store_allow_interrupts(Analysis *flow, State *state);
