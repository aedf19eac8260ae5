// PADDING, LOOPPADDING and BEAMPADDING: how long the code from there to ENDPAD must wait.
#pragma once

#include "assemble/timing/questions.h"

Value pads_ask(Assembler *a, const Expr *call);
void pads_run_endpad(Assembler *a, const Expr *arguments);
void pads_end_pass(Assembler *a);
// For a round that is to be thrown away: takes the wait that the search found, if it found one.
bool pads_take_measured(Assembler *a, const Asked *asked);
// Makes the next round's guess from the answer to a pad's question.
// Whether the code before the pad already takes too long.
bool pads_is_late(const Asked *asked);
void pads_correct(Assembler *a, const Asked *asked, const Answer *answer);
