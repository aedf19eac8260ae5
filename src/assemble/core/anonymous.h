// Anonymous labels. Each is a symbol under a name that no source could spell.
#pragma once

#include "assemble/core/assembler.h"

// The name for the label that a run of signs defines here.
Name *anonymous_define(Assembler *a, const Name *signs);
// The next label of these plus signs or the last of these minus signs, in this scope or one
// outside.
NOT_INLINED Value anonymous_find(Assembler *a, const Expr *signs);
