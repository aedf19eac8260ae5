// Most statements are a mnemonic with one name or number, or with nothing. Those are read here, in
// a third of the time that the lexer and the grammar would take. Any other is left to them.
#pragma once

#include "syntax/builder.h"

// Builds all that come in a row from the token in hand. Returns the length of their text.
uint32_t build_common_instructions(Builder *builder);
