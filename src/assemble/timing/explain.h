// Timing errors that show the paths and the cause.
#pragma once

#include "assemble/timing/questions.h"

void explain_unanswerable(Assembler *a, const Asked *asked);
// Adds to a failed ASSERT whatever hidden cost lies on the path.
void explain_surprise(Assembler *a, const Asked *asked);
