#include "report/json.h"

#include <string.h>

#include "base/text.h"

static bool is_plain(char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '<';
}

void json_add_text(Buffer *out, const char *text, size_t length) {
    buffer_add_byte(out, '"');
    for (size_t size = 0; length; length -= size, text += size) {
        for (size = 0; size < length && is_plain(text[size]);)
            size++;
        if (size) {
            buffer_add(out, text, size);
            continue;
        }
        uint32_t c = 0;
        size = text_read_character(text, length, &c);
        if (c == '\n')
            buffer_add_text(out, "\\n");
        else if (c <= '~')
            buffer_printf(out, "\\u%04x", (unsigned)c);
        else
            text_add_utf8(out, c);
    }
    buffer_add_byte(out, '"');
}

void json_add_string(Buffer *out, const char *text) {
    json_add_text(out, text, strlen(text));
}

void json_add_number(Buffer *out, const char *before, unsigned value) {
    buffer_add_text(out, before);
    buffer_add_decimal(out, value);
}
