// TEST and ENDTEST. The passes skip what is between them, and pass 2 notes it down for later.
#pragma once

#include "assemble/core/scope.h"

typedef struct TestBlock {
    const char *name;
    Site site;
    const Stmt *statement;
    Reading body;
    KeptScopes scopes;
    const Machine *machine;
    uint32_t address, generation;
} TestBlock;

// False if the statement is neither of the two.
bool test_blocks_run(Assembler *a, const Stmt *statement);
// Reports that the statement in hand is not one that a test can hold.
void test_blocks_refuse(Assembler *a);
