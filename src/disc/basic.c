#include "disc/basic.h"

#include <string.h>

#include "base/text.h"
#include "disc/basic_line.h"

enum { HEADER_SIZE = 4, LONGEST_LINE = 255, END_OF_PROGRAM = 0xFF };

typedef struct Program {
    Buffer bytes;
    long number;                 // of the latest line, or -1
    const char *lost_by_beebasm; // in the latest line
} Program;

// Returns NULL, or what is wrong with the line.
static const char *add_line(Program *program, const char *text, const char *end) {
    Buffer *bytes = &program->bytes;
    while (text < end && *text == ' ')
        text++;
    bool is_numbered = text < end && text_is_digit(*text);
    long number = is_numbered ? basic_read_number(&text, end) : MAX(program->number, 0) + 1;
    if (number > BASIC_LAST_LINE)
        return arena_printf(bytes->arena, "the line number is past the limit of %d",
                            BASIC_LAST_LINE);
    if (number <= program->number)
        return arena_printf(bytes->arena, "line numbers must rise, but %ld follows %ld", number,
                            program->number);
    program->number = number;
    if (text == end)
        return NULL;
    size_t start = bytes->length;
    const uint8_t header[HEADER_SIZE] = {'\r', (uint8_t)(number >> 8), (uint8_t)number};
    buffer_add(bytes, header, HEADER_SIZE);
    program->lost_by_beebasm = basic_line_tokenise(bytes, text, end);
    size_t length = bytes->length - start;
    if (length > LONGEST_LINE)
        return arena_printf(bytes->arena,
                            "the line takes %zu bytes once tokenised, and the limit is %d", length,
                            LONGEST_LINE);
    bytes->data[start + HEADER_SIZE - 1] = (char)length;
    return NULL;
}

Buffer basic_tokenise(const Buffer *listing, const Save *save, Diagnostics *diagnostics) {
    Program program = {.bytes.arena = diagnostics->arena, .number = -1};
    unsigned line = 1;
    for (size_t start = 0; start < listing->length; line++) {
        const char *text = listing->data + start;
        const char *ending = memchr(text, '\r', listing->length - start);
        size_t length = ending ? (size_t)(ending - text) : listing->length - start;
        const char *problem = add_line(&program, text, text + length);
        if (problem) {
            diag_error(diagnostics, save->site, "%s:%u: %s", save->host_path, line, problem);
            break;
        }
        if (program.lost_by_beebasm)
            diag_warning(diagnostics, WARN_BASIC_ABBREVIATION, save->site,
                         "%s:%u: the abbreviation of %s is tokenised; BeebAsm drops it when a word "
                         "follows at once",
                         save->host_path, line, program.lost_by_beebasm);
        start += length + 1;
    }
    buffer_add_byte(&program.bytes, '\r');
    buffer_add_byte(&program.bytes, END_OF_PROGRAM);
    return program.bytes;
}
