// A load whose address is one of several, as from a table by an index that is not known exactly.
#pragma once

#include "timing/solve/stepper.h"

Byte table_load(Stepper *s, State *state, const Address *address);
