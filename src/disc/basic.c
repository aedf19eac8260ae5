#include "disc/basic.h"

#include <string.h>

#include "base/text.h"
#include "disc/basic_line.h"

enum { HEADER_SIZE = 4, LONGEST_LINE = 255, END_OF_PROGRAM = 0xFF };

// Adds the line from `text` to `end`; `number` is that of the line before, or -1, and moves on.
// Returns NULL, or what is wrong.
static const char *add_line(Buffer *program, const char *text, const char *end, long *number) {
    Arena *arena = program->arena;
    long previous = *number;
    while (text < end && *text == ' ')
        text++;
    bool is_numbered = text < end && text_is_digit(*text);
    *number = is_numbered ? basic_read_number(&text, end) : MAX(previous, 0) + 1;
    if (*number > BASIC_LAST_LINE)
        return arena_printf(arena, "the line number is past the limit of %d", BASIC_LAST_LINE);
    if (*number <= previous)
        return arena_printf(arena, "line numbers must rise, but %ld follows %ld", *number,
                            previous);
    if (text == end && !is_numbered)
        return NULL;
    size_t start = program->length;
    const uint8_t header[HEADER_SIZE] = {'\r', (uint8_t)(*number >> 8), (uint8_t)*number};
    buffer_add(program, header, HEADER_SIZE);
    basic_line_tokenise(program, text, end);
    size_t length = program->length - start;
    if (length > LONGEST_LINE)
        return arena_printf(arena, "the line takes %zu bytes once tokenised, and the limit is %d",
                            length, LONGEST_LINE);
    program->data[start + HEADER_SIZE - 1] = (char)length;
    return NULL;
}

Buffer basic_tokenise(const Buffer *listing, const Save *save, Diagnostics *diagnostics) {
    Buffer program = {.arena = diagnostics->arena};
    long number = -1;
    unsigned line = 1;
    for (size_t start = 0; start < listing->length; line++) {
        const char *text = listing->data + start;
        const char *ending = memchr(text, '\r', listing->length - start);
        size_t length = ending ? (size_t)(ending - text) : listing->length - start;
        const char *problem = add_line(&program, text, text + length, &number);
        if (problem) {
            diag_error(diagnostics, save->site, "%s:%u: %s", save->host_path, line, problem);
            break;
        }
        start += length + 1;
    }
    buffer_add_byte(&program, '\r');
    buffer_add_byte(&program, END_OF_PROGRAM);
    return program;
}
