// Timing errors that show the paths and the cause.
#pragma once

#include "assemble/timing/questions.h"

// Why an instruction with these Causes may have more than one time, and what to do about it.
const char *explain_causes(Assembler *a, Place place, unsigned causes);
Diagnostic *explain_lost_beam(Assembler *a, Site site);
void explain_unanswerable(Assembler *a, const Asked *asked);
// Adds to a failed ASSERT whatever hidden cost lies on the path.
void explain_surprise(Assembler *a, const Asked *asked, Diagnostic *failure);
// Warns of a span that starts at a loop's label.
void explain_last_trip(Assembler *a, const Asked *asked);
