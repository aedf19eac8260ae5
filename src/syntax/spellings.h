// How other assemblers and BASICs spell the directives, so that an error can give the right word.
#pragma once

#include "syntax/keywords.h"

typedef struct Spelling {
    const char *right; // NULL if the text is no known spelling
    int length;        // of the wrong spelling
} Spelling;

// Looks at the start of `text`: END IF, DB, .byte and #include are all known.
Spelling spelling_at(const char *text);

// The length of a known spelling of `keyword`, or a slip in typing it, at the start of `text`; or
// 0.
size_t spelling_stands_for(const char *text, const char *keyword);
