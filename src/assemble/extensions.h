// Joins the directives and functions that BeebAsm lacks to the code that carries them out.
#pragma once

#include "assemble/core/assembler.h"

// Directives that BeebAsm lacks are parsed as macro calls, so a user's macro of the name wins.
typedef struct Extension Extension;
const Extension *extension_named(const Name *name);
bool extension_stands_alone(const Extension *extension); // it takes no arguments
void extension_run(Assembler *a, const Extension *extension, const Expr *arguments);

// A function that the core cannot work out by itself, such as CYCLES.
Value extension_call(Assembler *a, const Expr *call);
