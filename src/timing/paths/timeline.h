// Unrolls the graphs from each ASSUME BEAM, for one frame at most, to say when each instruction
// runs.
#pragma once

#include "timing/paths/beam.h"
#include "timing/paths/moment.h"

Timeline timeline_unroll(const Beams *beams);
// Only what runs from the start of one sheet. If `is_pinned`, code that may start on any of several
// lines is put on the first.
Timeline timeline_of_sheet(const Beams *beams, uint32_t sheet, bool is_pinned);
