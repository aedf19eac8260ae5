// The actions of the lexer and the grammar that only a Z80 source needs.
#pragma once

#include "syntax/builder.h"

// At MACHINE "name". As the source's first statement it decides how all the rest is read.
void build_choose_cpu(Builder *builder, const char *statement);

// A word straight before a colon. Returns whether it has been started as a label.
bool build_z80_label(Builder *builder, const char *word, size_t length);
// Any other word that starts a statement. flex has put a NUL after it, in place of `held`.
void build_z80_word(Builder *builder, const char *word, size_t length, char held);

// Each of these adds an operand if the text is one, and returns whether it was.
bool build_z80_register(Builder *builder, const char *word, size_t length, char held);
bool build_z80_pointer(Builder *builder, const char *text); // such as (HL)
// `text` starts with "(IX" or "(IY". build_z80_value adds the displacement.
void build_z80_index(Builder *builder, const char *text);
void build_z80_value(Builder *builder, Expr *value, bool is_displacement);
// Finds the encoding, once all the operands have been added.
void build_z80_instruction(Builder *builder);

// #FF, 0xFF, 0FFh or 0b101.
Expr *build_z80_number(Builder *builder, const char *text, size_t length);
