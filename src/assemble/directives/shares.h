// SHARE and SHARED: how one macro call tells another a value, in either order.
#pragma once

#include "assemble/core/assembler.h"

void shares_run(Assembler *a, const Expr *arguments);
// Gives what the last round found.
Value shares_ask(Assembler *a, const Expr *call);
// Returns whether every answer is as it was.
bool shares_answer(Assembler *a);

// The library shares what it knows of a piece of code under a name that ends with the code's
// address. These two read such values, if they are from 0 to &10000.
typedef struct SharedNumber {
    uint32_t address, value;
    uint32_t clears; // that came before it
    Site site;
} SharedNumber;

typedef VECTOR(SharedNumber) SharedNumbers;

SharedNumbers shares_list(Assembler *a, const char *name);
// -1 if there is none.
int32_t shares_number(Assembler *a, const char *name, uint32_t address, uint32_t clears);
