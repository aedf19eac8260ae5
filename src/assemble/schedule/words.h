// The built-in words that the macros of stdlib/schedule.asm are made of.
#pragma once

#include "assemble/core/assembler.h"

void schedule_run_open(Assembler *a, const Expr *arguments);
void schedule_run_prices(Assembler *a, const Expr *arguments);
void schedule_run_write(Assembler *a, const Expr *arguments);
void schedule_run_close(Assembler *a, const Expr *arguments);
void schedule_end_pass(Assembler *a);
