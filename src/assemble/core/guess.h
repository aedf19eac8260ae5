// Values that pass 1 needs before it can have them. Pass 2 finds them out, and the next round
// starts from what it found.
#pragma once

#include "assemble/core/assembler.h"

// Names this expression in this execution of this statement, the same in every round.
uint64_t guess_key(const Assembler *a, const Expr *expr);

// NULL if no guess has been made.
const Value *guess_find(const Assembler *a, uint64_t key);

// Asks for another round if the value is new.
void guess_set(Assembler *a, uint64_t key, Value value);
void guess_set_at(Assembler *a, uint64_t key, Value value, Site site);
