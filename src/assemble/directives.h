// The statements that emit nothing: settings, checks and messages.
#pragma once

#include "assemble/assembler.h"

// CPU, PRINT, ERROR, ASSERT, RANDOMIZE and SOURCELINE.
void directive_run(Assembler *a, const Stmt *statement);

// Directives that BeebAsm lacks are parsed as macro calls, so a user's macro of the name wins.
typedef struct Extension Extension;
const Extension *extension_named(const Name *name);
void extension_run(Assembler *a, const Extension *extension, const Expr *arguments);

void select_machine(Assembler *a, const Machine *machine);
