// outer.inner: a symbol in the braces that directly follow the label `outer`.
#pragma once

#include "assemble/core/assembler.h"

NOT_INLINED Value members_evaluate(Assembler *a, const Expr *path);
// For DEFINED, which also takes a plain name. Only definitions that this pass has come to count,
// so that both passes get one answer.
bool members_is_reached(Assembler *a, const char *path);
