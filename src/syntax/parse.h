// Text to statements.
#pragma once

#include "syntax/language.h"

// `text` must be followed by two NULs.
Program *parse(Language *language, char *text, uint32_t length, ParseGoal goal, bool may_pack);
// From now on the macros defined so far are read as calls, even those that start like IF.
void parse_prefer_macros(Language *language);

// Reads a whole numeric literal, such as 1_000, &FF or %101. Returns NULL, or what is wrong.
const char *parse_number(const char *text, size_t length, double *number);
