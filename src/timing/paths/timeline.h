// Unrolls the graphs from each ASSUME BEAM, for one frame at most, to say when each instruction
// runs.
#pragma once

#include "timing/paths/beam.h"
#include "timing/paths/moment.h"

Timeline timeline_unroll(const Beams *beams);
