// Fetches one instruction, in each of the forms that it may have been patched to, and runs it.
#pragma once

#include "timing/solve/outcomes.h"
#include "timing/solve/stepper.h"

// Takes over `state`; unless the instruction simply runs on, in the time that is listed. It then
// returns true, and there are no outcomes.
bool step_run(Stepper *s, State *state, Place place, Place host, Outcomes *out);
