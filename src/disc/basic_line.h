// The text of one BBC BASIC line, with keywords and line numbers turned into tokens.
#pragma once

#include "base/buffer.h"

enum { BASIC_LAST_LINE = 32767 };

// Moves `text` past a run of digits. Any value above BASIC_LAST_LINE only means "too large".
long basic_read_number(const char **text, const char *end);

// Returns NULL, or a keyword that BeebAsm would drop for being cut short just before a word.
const char *basic_line_tokenise(Buffer *out, const char *text, const char *end);
