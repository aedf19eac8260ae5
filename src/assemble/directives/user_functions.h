// FUNCTION name(a, b) = value, and its calls.
#pragma once

#include "assemble/core/assembler.h"

void user_functions_define(Assembler *a, const Stmt *statement);
Value user_functions_call(Assembler *a, const Expr *call);
