// The one-byte distance of a relative branch, which the 6502 and the Z80 measure alike.
#pragma once

#include "assemble/core/assembler.h"

// `next` is the address after the branch. `origin` receives that of the target's value.
uint8_t branch_offset(Assembler *a, const Expr *operand, uint32_t next, uint32_t *origin);
