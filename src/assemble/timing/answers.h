// Runs the analysis at the end of a round, and answers the questions that the round asked.
#pragma once

#include "assemble/core/assembler.h"

// Runs the analysis if the source needs it, answers, and checks each ASSUME.
void answers_find(Assembler *a);
// Once the last round is over.
void answers_describe_trace(Assembler *a);
