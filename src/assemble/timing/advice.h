// Puts into words why a time has no bound, and the ASSUME that would give it one.
#pragma once

#include "assemble/core/assembler.h"

// What stands in the way. If a store is all that does, this is about the store.
Note advice_on_excuse(Assembler *a, const Excuse *excuse);
// The fact, as a statement that may or may not be true.
Note advice_on_hope(Assembler *a, Hope hope);
// What to do so that the fact is proved.
Note advice_to_prove(Assembler *a, Hope hope);
// A note on the code at `place`. If it ends "put ASSUME ... before it" or "... at its label", that
// is also its fix.
Note advice_at(Assembler *a, Place place, const char *text);
