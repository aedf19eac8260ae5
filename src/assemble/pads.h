// PADDING, LOOPPADDING and BEAMPADDING: how long the code from there to ENDPAD must wait.
#pragma once

#include "assemble/questions.h"

Value pads_ask(Assembler *a, const Expr *call);
void pads_run_endpad(Assembler *a, const Expr *arguments);
void pads_end_pass(Assembler *a);
// Makes the next round's guess from the answer to a pad's question.
void pads_correct(Assembler *a, const Asked *asked, const Answer *answer);
