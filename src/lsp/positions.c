#include "lsp/positions.h"

#include <string.h>

#include "base/text.h"

uint32_t line_count(Source *source) {
    return source_line_index(source, source->length) + 1;
}

Extent line_extent(Source *source, uint32_t line) {
    if (!source->line_starts.count)
        line_count(source);
    uint32_t start = source->line_starts.items[line], end = source->length;
    if (line + 1 < source->line_starts.count)
        end = source->line_starts.items[line + 1];
    while (end > start && text_line_ending(source->text + end - 1))
        end--;
    if (!line && !strncmp(source->text, "\xEF\xBB\xBF", 3))
        start += 3;
    return (Extent){start, end};
}

// Moves over one character.
static void advance(Cursor *cursor) {
    const Source *source = cursor->source;
    uint32_t character = 0;
    cursor->offset += (uint32_t)text_read_character(source->text + cursor->offset,
                                                    source->length - cursor->offset, &character);
    cursor->position.character += 1U + (character > 0xFFFF);
}

Position cursor_find(Cursor *cursor, uint32_t offset) {
    Source *source = cursor->source;
    offset = MIN(offset, source->length);
    uint32_t line = source_line_index(source, offset);
    if (line != cursor->position.line || offset < cursor->offset)
        *cursor = (Cursor){source, source->line_starts.items[line], {line, 0}};
    while (cursor->offset < offset)
        advance(cursor);
    return cursor->position;
}

bool position_read(Source *source, const Json *position, uint32_t *offset) {
    uint32_t line = 0, character = 0;
    if (!json_count(json_at(position, "line"), &line) ||
        !json_count(json_at(position, "character"), &character))
        return false;
    *offset = source->length;
    if (line >= line_count(source))
        return true;
    Cursor cursor = {source, source->line_starts.items[line], {line, 0}};
    uint32_t end = line_extent(source, line).end;
    while (cursor.offset < end && cursor.position.character < character)
        advance(&cursor);
    *offset = cursor.offset;
    return true;
}

bool range_read(Source *source, const Json *range, Extent *extent) {
    return position_read(source, json_at(range, "start"), &extent->start) &&
           position_read(source, json_at(range, "end"), &extent->end) &&
           extent->start <= extent->end;
}

void position_add(Buffer *out, Position position) {
    buffer_add_text(out, "{\"line\":");
    buffer_add_decimal(out, position.line);
    buffer_add_text(out, ",\"character\":");
    buffer_add_decimal(out, position.character);
    buffer_add_byte(out, '}');
}

void range_add(Buffer *out, Position start, Position end) {
    buffer_add_text(out, "{\"start\":");
    position_add(out, start);
    buffer_add_text(out, ",\"end\":");
    position_add(out, end);
    buffer_add_byte(out, '}');
}

Extent word_around(const Source *source, uint32_t offset) {
    const char *text = source->text;
    Extent word = {offset, offset};
    while (word.start && text_is_word(text[word.start - 1]))
        word.start--;
    while (text_is_word(text[word.end]))
        word.end++;
    if (word.end > word.start && (text[word.end] == '$' || text[word.end] == '%'))
        word.end++;
    return word;
}
