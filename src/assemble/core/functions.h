// The built-in functions.
#pragma once

#include "assemble/core/assembler.h"

NOT_INLINED Value function_call(Assembler *a, const Expr *call);
Value function_time(Assembler *a, const Expr *where, const char *format);
void random_seed(Assembler *a, uint32_t seed);
