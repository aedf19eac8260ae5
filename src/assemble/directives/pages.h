// Blocks that must lie within one page: SAMEPAGE or FITPAGE, up to ENDPAGE.
#pragma once

#include "assemble/core/assembler.h"

void pages_run_samepage(Assembler *a, const Expr *arguments);
void pages_run_fitpage(Assembler *a, const Expr *arguments);
void pages_run_endpage(Assembler *a, const Expr *arguments);
void pages_end_pass(Assembler *a);
