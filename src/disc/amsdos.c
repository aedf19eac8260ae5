// The header's layout is that of CPCWiki's page "AMSDOS Header".
#include "disc/amsdos.h"

#include <string.h>

#include "base/text.h"

enum {
    STEM_LENGTH = 8,
    EXTENSION_LENGTH = 3,

    HEADER_SIZE = 128,
    HEADER_NAME = 1,
    HEADER_TYPE = 18,
    HEADER_LOAD = 21,
    HEADER_LENGTH = 24,
    HEADER_ENTRY = 26,
    HEADER_FILE_LENGTH = 64,
    HEADER_CHECKSUM = 67, // of the bytes before it

    TYPE_BINARY = 2,
    END_OF_TEXT = 0x1A,
};

// What AMSDOS refuses, its wildcards, and the quote that would end the name in RUN"NAME.
static bool is_allowed(uint8_t c) {
    return c > ' ' && c < 0x7F && !strchr("<>.,;:=[]_%|()/\\*?\"", c);
}

bool amsdos_name(const char *text, Site site, AmsdosName *name, Diagnostics *diagnostics) {
    size_t stem = strcspn(text, ".");
    const char *extension = text + stem + (text[stem] == '.');
    for (const char *at = text; *at; at++) {
        if (at == text + stem || is_allowed((uint8_t)*at))
            continue;
        uint32_t character = 0;
        text_read_character(at, strlen(at), &character);
        diag_error(diagnostics, site, "the name '%s' holds %s, which AMSDOS does not allow", text,
                   character >= ' ' && character < 0x7F
                       ? arena_printf(diagnostics->arena, "'%c'", *at)
                       : text_name_character(diagnostics->arena, character));
        return false;
    }
    if (!stem || stem > STEM_LENGTH || strlen(extension) > EXTENSION_LENGTH) {
        diag_error(
            diagnostics, site,
            "'%s' is not an AMSDOS name, which has 1 to 8 characters, and up to 3 more after a dot",
            text);
        return false;
    }
    memset(name->letters, ' ', sizeof name->letters);
    for (size_t i = 0; i < stem; i++)
        name->letters[i] = (char)text_upper(text[i]);
    for (size_t i = 0; i < EXTENSION_LENGTH && extension[i]; i++)
        name->letters[STEM_LENGTH + i] = (char)text_upper(extension[i]);
    return true;
}

const char *amsdos_name_text(Arena *arena, const AmsdosName *name) {
    Buffer text = {.arena = arena};
    for (size_t i = 0; i < sizeof name->letters; i++) {
        buffer_fill(&text, '.', i == STEM_LENGTH && name->letters[i] != ' ');
        buffer_fill(&text, name->letters[i], name->letters[i] != ' ');
    }
    return buffer_text(&text);
}

static void put_word(uint8_t *at, size_t value) {
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
}

static void add_header(Buffer *out, const Save *save, const AmsdosName *name,
                       Diagnostics *diagnostics) {
    if (MAX(save->load, save->exec) >= MEMORY_SIZE)
        diag_error(diagnostics, save->site,
                   "a CPC's load and entry addresses end at &FFFF, but this has &%X",
                   MAX(save->load, save->exec));
    else if (save->length >= MEMORY_SIZE)
        diag_error(diagnostics, save->site,
                   "an AMSDOS binary holds at most 65535 bytes, but this has %zu", save->length);
    uint8_t header[HEADER_SIZE] = {[HEADER_TYPE] = TYPE_BINARY};
    memcpy(header + HEADER_NAME, name->letters, sizeof name->letters);
    put_word(header + HEADER_LOAD, save->load);
    put_word(header + HEADER_LENGTH, save->length);
    put_word(header + HEADER_ENTRY, save->exec);
    put_word(header + HEADER_FILE_LENGTH, save->length);
    unsigned sum = 0;
    for (int i = 0; i < HEADER_CHECKSUM; i++)
        sum += header[i];
    put_word(header + HEADER_CHECKSUM, sum);
    buffer_add(out, header, sizeof header);
}

static void add_text(Buffer *out, const Save *save) {
    Buffer text = {.arena = out->arena};
    buffer_add(&text, save->bytes, save->length);
    text_normalise(&text);
    for (size_t at = 0; at < text.length;) {
        size_t ending = text_line_ending(text.data + at);
        if (!ending)
            buffer_add_byte(out, text.data[at]);
        at += ending ? ending : 1;
        // BASIC ignores a last line that has no ending.
        if (ending || (at == text.length && save->kind == SAVE_BASIC))
            buffer_add_text(out, "\r\n");
    }
    buffer_add_byte(out, END_OF_TEXT);
}

Buffer amsdos_contents(const Save *save, const AmsdosName *name, Diagnostics *diagnostics) {
    Buffer out = {.arena = diagnostics->arena};
    if (save->kind == SAVE_TEXT || save->kind == SAVE_BASIC) {
        add_text(&out, save);
        return out;
    }
    if (!save->has_no_address)
        add_header(&out, save, name, diagnostics);
    buffer_add(&out, save->bytes, save->length);
    return out;
}
