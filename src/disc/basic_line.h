// The text of one BBC BASIC line, with keywords and line numbers turned into tokens.
#pragma once

#include "base/buffer.h"

enum { BASIC_LAST_LINE = 32767 };

// Moves `text` past a run of digits. Any value above BASIC_LAST_LINE only means "too large".
long basic_read_number(const char **text, const char *end);

// What the user should be told about a line.
typedef struct BasicFindings {
    bool has_tab;                // which became a space
    const char *lost_by_beebasm; // a keyword that is cut short just before a word; or NULL
    const char *left_as_text;    // a statement that only BASIC IV has; or NULL
} BasicFindings;

// The line must be followed by a CR or a NUL.
BasicFindings basic_line_tokenise(Buffer *out, const char *text, const char *end, bool is_basic_iv);
