// What the parser is given: the names and tables that all sources share, and what to look for.
#pragma once

#include "syntax/keywords.h"

typedef struct Language {
    Names names;
    Keywords keywords;
    Encoder encoder;
    bool has_hidden_built_ins; // see Name
} Language;

typedef enum ParseGoal {
    PARSE_PROGRAM,
    PARSE_SPACED_PROGRAM, // -w: a space must follow each mnemonic
    PARSE_LIBRARY,        // the user's functions do not hide the built-in ones
    PARSE_CALL,           // the first word is a macro's name, whatever it looks like
    PARSE_EXPRESSION,     // gives one statement whose argument is the expression
} ParseGoal;
