// CYCLES and its kin. Each gives last round's answer, and is answered anew when the round ends.
#pragma once

#include "assemble/core/assembler.h"

typedef struct Asked {
    Question question;
    Function function;
    uint64_t key;
    Site site;
    Diagnostic *failure;       // of an ASSERT that this is part of
    bool wants_only_column;    // it is a BEAM under MOD
    const struct OpenPad *pad; // that asks it, or NULL
    bool is_only_watched;      // the analysis looks closely there, but no answer is wanted
} Asked;

// These two are for the final pass.
bool question_read_place(Assembler *a, const Expr *expr, Reference *reference);
void question_add(Assembler *a, const Expr *call, Asked asked);
Value question_ask(Assembler *a, const Expr *call);
// RAMCYCLES and RAMTIME.
Value question_ask_of_ram(Assembler *a, const Expr *call);
