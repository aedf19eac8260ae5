// All that an inset's result depends on, but for the facts and the routines that it calls.
#pragma once

#include "timing/solve/inset_frame.h"

// The first word is the inset's LookFlags.
typedef VECTOR(uint32_t) InsetKey;

void inset_key_write(Explorer *x, InsetKey *key, const Loop *loop, const Entrance *entrance);
