#include "syntax/build_common.h"

#include <string.h>

enum { MNEMONIC_LENGTH = 3 };

// A statement's operand.
typedef struct Operand {
    Mode form;
    const char *value; // or NULL
    size_t length;     // of the value, if that is a name; or else 0
    unsigned number;
    const char *end;
} Operand;

static const char *skip_blanks(const char *text) {
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

static bool is_line_end(char c) {
    return c == '\n' || c == '\r';
}

static bool starts_comment(char c) {
    return c == ';' || c == '\\';
}

static bool ends_statement(char c) {
    return is_line_end(c) || c == ':' || starts_comment(c);
}

static const char *skip_gap(const char *text) {
    while (ends_statement(*(text = skip_blanks(text)))) {
        size_t length = starts_comment(*text) ? strcspn(text, "\r\n") : 1;
        if (starts_comment(*text) && !text[length])
            break;
        text += length;
    }
    return text;
}

// Returns its end, or NULL if it is neither a name nor a short number.
static const char *read_value(const char *text, Operand *operand) {
    operand->value = text;
    size_t length = read_short_number(text, &operand->number);
    if (!length)
        length = operand->length = name_length(text);
    return length ? text + length : NULL;
}

// Its `end` is NULL if it is not a common one.
static Operand read_operand(const char *after_mnemonic) {
    const char *text = skip_blanks(after_mnemonic);
    if (ends_statement(*text))
        return (Operand){.form = MODE_IMPLIED, .end = after_mnemonic};
    Operand operand = {.form = *text == '#'   ? MODE_IMMEDIATE
                               : *text == '(' ? MODE_IND_Y
                                              : MODE_ABS};
    if (text == after_mnemonic || !(text = read_value(text + (operand.form != MODE_ABS), &operand)))
        return operand;
    if (operand.form == MODE_IND_Y && (*text++ != ')' || *text != ','))
        return operand;
    if (*text == ',' && operand.form != MODE_IMMEDIATE) {
        int index = text_upper(text[1]);
        if (index != 'Y' && (index != 'X' || operand.form == MODE_IND_Y))
            return operand;
        if (operand.form == MODE_ABS)
            operand.form = index == 'X' ? MODE_ABS_X : MODE_ABS_Y;
        text += 2;
    }
    operand.end = ends_statement(*skip_blanks(text)) ? text : NULL;
    return operand;
}

static Expr *build_value(Builder *builder, const Operand *operand) {
    builder->token_start = (uint32_t)(operand->value - builder->text);
    if (operand->length)
        return build_symbol(builder, operand->value, operand->length);
    Expr *number = build_leaf(builder, EXPR_NUMBER);
    number->number = operand->number;
    return number;
}

// -1 if the text does not start with one of three letters.
static int read_mnemonic(const Builder *builder, const char *text) {
    for (int i = 0; i < MNEMONIC_LENGTH; i++)
        if (!text_is_letter(text[i]))
            return -1;
    return keyword_mnemonic(&builder->language->keywords, text, MNEMONIC_LENGTH);
}

uint32_t build_common_instructions(Builder *builder) {
    const uint32_t start = builder->token_start;
    const char *text = builder->text + start;
    for (int mnemonic = 0; (mnemonic = read_mnemonic(builder, text)) >= 0;) {
        Operand operand = read_operand(text + MNEMONIC_LENGTH);
        if (!operand.end)
            break;
        builder->token_start = (uint32_t)(text - builder->text);
        build_start(builder, STMT_INSTRUCTION);
        builder->statement.mnemonic = (uint8_t)mnemonic;
        builder->previous_end = (uint32_t)(operand.end - builder->text);
        build_operand(builder, operand.form, operand.value ? build_value(builder, &operand) : NULL);
        build_finish(builder);
        text = skip_gap(operand.end);
    }
    builder->token_start = start;
    return (uint32_t)(text - builder->text) - start;
}
