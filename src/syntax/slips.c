#include "syntax/slips.h"

#include "syntax/spellings.h"

enum { LONGEST_QUOTED = 40 };

static uint32_t character_at(const Builder *builder, const char *at, size_t *size) {
    uint32_t character = 0;
    size_t left = builder->length - (size_t)(at - builder->text);
    *size = left ? text_read_character(at, left, &character) : 1;
    return character;
}

static bool is_curly_quote(uint32_t character) {
    return character >= 0x2018 && character <= 0x201F;
}

static bool is_dash(uint32_t character) {
    return (character >= 0x2010 && character <= 0x2015) || character == 0x2212;
}

static const char *explain_open_string(const Builder *builder, const char *at) {
    for (size_t size = 0; *at && !text_line_ending(at); at += size) {
        uint32_t character = character_at(builder, at, &size);
        if (is_curly_quote(character))
            return arena_printf(builder->arena, "%s does not end a string; type a plain \"",
                                text_name_character(builder->arena, character));
    }
    return NULL;
}

static const char *explain_quote(const Builder *builder, const char *at, uint32_t quote) {
    if (quote != '\'')
        return arena_printf(
            builder->arena,
            "%s is not a quote here; type a plain \" round a string, or ' round one character",
            text_name_character(builder->arena, quote));
    int length = (int)strcspn(at + 1, "'\"\r\n");
    bool is_shown = at[length + 1] == '\'' && length <= LONGEST_QUOTED;
    Buffer text = {.arena = builder->arena};
    source_add_display_text(&text, at + 1, is_shown ? (size_t)length : 0);
    return arena_printf(builder->arena,
                        "single quotes hold one character; a string takes double quotes: \"%s\"",
                        is_shown ? buffer_text(&text) : "text");
}

static const char *explain_start(const Builder *builder, const char *at) {
    Spelling spelling = spelling_at(at);
    if (spelling.right)
        return arena_printf(builder->arena, "'%.*s' is not a directive; write %s", spelling.length,
                            at, spelling.right);
    if (*at == '*' && at[1 + strspn(at + 1, " \t")] == '=')
        return "* cannot be assigned; write ORG address";
    return *at == '#' || *at == '/' ? "a comment starts with ; or \\" : NULL;
}

static const char *explain_hash(const Builder *builder) {
    if (builder->statement.kind == STMT_INSTRUCTION)
        return "# comes only once, straight after the mnemonic, as in LDA #1";
    return arena_printf(builder->arena,
                        "# is only for an instruction's immediate operand; leave it out%s",
                        builder->statement.kind > STMT_EQUD
                            ? ""
                            : arena_printf(builder->arena, ", as in %s 1",
                                           directive_info[builder->statement.kind].name));
}

static bool is_word(const char *at, const char *word) {
    return name_length(at) == strlen(word) && text_same_letters(at, word, strlen(word));
}

// For NOT 1 or LO (x), where a function's name has been read as a symbol.
static const char *explain_gap(const Builder *builder, const char *start, const char *at) {
    while (at > start && (at[-1] == ' ' || at[-1] == '\t'))
        at--;
    const char *name = at;
    while (name > start && (text_is_word(name[-1]) || name[-1] == '$'))
        name--;
    int function = name > start ? keyword_function(name, (size_t)(at - name)) : -1;
    return function < 0
               ? NULL
               : arena_printf(builder->arena, "a function's bracket must touch its name: %s(...)",
                              function_info[function].name);
}

// `at` is a token that the grammar did not expect, and is not the first of its statement.
static const char *explain_token(const Builder *builder, const char *start, const char *at) {
    StmtKind kind = builder->statement.kind;
    switch (*at) {
    case '#': return builder->is_z80 ? NULL : explain_hash(builder);
    case '|': return "there is no operator |; write OR";
    case '!':
    case '~':
        return arena_printf(builder->arena, "there is no operator %c here; write NOT(x)", *at);
    case '/':
        return at[1] == '/' || at[1] == '*' || at[-1] == '/' ? "a comment starts with ; or \\"
                                                             : NULL;
    default: break;
    }
    if (*at == '&' && !text_is_word(at[1]))
        return "& starts a hex number; the operator is AND";
    if (at[-1] == '0' && text_upper(*at) == 'X' && text_is_word(at[1]))
        return "a hex number starts with & or $, as in &FF";
    if (is_word(at, "XOR"))
        return "there is no operator XOR; write EOR";
    if (is_word(at, "THEN") && (kind == STMT_IF || kind == STMT_ELIF))
        return "there is no THEN; write IF condition : statements : ENDIF";
    if (is_word(at, "TO") && kind == STMT_FOR)
        return "there is no TO; write FOR name, first, last [, step]";
    const char *gap = explain_gap(builder, start, at);
    // The lexer stops at the first letter of a word that cannot be an operator.
    if (!gap && name_length(at))
        return arena_printf(builder->arena, "expected %s, but found '%.*s'", builder->expected,
                            (int)MIN(name_length(at), LONGEST_QUOTED), at);
    return gap;
}

static const char *explain(Builder *builder, const char *start, const char *at) {
    if (builder->statement.kind == STMT_ELSE && spelling_at(start).right)
        return explain_start(builder, start);
    if (!builder->expected)
        return *at == '"' && at[1 + strcspn(at + 1, "\"\r\n")] != '"'
                   ? explain_open_string(builder, at)
                   : NULL;
    size_t size = 0;
    uint32_t character = character_at(builder, at, &size);
    if (character == '\'' && builder->is_z80)
        return NULL;
    if (character == '\'' || character == '`' || is_curly_quote(character)) {
        builder->has_stray_quote = !keyword_is_block_part(builder->statement.kind);
        return explain_quote(builder, at, character);
    }
    if (is_dash(character))
        return arena_printf(builder->arena, "%s is not a minus sign here; type a plain -",
                            text_name_character(builder->arena, character));
    return at == start ? explain_start(builder, at) : explain_token(builder, start, at);
}

void slips_explain(Builder *builder) {
    Fault *fault = builder->statement.fault;
    const char *message =
        explain(builder, builder->text + builder->statement.start, builder->text + fault->offset);
    fault->message = message ? message : fault->message;
}
