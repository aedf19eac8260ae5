// jsmn cuts the text into tokens, but passes over stray or missing punctuation and does not read
// numbers or escapes. The tree is made by going through its tokens and the text side by side.
#include "lsp/json_value.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "base/vector.h"

#define JSMN_STATIC
#define JSMN_STRICT
#define JSMN_PARENT_LINKS
#include <jsmn.h>

enum { DEEPEST = 64, MOST_TOKENS = 1 << 20, REPLACEMENT_CHARACTER = 0xFFFD };

typedef struct Reader {
    Arena *arena;
    const char *text;
    size_t length, at;
    const jsmntok_t *token, *end;
} Reader;

// jsmn's time grows with the square of the depth, so this is checked first.
static bool is_too_deep(const char *text, size_t length) {
    bool is_in_string = false;
    int depth = 0;
    for (size_t i = 0; i < length && depth <= DEEPEST; i++) {
        if (text[i] == '"')
            is_in_string = !is_in_string;
        else if (is_in_string)
            i += text[i] == '\\';
        else if (text[i] == '[' || text[i] == '{')
            depth++;
        else if (depth && (text[i] == ']' || text[i] == '}'))
            depth--;
    }
    return depth > DEEPEST;
}

static void skip_blanks(Reader *reader) {
    while (reader->at < reader->length && reader->text[reader->at] &&
           strchr(" \t\r\n", reader->text[reader->at]))
        reader->at++;
}

static bool take(Reader *reader, char wanted) {
    skip_blanks(reader);
    bool is_there = reader->at < reader->length && reader->text[reader->at] == wanted;
    reader->at += is_there;
    return is_there;
}

// jsmn has checked that four hex digits follow the \u.
static uint32_t escaped_unit(const char *escape) {
    char digits[] = {escape[2], escape[3], escape[4], escape[5], '\0'};
    return (uint32_t)strtoul(digits, NULL, 16);
}

// Returns how many characters it takes.
static size_t read_escape(Buffer *out, const char *text, size_t length) {
    static const char letters[] = "bfnrt", codes[] = "\b\f\n\r\t";
    if (text[1] != 'u') {
        const char *letter = strchr(letters, text[1]);
        buffer_add_byte(out, letter ? codes[letter - letters] : text[1]);
        return 2;
    }
    uint32_t unit = escaped_unit(text);
    uint32_t low = length >= 12 && !memcmp(text + 6, "\\u", 2) ? escaped_unit(text + 6) : 0;
    if (unit >> 10 == 0x36 && low >> 10 == 0x37) {
        text_add_utf8(out, 0x10000 + ((unit & 0x3FF) << 10) + (low & 0x3FF));
        return 12;
    }
    // Half of a surrogate pair is still one column wide.
    text_add_utf8(out, unit >> 11 == 0x1B ? REPLACEMENT_CHARACTER : unit);
    return 6;
}

static void read_string(Arena *arena, Json *value, const char *text, size_t length) {
    if (!memchr(text, '\\', length)) {
        value->text = arena_copy(arena, text, length);
        value->length = (uint32_t)length;
        return;
    }
    Buffer out = {.arena = arena};
    for (size_t at = 0; at < length;) {
        const char *escape = memchr(text + at, '\\', length - at);
        size_t plain = escape ? (size_t)(escape - text) - at : length - at;
        buffer_add(&out, text + at, plain);
        at += plain + (escape ? read_escape(&out, escape, length - at - plain) : 0);
    }
    value->text = buffer_text(&out);
    value->length = (uint32_t)out.length;
}

static bool skip_digits(const char **text) {
    size_t count = strspn(*text, "0123456789");
    *text += count;
    return count;
}

static bool is_number(const char *text) {
    text += *text == '-';
    if (*text == '0')
        text++;
    else if (!skip_digits(&text))
        return false;
    if (*text == '.' && (text++, !skip_digits(&text)))
        return false;
    if (text_upper(*text) != 'E')
        return !*text;
    text += 1 + (text[1] == '+' || text[1] == '-');
    return skip_digits(&text) && !*text;
}

static bool classify_word(Json *value) {
    bool is_boolean = !strcmp(value->text, "true") || !strcmp(value->text, "false");
    value->kind = is_boolean ? JSON_BOOLEAN : is_number(value->text) ? JSON_NUMBER : JSON_NULL;
    return value->kind != JSON_NULL || !strcmp(value->text, "null");
}

static Json *read_value(Reader *reader);

static bool read_members(Reader *reader, Json *container, char closer) {
    if (take(reader, closer))
        return true;
    const Json **end = &container->first;
    do {
        const Json *key = container->kind == JSON_OBJECT ? read_value(reader) : NULL;
        if (container->kind == JSON_OBJECT && !(json_string(key) && take(reader, ':')))
            return false;
        Json *member = read_value(reader);
        if (!member)
            return false;
        member->key = json_string(key);
        *end = member;
        end = &member->next;
    } while (take(reader, ','));
    return take(reader, closer);
}

static Json *read_value(Reader *reader) {
    skip_blanks(reader);
    if (reader->token == reader->end)
        return NULL;
    const jsmntok_t *token = reader->token++;
    bool is_string = token->type == JSMN_STRING;
    if ((size_t)token->start != reader->at + is_string)
        return NULL;
    Json *value = NEW(reader->arena, Json);
    if (token->type == JSMN_OBJECT || token->type == JSMN_ARRAY) {
        value->kind = token->type == JSMN_OBJECT ? JSON_OBJECT : JSON_ARRAY;
        reader->at++;
        return read_members(reader, value, token->type == JSMN_OBJECT ? '}' : ']') ? value : NULL;
    }
    const char *text = reader->text + token->start;
    size_t length = (size_t)(token->end - token->start);
    reader->at = (size_t)token->end + is_string;
    if (is_string) {
        value->kind = JSON_STRING;
        read_string(reader->arena, value, text, length);
        return value;
    }
    value->text = arena_copy(reader->arena, text, length);
    return classify_word(value) ? value : NULL;
}

const Json *json_parse(Arena *arena, const char *text, size_t length, const char **problem) {
    *problem = "the message is nested more than 64 deep";
    if (is_too_deep(text, length))
        return NULL;
    jsmn_parser parser;
    jsmn_init(&parser);
    jsmntok_t *tokens = NULL;
    int count = JSMN_ERROR_NOMEM;
    for (unsigned room = 256; count == JSMN_ERROR_NOMEM && room <= MOST_TOKENS; room *= 16) {
        tokens = arena_resize(arena, tokens, room * sizeof *tokens);
        count = jsmn_parse(&parser, text, length, tokens, room);
    }
    *problem = count == JSMN_ERROR_NOMEM ? "the message has over a million values"
                                         : "the message is not valid JSON";
    Reader reader = {arena, text, length, 0, tokens, tokens + MAX(count, 0)};
    const Json *value = read_value(&reader);
    skip_blanks(&reader);
    arena_release(arena, tokens);
    return reader.at == length ? value : NULL;
}

const Json *json_at(const Json *object, const char *path) {
    size_t length = strcspn(path, ".");
    const Json *member = object && object->kind == JSON_OBJECT ? object->first : NULL;
    while (member && (strncmp(member->key, path, length) != 0 || member->key[length]))
        member = member->next;
    return path[length] ? json_at(member, path + length + 1) : member;
}

const Json *json_items(const Json *array) {
    return array && array->kind == JSON_ARRAY ? array->first : NULL;
}

const char *json_string(const Json *value) {
    return value && value->kind == JSON_STRING ? value->text : NULL;
}

bool json_is_true(const Json *value) {
    return value && value->kind == JSON_BOOLEAN && value->text[0] == 't';
}

bool json_count(const Json *value, uint32_t *count) {
    double number = value && value->kind == JSON_NUMBER ? strtod(value->text, NULL) : -1;
    if (number >= 0)
        *count = (uint32_t)MIN(number, INT32_MAX);
    return number >= 0;
}
