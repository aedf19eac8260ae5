// WARNING, WARNING_OFF and WARNING_ON.
#pragma once

#include "assemble/core/assembler.h"

void warning_words_run_warning(Assembler *a, const Expr *arguments);
void warning_words_run_off(Assembler *a, const Expr *names);
void warning_words_run_on(Assembler *a, const Expr *names);
