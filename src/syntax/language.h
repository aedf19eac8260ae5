// What the parser is given: the names and tables that all sources share, and what to look for.
#pragma once

#include "cpu/z80/encoder.h"
#include "syntax/keywords.h"

typedef struct Language {
    Names names;
    Keywords keywords;
    Encoder encoder;
    Z80Encoder *z80;     // NULL unless the sources are for a Z80
    bool has_chosen_cpu; // which is so once the first source has been read
    // Instructions with a plain number or no operand are kept only as bytes, which saves most of
    // the memory of generated code. Whatever needs them one by one turns this off, and parses
    // again.
    bool packs_instructions;
    bool has_hidden_built_ins; // see Name
} Language;

void language_choose_cpu(Language *language, bool is_z80);

typedef enum ParseGoal {
    PARSE_PROGRAM,
    PARSE_SPACED_PROGRAM, // -w: a space must follow each mnemonic
    PARSE_LIBRARY,        // the user's functions do not hide the built-in ones
    PARSE_CALL,           // the first word is a macro's name, whatever it looks like
    PARSE_EXPRESSION,     // gives one statement whose argument is the expression
} ParseGoal;
