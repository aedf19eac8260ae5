// The statements that only a test can use, such as CALL and POKE.
#pragma once

#include "assemble/core/assembler.h"

// Runs a statement that is no macro's call. False if it is none of these words, nor TEST or
// ENDTEST.
bool test_words_run(Assembler *a, const Stmt *statement);
// Inside a test: deals with a statement that means something else there, or is not allowed.
// False if it is to be run as usual.
bool test_words_take_over(Assembler *a, const Stmt *statement);

// Works out an address, and keeps what label it came from.
bool test_words_read_place(Assembler *a, const Expr *expr, Reference *place, unsigned *address);
