#include "disc/basic_line.h"

#include <string.h>

#include "base/text.h"
#include "disc/basic_keywords.h"

enum { LINE_NUMBER_TOKEN = 0x8D, ASSIGNED_FORM = 0x40, REM_TOKEN = 0xF4 };

typedef struct Tokeniser {
    Buffer *out;
    const char *at, *end;
    bool at_statement_start, wants_line_number, is_basic_iv;
    bool keeps_tabs; // in a string or a REM, where BASIC accepts them
    BasicFindings found;
} Tokeniser;

// The backtick is the BBC's pound sign, which BASIC allows in names.
static bool is_name_character(int c) {
    return text_is_word(c) || c == '`';
}

static bool is_hex_digit(int c) {
    return text_is_digit(c) || (c >= 'A' && c <= 'F');
}

static bool is_number_character(int c) {
    return text_is_digit(c) || c == '.';
}

static bool is_not_quote(int c) {
    return c != '"';
}

static void copy_one(Tokeniser *t) {
    if (t->at == t->end)
        return;
    bool is_blanked = *t->at == '\t' && !t->keeps_tabs;
    t->found.has_tab |= is_blanked;
    buffer_add(t->out, is_blanked ? " " : t->at, 1);
    t->at++;
}

static void copy_while(Tokeniser *t, bool (*belongs)(int c)) {
    while (t->at < t->end && belongs(*t->at))
        copy_one(t);
}

static void copy_string(Tokeniser *t) {
    copy_one(t);
    t->keeps_tabs = true;
    copy_while(t, is_not_quote);
    t->keeps_tabs = false;
    copy_one(t);
}

static void copy_rest(Tokeniser *t) {
    while (t->at < t->end)
        (*t->at == '"' && !t->keeps_tabs ? copy_string : copy_one)(t);
}

static void set_state(Tokeniser *t, bool at_statement_start) {
    t->at_statement_start = at_statement_start;
    t->wants_line_number = false;
}

long basic_read_number(const char **text, const char *end) {
    long number = 0;
    for (; *text < end && text_is_digit(**text); ++*text)
        if (number <= BASIC_LAST_LINE)
            number = number * 10 + (**text - '0');
    return number;
}

// The encoding keeps every byte clear of CR and of the tokens.
static bool take_line_number(Tokeniser *t) {
    const char *after = t->at;
    long number = basic_read_number(&after, t->end);
    if (after == t->at)
        return false;
    if (number > BASIC_LAST_LINE) {
        copy_while(t, text_is_digit);
        return true;
    }
    const uint8_t encoded[] = {LINE_NUMBER_TOKEN,
                               (uint8_t)(((number & 0xC0) >> 2 | (number & 0xC000) >> 12) ^ 0x54),
                               (uint8_t)((number & 0x3F) | 0x40), (uint8_t)(number >> 8 | 0x40)};
    buffer_add(t->out, encoded, sizeof encoded);
    t->at = after;
    return true;
}

static bool take_keyword(Tokeniser *t) {
    size_t length = 0;
    const BasicKeyword *keyword = basic_keyword_at(t->at, t->end, t->is_basic_iv, &length);
    if (!keyword)
        return false;
    const char *after = t->at + length;
    if (keyword->flags & WHOLE_WORD && after < t->end && is_name_character(*after)) {
        if (after[-1] != '.')
            return false;
        t->found.lost_by_beebasm = keyword->name;
    }
    t->at = after;
    bool is_assigned = keyword->flags & PSEUDO_VARIABLE && t->at_statement_start;
    buffer_add_byte(t->out, keyword->token + (is_assigned ? ASSIGNED_FORM : 0));
    if (keyword->flags & (MID_STATEMENT | NEW_STATEMENT))
        set_state(t, keyword->flags & NEW_STATEMENT);
    if (keyword->flags & LINE_NUMBERS)
        t->wants_line_number = true;
    if (keyword->flags & NAME_FOLLOWS)
        copy_while(t, is_name_character);
    t->keeps_tabs = keyword->token == REM_TOKEN;
    if (keyword->flags & TEXT_FOLLOWS)
        copy_rest(t);
    return true;
}

// BASIC II takes such a word for a variable, which is a mistake unless it is being assigned to.
static void notice_basic_iv(Tokeniser *t) {
    size_t length = 0;
    const BasicKeyword *keyword = basic_keyword_at(t->at, t->end, true, &length);
    const char *after = t->at;
    while (is_name_character(*after))
        after++;
    after += strspn(after, "$% \t");
    if (keyword && keyword->flags & BASIC_IV_ONLY && !strchr("=(?!", *after ? *after : '\r'))
        t->found.left_as_text = keyword->name;
}

// Text that no token stands for.
static void copy_plain(Tokeniser *t) {
    char c = *t->at;
    if (t->at_statement_start)
        notice_basic_iv(t);
    if (is_number_character(c))
        copy_while(t, is_number_character);
    else if (is_name_character(c))
        copy_while(t, is_name_character);
    else
        copy_one(t);
    set_state(t, c == ':');
}

BasicFindings basic_line_tokenise(Buffer *out, const char *text, const char *end,
                                  bool is_basic_iv) {
    Tokeniser t = {
        .out = out, .at = text, .end = end, .at_statement_start = true, .is_basic_iv = is_basic_iv};
    while (t.at < end) {
        char c = *t.at;
        if (c == ' ' || c == '\t' || c == ',') {
            copy_one(&t);
        } else if (c == '&') {
            copy_one(&t);
            copy_while(&t, is_hex_digit);
        } else if (c == '"') {
            copy_string(&t);
        } else if (c == '*' && t.at_statement_start) {
            copy_rest(&t);
        } else if (!(t.wants_line_number && take_line_number(&t)) && !take_keyword(&t)) {
            copy_plain(&t);
        }
    }
    return t.found;
}
