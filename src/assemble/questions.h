// CYCLES and its kin. Each gives last round's answer, and is answered anew when the round ends.
#pragma once

#include "assemble/assembler.h"

typedef struct Asked {
    Question question;
    Function function;
    uint64_t key;
    Site site;
    Diagnostic *failure; // of an ASSERT that this is part of
} Asked;

Value question_ask(Assembler *a, const Expr *call);

// Runs the analysis if the source needs it, answers, and checks each ASSUME.
void questions_answer(Assembler *a);
// Once the last round is over.
void questions_describe_trace(Assembler *a);
