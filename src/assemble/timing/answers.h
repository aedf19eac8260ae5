// Runs the analysis at the end of a round, and answers the questions that the round asked.
#pragma once

#include "assemble/core/assembler.h"

bool answers_are_wanted(const Assembler *a);
// Runs the analysis if the source needs it, answers, and checks each ASSUME.
void answers_find(Assembler *a);
// Just follows the program.
void answers_analyse(Assembler *a);
// Counts what the analysis has done since the last call towards the build's limit of work.
void answers_pay_for(Assembler *a, Analysis *analysis);
