// Runs one routine on the rig, and checks every step of it.
#pragma once

#include "assemble/testing/rig.h"

// The processor's registers are as the routine is to find them. Anything that goes wrong is
// reported, and otherwise the call's time is in `rig->call.took`.
void call_routine(Rig *rig, Reference routine, const char *name);
// Brings in the routine's bank or overlay, and chooses its machine. Clears the registers.
void call_prepare(Rig *rig, Reference routine);
