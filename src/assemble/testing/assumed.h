// Checks each ASSUME that a call passes. A false one is an error at its line.
#pragma once

#include "assemble/testing/rig.h"

void assumed_prepare(Rig *rig);
void assumed_begin_call(Rig *rig);

// Control has come to a byte, which has yet to run. `rank` is how many of the ASSUMEs at its
// address stand before the label that led there.
void assumed_check_arrival(Rig *rig, uint32_t byte, uint32_t rank);
// The rank with which a step arrives at `byte`.
uint32_t assumed_rank(const Rig *rig, const Step *step, uint32_t byte);
// For a step whose instruction has an ASSUME before it.
void assumed_check_departure(Rig *rig, uint32_t byte, const Step *step);
// For a step that has ended a call.
void assumed_check_return(Rig *rig);

// The phase that is assumed on arriving at a byte, or NOT_GIVEN.
int32_t assumed_phase(const Rig *rig, uint32_t byte, uint32_t rank);
// When the innermost call must end at the latest, by its ASSUME CALL; or 0.
uint64_t assumed_end_of_call(const Rig *rig);
