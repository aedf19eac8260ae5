// What an editor asks of a build beyond its bytes: the index of names, and a way to stop it.
// Each name is looked up just before its statement runs, so it means what the assembler finds.
#pragma once

#include "assemble/core/assembler.h"

// Before each statement, if the assembler `is_watched`.
void watch_statement(Assembler *a, const Stmt *statement);
// After the last round.
void watch_finish(Assembler *a);
