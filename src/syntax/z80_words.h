// The words of a Z80 source. Unlike a 6502 source's, each matches only as a whole word.
#pragma once

#include "cpu/z80/forms.h"
#include "syntax/tree.h"

// Each of these ignores case, and returns -1 for no match.
int z80_word_operation(const char *word, size_t length);
// A StmtKind, by beamlock's name for it or by that of the CPC's assemblers.
int z80_word_directive(const char *word, size_t length);
// What to write in place of a directive of rasm or Maxam that is not here; or NULL.
const char *z80_word_advice(const char *word);
// A register or a condition. C is the register.
int z80_word_operand(const char *word, size_t length);
