#include "report/figures.h"

#include <string.h>

void add_span(Buffer *out, Span span) {
    if (!span.exists)
        return;
    buffer_add_decimal(out, span.min);
    if (span.max == span.min)
        return;
    buffer_add_byte(out, span.max == UNBOUNDED ? '+' : '-');
    if (span.max != UNBOUNDED)
        buffer_add_decimal(out, span.max);
}

void add_likely(Buffer *out, const Doubt *doubt) {
    if (has_likely(doubt)) {
        add_span(out, doubt->likely);
        buffer_add_byte(out, '?');
    }
}

void add_address(Buffer *out, uint32_t address) {
    buffer_add_hex(out, address, address < MEMORY_SIZE ? 4 : 5);
}

void add_display_string(Buffer *out, const char *text) {
    source_add_display_text(out, text, strlen(text));
}

void add_place(Buffer *out, Site site) {
    add_display_string(out, site.frame->shown_name);
    buffer_add_byte(out, ':');
    buffer_add_decimal(out, (unsigned)MAX(site_line(site), 0));
}
