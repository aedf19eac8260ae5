#include "base/text.h"

#include <string.h>

#include "base/vector.h"

enum { CTRL_Z = 0x1A, BBC_POUND = 0x60, NO_BREAK_SPACE = 0xA0, POUND = 0xA3 };

static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
};

void text_add_utf8(Buffer *out, uint32_t character) {
    int extra = (character > 0x7F) + (character > 0x7FF) + (character > 0xFFFF);
    uint32_t lead = extra ? 0xFF80U >> extra : 0;
    buffer_add_byte(out, (int)((lead | character >> 6 * extra) & 0xFF));
    while (extra--)
        buffer_add_byte(out, (int)(0x80 | (character >> 6 * extra & 0x3F)));
}

// Which byte of each pair is the high one, or -1 if this is not UTF-16.
static int utf16_high_byte(const uint8_t *bytes, size_t length) {
    if (length < 2 || length % 2 != (size_t)(length % 2 && bytes[length - 1] == CTRL_Z))
        return -1;
    if (bytes[0] + bytes[1] == 0xFE + 0xFF)
        return bytes[0] == 0xFF;
    size_t plain[2] = {0, 0};
    for (size_t i = 0; i + 1 < MIN(length, 512); i += 2)
        for (size_t high = 0; high < 2; high++)
            plain[high] += !bytes[i + high] && bytes[i + 1 - high] >= '\t';
    size_t nearly_all = MIN(length, 512) / 2 * 9 / 10;
    return length < 8 ? -1 : plain[1] >= nearly_all ? 1 : plain[0] >= nearly_all ? 0 : -1;
}

static Buffer from_utf16(const Buffer *text, size_t high) {
    const uint8_t *bytes = (const uint8_t *)text->data;
    Buffer out = {.arena = text->arena};
    uint32_t surrogate = 0;
    for (size_t i = 0; i + 1 < text->length; i += 2) {
        uint32_t unit = (uint32_t)bytes[i + high] << 8 | bytes[i + 1 - high];
        if (unit >> 10 == 0x36)
            surrogate = 0x10000 + ((unit & 0x3FF) << 10);
        else
            text_add_utf8(&out, unit >> 10 == 0x37 ? surrogate + (unit & 0x3FF) : unit);
    }
    buffer_extend(&out, 0);
    return out;
}

static size_t length_of_mark(const Buffer *text) {
    return text->length >= 3 && !memcmp(text->data, "\xEF\xBB\xBF", 3) ? 3 : 0;
}

static size_t length_before_ctrl_z(const Buffer *text) {
    size_t length = text->length, end = length;
    while (end && (text->data[end - 1] == '\n' || text->data[end - 1] == '\r'))
        end--;
    while (end && text->data[end - 1] == CTRL_Z)
        length = --end;
    return length;
}

bool text_is_normal(const Buffer *text) {
    return utf16_high_byte((const uint8_t *)text->data, text->length) < 0 &&
           !length_of_mark(text) && length_before_ctrl_z(text) == text->length;
}

void text_normalise(Buffer *text) {
    int high = utf16_high_byte((const uint8_t *)text->data, text->length);
    if (high >= 0)
        *text = from_utf16(text, (size_t)high);
    size_t mark = length_of_mark(text);
    text->length -= mark;
    if (mark)
        memmove(text->data, text->data + mark, text->length);
    text->length = length_before_ctrl_z(text);
    buffer_extend(text, 0);
}

static uint32_t from_windows_1252(uint8_t byte) {
    return byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : byte;
}

size_t text_read_character(const char *text, size_t length, uint32_t *character) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    size_t size = bytes[0] >= 0xF8 ? 0 : bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    uint32_t code = bytes[0] & (0x7FU >> size);
    size_t read = 1;
    for (; bytes[0] >= 0xC0 && read < MIN(size, length) && bytes[read] >> 6 == 2; read++)
        code = code << 6 | (bytes[read] & 0x3F);
    bool valid = read == size && code >= least[size] && code <= 0x10FFFF && code >> 11 != 0x1B;
    *character = valid ? code : from_windows_1252(bytes[0]);
    return valid ? size : 1;
}

static bool is_utf8(const char *text, size_t length) {
    uint32_t character = 0;
    for (size_t i = 0, size = 0; i < length; i += size) {
        size = text_read_character(text + i, length - i, &character);
        if (size == 1 && character > 0x7F)
            return false;
    }
    return true;
}

// &91-&94 are graphics colours in teletext, and curly quotes in Windows-1252.
static bool reads_as_quote(const uint8_t *bytes, size_t at, size_t length) {
    bool letter_follows = at + 1 < length && text_is_letter(bytes[at + 1]);
    if (bytes[at] == 0x92)
        return letter_follows && at && text_is_letter(bytes[at - 1]);
    return (bytes[at] == 0x91 || bytes[at] == 0x93) && letter_follows &&
           memchr(bytes + at, bytes[at] + 1, length - at);
}

static void note_first(uint32_t *first, uint32_t character) {
    if (!*first)
        *first = character;
}

Conversion text_to_bbc(Buffer *out, const char *text, size_t length) {
    const uint8_t *bytes = (const uint8_t *)text;
    Conversion found = {0};
    bool utf8 = is_utf8(text, length), teletext = false, mosaic = false;
    for (size_t i = 0, size = 1; i < length; i += size) {
        uint32_t c = bytes[i];
        if (utf8)
            size = text_read_character(text + i, length - i, &c);
        bool control = c >= 0x80 && c < 0xA0;
        bool quote = control && !utf8 && !found.ambiguous && reads_as_quote(bytes, i, length);
        if (control && !quote && !found.ambiguous) {
            teletext = true;
            mosaic = c >= 0x91 && c <= 0x97 ? true : c >= 0x81 && c <= 0x87 ? false : mosaic;
        }
        if ((c == POUND || c == NO_BREAK_SPACE) && (utf8 || !mosaic)) {
            note_first(&found.replaced, c);
            buffer_add_byte(out, c == POUND ? BBC_POUND : ' ');
        } else if (utf8 && c >= 0xA0) {
            note_first(&found.foreign, c);
            buffer_add(out, text + i, size);
        } else {
            if (utf8 && control)
                note_first(&found.replaced, c);
            else if (quote || (c >= 0xA0 && !teletext))
                note_first(&found.ambiguous, from_windows_1252(bytes[i]));
            buffer_add_byte(out, (int)c);
        }
    }
    return found;
}

const char *text_name_character(Arena *arena, uint32_t character) {
    static const struct {
        uint32_t first, last;
        const char *name;
    } names[] = {
        {0x00, 0x1F, "a control code"},        {0x7F, 0x9F, "a control code"},
        {0xA0, 0xA0, "a no-break space"},      {POUND, POUND, "a pound sign"},
        {0x2010, 0x2015, "a long dash"},       {0x2018, 0x201F, "a curly quote"},
        {0x2026, 0x2026, "an ellipsis"},       {0x2212, 0x2212, "a typeset minus sign"},
        {0x200B, 0x200F, "an invisible mark"}, {0xFEFF, 0xFEFF, "a byte-order mark"},
    };
    Buffer name = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (character >= names[i].first && character <= names[i].last)
            buffer_printf(&name, "%s ", names[i].name);
    if (character > 0xA0 || !name.length) {
        buffer_add_byte(&name, '\'');
        text_add_utf8(&name, character);
        buffer_add_text(&name, character > 0xA0 ? "' " : "'");
    }
    if (character < ' ' || character > '~')
        buffer_printf(&name, "(U+%04X)", (unsigned)character);
    return name.data;
}

size_t text_line_ending(const char *text) {
    return text[0] == '\r' ? 1U + (text[1] == '\n') : text[0] == '\n';
}

bool text_same_letters(const char *a, const char *b, size_t length) {
    for (size_t i = 0; i < length && (a[i] || b[i]); i++)
        if (text_upper(a[i]) != text_upper(b[i]))
            return false;
    return true;
}

bool text_same_word(const char *a, const char *b) {
    return text_same_letters(a, b, SIZE_MAX);
}

unsigned text_distance(const char *a, const char *b) {
    enum { LONGEST = 63 };
    size_t a_length = strlen(a), b_length = strlen(b);
    if (MAX(a_length, b_length) > MIN(LONGEST, MIN(a_length, b_length) + 3))
        return LONGEST;
    unsigned cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            unsigned best = (unsigned)(i + j);
            if (i && j) {
                best = cost[i - 1][j - 1] + (text_upper(a[i - 1]) != text_upper(b[j - 1]));
                best = MIN(best, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            }
            if (i > 1 && j > 1 && text_upper(a[i - 1]) == text_upper(b[j - 2]) &&
                text_upper(a[i - 2]) == text_upper(b[j - 1]))
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}
