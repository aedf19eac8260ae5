// The directives that say where bytes go.
#pragma once

#include "assemble/core/assembler.h"

// ORG, SKIP, SKIPTO, ALIGN, GUARD, CLEAR and COPYBLOCK.
void placement_run(Assembler *a, const Stmt *statement);
