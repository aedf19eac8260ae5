// Takes the time of each piece from the round's analysis.
#pragma once

#include "assemble/schedule/plan.h"

// False, after an error, if a piece has no exact time.
bool measure_pieces(Assembler *a, const Block *block);
// Adds to an error the first instruction of the block whose time depends on an unknown phase.
void measure_note_phase(Assembler *a, const Block *block, Diagnostic *error);
