// Text to statements.
#pragma once

#include "syntax/keywords.h"

typedef struct Language {
    Names names;
    Keywords keywords;
    Encoder encoder;
} Language;

typedef enum ParseGoal {
    PARSE_PROGRAM,
    PARSE_SPACED_PROGRAM, // -w: a space must follow each mnemonic
    PARSE_CALL,           // the first word is a macro's name, whatever it looks like
    PARSE_EXPRESSION,     // gives one statement whose argument is the expression
} ParseGoal;

// `text` must be followed by two NULs. Offsets in the result count from `base`.
Program *parse(Language *language, char *text, uint32_t length, uint32_t base, ParseGoal goal);

// Reads a whole numeric literal, such as 1_000, &FF or %101. Returns NULL, or what is wrong.
const char *parse_number(const char *text, size_t length, double *number);
