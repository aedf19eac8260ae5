// Reading memory along one path.
#pragma once

#include "timing/address.h"

Byte memory_read_place(Analysis *flow, State *state, Place place);
Byte memory_read(Analysis *flow, State *state, const Address *address);
