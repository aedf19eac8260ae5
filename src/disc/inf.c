// An .inf is one line: a name, hex fields for the load address, execution address, length and
// access, and then KEY=VALUE fields that are of no use here. Only the name must be there. Inside
// quotes, a name has %XX for any byte. The access may be letters, even straight after the
// addresses.
//
//     "$.50%25 off" FFFF1900 FFFF8023 00000100 L CRC=1234
#include "disc/inf.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "disc/host_text.h"

enum { IO_PROCESSOR = 0x30000, ACCESS_LOCKED = 0x08 };
enum { LOAD, EXEC, LENGTH, ACCESS, FIELD_COUNT };

static const char blanks[] = " \t", hex_digits[] = "0123456789ABCDEFabcdef";

// A DFS catalogue's &3xxxx stands for &FFFFxxxx.
static unsigned widened(uint32_t address) {
    return (address & IO_PROCESSOR) == IO_PROCESSOR ? address | 0xFFFF0000U : address;
}

// "out/Game" gives "$.Game".
static const char *name_from_path(Arena *arena, const char *path) {
    path = path_with_slashes(arena, path);
    const char *name = path + path_folder_length(path);
    return strlen(name) > 2 && name[1] == '.' ? name : arena_printf(arena, "$.%s", name);
}

static bool needs_escape(uint8_t c) {
    return c < ' ' || c > '~' || c == '"' || c == '%';
}

void inf_write(const Save *save, Buffer *out, Diagnostics *diagnostics) {
    const char *name =
        host_text_name(name_from_path(out->arena, save->name), save->site, diagnostics);
    Buffer field = {.arena = out->arena};
    for (const uint8_t *c = (const uint8_t *)name; *c; c++)
        buffer_printf(&field, needs_escape(*c) ? "%%%02X" : "%c", *c);
    const char *quote = strpbrk(buffer_text(&field), " %") ? "\"" : "";
    buffer_printf(out, "%s%s%s %08X %08X %08zX\n", quote, field.data, quote, widened(save->load),
                  widened(save->exec), save->length);
}

typedef struct Reader {
    Arena *arena;
    const char *at; // in the line
    const char *name;
    bool is_host_text; // the name is spelt as on the host
    uint32_t fields[FIELD_COUNT];
    unsigned count;
} Reader;

// "" at the end of the line.
static const char *take_word(Reader *reader) {
    const char *start = reader->at + strspn(reader->at, blanks);
    reader->at = start + strcspn(start, blanks);
    return arena_copy(reader->arena, start, (size_t)(reader->at - start));
}

static bool is_made_of(const char *word, const char *characters) {
    return *word && !word[strspn(word, characters)];
}

// beamlock 0.1 wrote the host's name with no escapes, in quotes if it held a space.
static bool take_unescaped_name(Reader *reader, const char *host_path) {
    const char *name = name_from_path(reader->arena, host_path);
    const char *quote = strchr(name, ' ') ? "\"" : "";
    const char *field = arena_printf(reader->arena, "%s%s%s ", quote, name, quote);
    if (strlen(reader->at) != strlen(field) + strlen("FFFF1900 FFFF1900 00000000") ||
        strncmp(reader->at, field, strlen(field)) != 0)
        return false;
    reader->at += strlen(field);
    reader->name = name;
    reader->is_host_text = true;
    return true;
}

// These return NULL, or what is wrong.
static const char *take_quoted_name(Reader *reader) {
    Buffer name = {.arena = reader->arena};
    for (reader->at++; *reader->at != '"'; reader->at++) {
        const char *c = reader->at;
        if (!*c)
            return "the name has no closing quote";
        bool is_escape = *c == '%' && strspn(c + 1, hex_digits) >= 2;
        long byte = is_escape ? strtol(arena_copy(reader->arena, c + 1, 2), NULL, 16) : *c;
        if (!byte)
            return "a name cannot hold %00";
        buffer_add_byte(&name, (int)byte);
        reader->at += is_escape ? 2 : 0;
    }
    reader->at++;
    reader->name = buffer_text(&name);
    return NULL;
}

static const char *take_name(Reader *reader) {
    Reader after_tape = *reader;
    if (!strcmp(take_word(&after_tape), "TAPE"))
        *reader = after_tape;
    reader->at += strspn(reader->at, blanks);
    if (*reader->at == '"')
        return take_quoted_name(reader);
    reader->name = take_word(reader);
    return NULL;
}

// A lone D or E is a letter; anything longer that can be hex is hex.
static bool is_access_in_letters(const char *word, unsigned place) {
    if (is_made_of(word, hex_digits))
        return (place == LOAD || place == ACCESS) && !word[1] && strchr("DEde", *word);
    return is_made_of(word, "DELRWdelrw/") || text_same_word(word, "Locked");
}

static const char *take_fields(Reader *reader) {
    for (; reader->count < FIELD_COUNT; reader->count++) {
        const char *word = take_word(reader);
        if (!*word || strchr(word, '=') || !strcmp(word, "NEXT"))
            break;
        if (is_access_in_letters(word, reader->count)) {
            bool is_locked = strchr(word, 'L') || text_same_word(word, "Locked");
            reader->fields[ACCESS] = is_locked ? ACCESS_LOCKED : 0;
            break;
        }
        if (!is_made_of(word, hex_digits) || strlen(word + strspn(word, "0")) > 8) {
            Buffer shown = {.arena = reader->arena};
            source_add_display_text(&shown, word, MIN(strlen(word), 40));
            return arena_printf(reader->arena, "expected up to 8 hex digits, but found '%s'",
                                shown.data);
        }
        reader->fields[reader->count] = (uint32_t)strtoul(word, NULL, 16);
    }
    return reader->count ? NULL : "there is no load address";
}

static const char *first_line(Arena *arena, const Buffer *inf) {
    Buffer text = {.arena = arena};
    buffer_add(&text, buffer_text(inf), inf->length);
    text_normalise(&text);
    return arena_copy(arena, text.data, strcspn(text.data, "\r\n"));
}

bool inf_read(const Save *save, DfsFile *file, Diagnostics *diagnostics) {
    Reader reader = {.arena = diagnostics->arena, .at = first_line(diagnostics->arena, &save->inf)};
    const char *problem = take_unescaped_name(&reader, save->host_path) ? NULL : take_name(&reader);
    if (!problem)
        problem = take_fields(&reader);
    if (problem) {
        diag_note(diag_error(diagnostics, save->site, "%s:1: %s", save->inf_path, problem),
                  "an .inf starts with a name, a load address and an execution address, as in: "
                  "$.Game FFFF1900 FFFF1903");
        return false;
    }
    if (reader.count > LENGTH && reader.fields[LENGTH] != save->length)
        diag_warning(diagnostics, WARN_INF_LENGTH, save->site,
                     "%s gives a length of &%X, but the file has &%zX bytes; all of them are saved",
                     save->inf_path, reader.fields[LENGTH], save->length);
    if (!save->name && *reader.name && !reader.is_host_text)
        file->name = reader.name;
    else if (!save->name)
        file->name =
            host_text_name(name_from_path(reader.arena, save->host_path), save->site, diagnostics);
    file->load = reader.fields[LOAD];
    file->exec = reader.fields[reader.count > EXEC ? EXEC : LOAD];
    file->is_locked = reader.fields[ACCESS] & ACCESS_LOCKED;
    return true;
}
