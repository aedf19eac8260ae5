// Each line is stored as CR, its number, its length and its tokenised text. CR and &FF end the
// program. A line that has no number takes the next, and as in BeebAsm so does a blank one.
#include "disc/basic.h"

#include <string.h>

#include "base/text.h"
#include "disc/basic_line.h"
#include "disc/host_text.h"

enum { HEADER_SIZE = 4, LONGEST_LINE = 255, END_OF_PROGRAM = 0xFF };

typedef struct Program {
    const Save *save;
    Diagnostics *diagnostics;
    Buffer bytes;
    unsigned line;            // of the listing
    long next;                // the number for a line that has none
    long latest;              // the number of the latest line that was not blank, or -1
    unsigned unnumbered_line; // where that line is in the listing, if it had no number; or 0
} Program;

// Returns NULL, or what is wrong with the number.
static const char *check_number(const Program *program, long number) {
    Arena *arena = program->bytes.arena;
    if (number > BASIC_LAST_LINE)
        return arena_printf(arena, "the line number is past the limit of %d", BASIC_LAST_LINE);
    if (number > program->latest)
        return NULL;
    if (program->unnumbered_line)
        return arena_printf(arena,
                            "line numbers must rise, but line %u of the file has none and so "
                            "counts as %ld, which leaves no room for %ld",
                            program->unnumbered_line, program->latest, number);
    return arena_printf(arena, "line numbers must rise, but %ld follows %ld", number,
                        program->latest);
}

// Only the first of each kind is shown, as they all have the site of the PUTBASIC.
static void warn(const Program *program, BasicFindings found) {
    const Save *save = program->save;
    if (found.has_tab)
        diag_warning(program->diagnostics, WARN_BASIC_TAB, save->site,
                     "%s:%u: a tab is stored as a space, since BASIC refuses it; BeebAsm keeps it",
                     save->host_path, program->line);
    if (found.lost_by_beebasm)
        diag_warning(program->diagnostics, WARN_BASIC_ABBREVIATION, save->site,
                     "%s:%u: the abbreviation of %s is tokenised; BeebAsm drops it when a word "
                     "follows at once",
                     save->host_path, program->line, found.lost_by_beebasm);
    if (found.left_as_text)
        diag_note(diag_warning(program->diagnostics, WARN_BASIC_VERSION, save->site,
                               "%s:%u: %s is a keyword only in BASIC IV, so it is left as text",
                               save->host_path, program->line, found.left_as_text),
                  "MACHINE \"master\" before the PUTBASIC selects BASIC IV");
}

// Returns NULL, or what is wrong with the line.
static const char *add_line(Program *program, const char *text, const char *end) {
    Buffer *bytes = &program->bytes;
    size_t indent = strspn(text, " \t");
    warn(program, (BasicFindings){.has_tab = memchr(text, '\t', indent)});
    text += indent;
    if (text == end) {
        program->next++;
        return NULL;
    }
    bool is_numbered = text_is_digit(*text);
    long number = is_numbered ? basic_read_number(&text, end) : program->next;
    const char *problem = check_number(program, number);
    program->latest = number;
    program->next = number + 1;
    program->unnumbered_line = is_numbered ? 0 : program->line;
    if (problem || text == end)
        return problem;
    size_t start = bytes->length;
    const uint8_t header[HEADER_SIZE] = {'\r', (uint8_t)(number >> 8), (uint8_t)number};
    buffer_add(bytes, header, HEADER_SIZE);
    warn(program, basic_line_tokenise(bytes, text, end, program->save->is_for_basic_iv));
    size_t length = bytes->length - start;
    if (length > LONGEST_LINE)
        return arena_printf(bytes->arena,
                            "the line takes %zu bytes once tokenised, and the limit is %d", length,
                            LONGEST_LINE);
    bytes->data[start + HEADER_SIZE - 1] = (char)length;
    return NULL;
}

bool basic_is_tokenised(const Save *save) {
    const uint8_t *bytes = save->bytes;
    for (size_t at = 0; at + 1 < save->length && bytes[at] == '\r'; at += bytes[at + 3]) {
        // A damaged program may never reach its end, but no text has such a byte after a CR.
        if (bytes[at + 1] == END_OF_PROGRAM || (at && bytes[1] < '\t' && bytes[at + 1] < '\t'))
            return true;
        if (at + HEADER_SIZE > save->length || bytes[at + 3] < HEADER_SIZE)
            break;
    }
    return false;
}

// BBC BASIC for the Z80 and for Windows put each line's length first.
static bool is_tokenised_elsewhere(const Save *save) {
    static const uint8_t ending[] = {'\r', 0, 0xFF, 0xFF};
    return save->length >= sizeof ending &&
           !memcmp(save->bytes + save->length - sizeof ending, ending, sizeof ending);
}

static bool is_listing(const Save *save, Diagnostics *diagnostics) {
    if (basic_is_tokenised(save))
        diag_note(diag_error(diagnostics, save->site,
                             "'%s' is already tokenised, so it needs PUTFILE and not PUTBASIC",
                             save->host_path),
                  "PUTFILE \"%s\", \"%s\", &%X, &%X", save->host_path, save->name, save->load,
                  save->exec);
    else if (is_tokenised_elsewhere(save))
        diag_error(diagnostics, save->site,
                   "'%s' is already tokenised, by BBC BASIC for Windows or the Z80; save it as "
                   "text, or use PUTFILE to store it as it is",
                   save->host_path);
    else
        return true;
    return false;
}

Buffer basic_tokenise(const Save *save, Diagnostics *diagnostics) {
    Program program = {save,      diagnostics, {.arena = diagnostics->arena},
                       .line = 1, .next = 1,   .latest = -1};
    if (!is_listing(save, diagnostics))
        return program.bytes;
    Buffer listing = host_text_convert(save, diagnostics);
    for (size_t start = 0; start < listing.length; program.line++) {
        const char *text = listing.data + start;
        const char *ending = memchr(text, '\r', listing.length - start);
        size_t length = ending ? (size_t)(ending - text) : listing.length - start;
        const char *problem = add_line(&program, text, text + length);
        if (problem) {
            diag_error(diagnostics, save->site, "%s:%u: %s", save->host_path, program.line,
                       problem);
            break;
        }
        start += length + 1;
    }
    buffer_add_byte(&program.bytes, '\r');
    buffer_add_byte(&program.bytes, END_OF_PROGRAM);
    return program.bytes;
}
