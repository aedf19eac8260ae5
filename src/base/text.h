// Text as people save it: encodings, and what each character is on the BBC.
#pragma once

#include <stdint.h>

#include "base/buffer.h"

// What converting to the BBC's character set met.
typedef struct Conversion {
    uint32_t replaced;  // the first pound sign or no-break space, which changed its bytes
    uint32_t foreign;   // the first character that the BBC lacks; its bytes are kept
    uint32_t ambiguous; // the first raw byte that reads more like Windows-1252 than teletext
} Conversion;

// Whether text_normalise would leave it as it is.
bool text_is_normal(const Buffer *text);
// Turns UTF-16 into UTF-8, and drops a byte-order mark and a final Ctrl-Z.
void text_normalise(Buffer *text);

// Reads one character as UTF-8, or failing that as Windows-1252. Returns its length.
size_t text_read_character(const char *text, size_t length, uint32_t *character);

void text_add_utf8(Buffer *out, uint32_t character);

// Appends one line or string in the BBC's character set.
Conversion text_to_bbc(Buffer *out, const char *text, size_t length);

// For example "a curly quote (U+201C)".
const char *text_name_character(Arena *arena, uint32_t character);

// The length of the line ending at `text`, or 0. `text` must be followed by a NUL.
size_t text_line_ending(const char *text);

// Compares at most `length` characters, ignoring ASCII case.
bool text_same_letters(const char *a, const char *b, size_t length);
bool text_same_word(const char *a, const char *b);

// How many slips of typing separate two names; large when either is long.
unsigned text_distance(const char *a, const char *b);

static inline int text_upper(int c) {
    return c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c;
}

static inline bool text_is_digit(int c) {
    return c >= '0' && c <= '9';
}

static inline bool text_is_letter(int c) {
    return text_upper(c) >= 'A' && text_upper(c) <= 'Z';
}

static inline bool text_is_word(int c) {
    return text_is_letter(c) || text_is_digit(c) || c == '_';
}

// In any radix up to 36; 99 if it is no digit.
static inline unsigned text_digit_value(char c) {
    return text_is_digit(c) ? (unsigned)(c - '0') : text_is_letter(c) ? ((unsigned)c & 31) + 9 : 99;
}
