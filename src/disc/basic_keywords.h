// The keywords of BBC BASIC II and IV, and what each does to the text after it.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum BasicKeywordFlag {
    WHOLE_WORD = 1, // not a keyword when it begins a longer name
    MID_STATEMENT = 2,
    NEW_STATEMENT = 4,
    NAME_FOLLOWS = 8,
    LINE_NUMBERS = 16,
    TEXT_FOLLOWS = 32,
    PSEUDO_VARIABLE = 64, // has a second token for being assigned to
    BASIC_IV_ONLY = 128,
};

typedef struct BasicKeyword {
    const char *name;
    uint8_t token, flags;
} BasicKeyword;

// The keyword that `text` starts with, in full or cut short by a dot, or NULL.
const BasicKeyword *basic_keyword_at(const char *text, const char *end, bool is_basic_iv,
                                     size_t *length);
