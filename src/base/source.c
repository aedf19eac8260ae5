#include "base/source.h"

#include <string.h>

#include "base/text.h"

enum { NEAR_LINES = 4 };

Source *source_new(const char *name, Buffer text) {
    Source *source = NEW(text.arena, Source);
    *source = (Source){.arena = text.arena, .name = name, .length = (uint32_t)text.length};
    buffer_add_byte(&text, '\0');
    source->text = text.data;
    return source;
}

uint32_t source_line_end(const Source *source, uint32_t offset) {
    // A NUL in the text stops the search early.
    while (offset < source->length) {
        offset += (uint32_t)strcspn(source->text + offset, "\r\n");
        if (source->text[offset] || offset == source->length)
            break;
        offset++;
    }
    return offset;
}

static void index_lines(Source *source) {
    for (uint32_t start = 0;;) {
        PUSH(source->arena, source->line_starts, start);
        start = source_line_end(source, start);
        if (start == source->length)
            return;
        start += (uint32_t)text_line_ending(source->text + start);
    }
}

uint32_t source_line_index(Source *source, uint32_t offset) {
    if (!source->line_starts.count)
        index_lines(source);
    const uint32_t *starts = source->line_starts.items;
    uint32_t low = 0, high = source->line_starts.count, near = source->latest_line;
    if (starts[near] <= offset && near + NEAR_LINES < high && starts[near + NEAR_LINES] > offset) {
        low = near;
        high = near + NEAR_LINES;
    }
    while (high - low > 1) {
        uint32_t middle = (low + high) / 2;
        *(starts[middle] <= offset ? &low : &high) = middle;
    }
    return source->latest_line = low;
}

uint32_t source_line_start(Source *source, uint32_t offset) {
    uint32_t index = source_line_index(source, offset);
    return source->line_starts.items[index];
}

size_t source_add_display_text(Buffer *out, const char *text, size_t length) {
    size_t added = 0;
    for (size_t i = 0; i < length; added++) {
        size_t plain = i;
        while (plain < length && text[plain] >= ' ' && text[plain] <= '~')
            plain++;
        buffer_add(out, text + i, plain - i);
        added += plain - i;
        if (plain == length)
            break;
        uint32_t c = 0;
        i = plain + text_read_character(text + plain, length - plain, &c);
        text_add_utf8(out, c <= 0xA0 ? ' ' : c);
    }
    return added;
}

int site_line(Site site) {
    return (int)source_line_index(site.frame->source, site.offset) + 1 + site.frame->line_shift;
}

Site site_caller(Site site) {
    return (Site){site.frame->caller, site.frame->call_offset};
}

Site site_outside_library(Site site) {
    while (site.frame && site.frame->source->is_library && site.frame->caller)
        site = site_caller(site);
    return site;
}
