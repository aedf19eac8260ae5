// Pieces of JSON.
#pragma once

#include "base/buffer.h"

// Also safe inside an HTML script element.
void json_add_text(Buffer *out, const char *text, size_t length);
void json_add_string(Buffer *out, const char *text);
// `before` is added as it is.
void json_add_number(Buffer *out, const char *before, unsigned value);
