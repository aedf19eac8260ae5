// Text that is parsed while assembling, for EVAL, ASM and COST. Each text is parsed once.
#pragma once

#include "assemble/core/assembler.h"

const Program *snippet_parse(Assembler *a, const char *text, uint32_t length, ParseGoal goal);
