// Cuts a bare block into pieces, and finds which registers are live between them.
#pragma once

#include "assemble/schedule/plan.h"

// Fills in the schedule's pieces, but for their times. False after an error.
bool pieces_find(Assembler *a, const Block *block);
