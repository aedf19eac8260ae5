// REMEMBER and RECALL: values that may change, so that a macro can keep a count between its calls.
// Each pass starts with none.
#pragma once

#include "assemble/core/assembler.h"

void memos_run_remember(Assembler *a, const Expr *arguments);
Value memos_recall(Assembler *a, const Expr *call);
