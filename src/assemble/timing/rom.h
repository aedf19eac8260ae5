// ROM ... ENDROM: the bytes between are never written to once the program is running.
#pragma once

#include "assemble/core/assembler.h"

void rom_run_start(Assembler *a, const Expr *arguments);
void rom_run_end(Assembler *a, const Expr *arguments);
void rom_end_pass(Assembler *a);
// Reports each store that is aimed at those bytes.
void rom_check(Assembler *a);
