#include <stdlib.h>

#include "syntax/builder.h"
#include "syntax/parse.h"

// Evaluation recurses, so the depth of a tree is bounded.
enum { DEEPEST_EXPRESSION = 2000 };

Expr *build_leaf(Builder *builder, ExprKind kind) {
    Expr *expr = builder->spare_leaf ? builder->spare_leaf : NEW(builder->arena, Expr);
    builder->spare_leaf = NULL;
    *expr = (Expr){.kind = (uint8_t)kind, .offset = builder->token_start};
    return expr;
}

const char *parse_number(const char *text, size_t length, double *number) {
    unsigned radix = text[0] == '&' || text[0] == '$' ? 16 : text[0] == '%' ? 2 : 10;
    size_t first = radix != 10, count = 0;
    char digits[400];
    uint64_t whole = 0;
    bool is_whole = true;
    for (size_t i = first; i < length; i++) {
        if (text[i] == '_') {
            if (i == first || i + 1 == length || text_digit_value(text[i - 1]) >= radix ||
                text_digit_value(text[i + 1]) >= radix)
                return "an underscore in a number must lie between two digits";
            continue;
        }
        if (count + 1 == sizeof digits)
            return "this number has too many digits";
        digits[count++] = text[i];
        is_whole = is_whole && text_digit_value(text[i]) < radix && whole <= UINT32_MAX;
        whole = whole * radix + text_digit_value(text[i]);
    }
    digits[count] = '\0';
    *number = (double)whole;
    if (radix != 10 && (!count || !is_whole || whole > UINT32_MAX))
        return radix == 16 ? "a hex number needs 1 to 8 digits from 0-9 and A-F"
                           : "a binary number needs 1 to 32 digits, each 0 or 1";
    char *end = digits + count;
    if (!is_whole)
        *number = strtod(digits, &end);
    return count && !*end && strspn(digits, "0123456789.") + (radix == 16) ? NULL
                                                                           : "this is not a number";
}

Expr *build_number(Builder *builder, const char *text, size_t length) {
    Expr *expr = build_leaf(builder, EXPR_NUMBER);
    unsigned whole = 0;
    bool is_short = read_short_number(text, &whole) == length;
    expr->number = is_short ? whole : 0;
    const char *problem = is_short ? NULL : parse_number(text, length, &expr->number);
    if (problem)
        build_fault(builder, expr->offset, "%s", problem);
    return expr;
}

// `text` is what stands between the quotes.
static String *make_string(Builder *builder, const char *text, size_t length, bool doubled_quotes) {
    char *typed = arena_alloc(builder->arena, length + 1);
    uint32_t size = 0;
    bool is_ascii = true;
    for (size_t i = 0; i < length; i += 1U + (doubled_quotes && text[i] == '"')) {
        typed[size++] = (char)(text[i] == '\t' ? ' ' : text[i]);
        is_ascii = is_ascii && (uint8_t)text[i] < 0x80;
    }
    String *string = NEW(builder->arena, String);
    *string = (String){.bytes = typed, .length = size};
    if (!is_ascii) {
        Buffer bytes = {.arena = builder->arena};
        Conversion conversion = text_to_bbc(&bytes, typed, size);
        *string = (String){bytes.data, (uint32_t)bytes.length, typed, conversion};
    }
    return string;
}

Expr *build_character(Builder *builder, const char *text, size_t length) {
    Expr *expr = build_leaf(builder, EXPR_NUMBER);
    const String *string = make_string(builder, text + 1, length - 2, false);
    // BeebAsm reads one raw byte as a signed number.
    expr->number = (int8_t)(length == 3 && text[1] != '\t' ? text[1] : string->bytes[0]);
    if (builder->is_z80 && string->as_typed)
        build_fault(builder, expr->offset,
                    "this character is not ASCII; give the CPC's code for it");
    else if (string->conversion.foreign)
        build_fault(builder, expr->offset, "the BBC has no character for %s",
                    text_name_character(builder->arena, string->conversion.foreign));
    else if (string->length != 1)
        build_fault(builder, expr->offset, "single quotes hold exactly one character");
    return expr;
}

Expr *build_string(Builder *builder, const char *text, size_t length) {
    Expr *expr = build_leaf(builder, EXPR_STRING);
    expr->string = make_string(builder, text + 1, length - 2, text[0] == '"');
    return expr;
}

Expr *build_symbol(Builder *builder, const char *text, size_t length) {
    Expr *expr = build_leaf(builder, EXPR_SYMBOL);
    expr->name = names_intern(&builder->language->names, text, length);
    return expr;
}

bool build_ends_operand(const Builder *builder, char held) {
    const char *rest = builder->text + builder->token_end + 1;
    const char *next = held == ' ' || held == '\t' ? rest + strspn(rest, " \t") : &held;
    return !builder->prefixes && strchr(":;\\{}\r\n,)]", *next);
}

Expr *build_anonymous(Builder *builder, const char *signs) {
    Expr *expr = build_symbol(builder, signs, strlen(signs));
    expr->kind = EXPR_ANONYMOUS;
    return expr;
}

static Expr *adopt(Builder *builder, Expr *expr, Expr *first) {
    expr->first = first;
    for (const Expr *operand = first; operand; operand = operand->next)
        expr->depth = (uint16_t)MAX(expr->depth, operand->depth + 1);
    if (expr->depth > DEEPEST_EXPRESSION)
        build_fault(builder, expr->offset, "this expression is over the limit of %d operators deep",
                    DEEPEST_EXPRESSION);
    return expr;
}

Expr *build_unary(Builder *builder, ExprKind kind, uint32_t offset, Expr *operand) {
    Expr *expr = build_leaf(builder, kind);
    expr->offset = offset;
    return adopt(builder, expr, operand);
}

// Z80 sources mark the end of a text with "Z"+128.
static void read_as_character(Expr *expr, const Expr *other) {
    if (expr->kind == EXPR_STRING && other->kind == EXPR_NUMBER && expr->string->length == 1 &&
        !expr->string->as_typed) {
        expr->kind = EXPR_NUMBER;
        expr->number = (uint8_t)expr->string->bytes[0];
    }
}

Expr *build_binary(Builder *builder, ExprKind kind, Expr *left, Expr *right) {
    if (builder->is_z80) {
        read_as_character(left, right);
        read_as_character(right, left);
    }
    // BEAM(p) MOD 128 needs only the column, so the call is told of the divisor.
    if (kind == EXPR_MOD && left->kind == EXPR_FUNCTION && left->function == FN_BEAM &&
        left->first && !left->first->next &&
        (right->kind == EXPR_NUMBER || right->kind == EXPR_SYMBOL)) {
        left->first->next = build_leaf(builder, EXPR_NUMBER);
        *left->first->next = *right;
    }
    left->next = right;
    return build_unary(builder, kind, left->offset, left);
}

Expr *build_member(Builder *builder, const char *text, size_t length) {
    Expr *expr = build_symbol(builder, text, length);
    expr->kind = EXPR_MEMBER;
    return expr;
}

Expr *build_call(Builder *builder, const char *name, size_t length) {
    Language *language = builder->language;
    int function = keyword_function(name, length);
    bool is_hidden = language->has_hidden_built_ins && builder->goal != PARSE_LIBRARY &&
                     names_intern(&language->names, name, length)->hides_built_in;
    Expr *call = build_leaf(builder, function < 0 || is_hidden ? EXPR_CALL : EXPR_FUNCTION);
    if (call->kind == EXPR_CALL)
        call->first = build_symbol(builder, name, length);
    else
        call->function = (uint8_t)function;
    return call;
}

Expr *build_function(Builder *builder, Expr *call, Expr *arguments) {
    if (call->kind == EXPR_CALL) {
        builder->statement.asks_timing = true;
        call->first->next = arguments;
        return adopt(builder, call, call->first);
    }
    const FunctionInfo *info = &function_info[call->function];
    int count = 0, wanted = (int)strlen(info->types);
    for (const Expr *argument = arguments; argument; argument = argument->next)
        count++;
    if (count != wanted)
        build_fault(builder, call->offset, "%s takes %d argument%s, but has %d", info->name, wanted,
                    plural(wanted), count);
    if (call->function == FN_RND || call->function == FN_EVAL)
        builder->statement.has_effects = true;
    if (call->function >= FN_CYCLES)
        builder->statement.asks_timing = true;
    return adopt(builder, call, arguments);
}

Expr *build_byte_of(Builder *builder, Function function, uint32_t offset, Expr *operand) {
    Expr *expr = build_unary(builder, EXPR_FUNCTION, offset, operand);
    expr->function = (uint8_t)function;
    const char *after = builder->text + offset + 1;
    after += strspn(after, " \t");
    if (*after == '-' || *after == '+')
        builder->statement.has_byte_of_sign = true;
    return expr;
}

ExprList build_append(ExprList list, Expr *item) {
    if (list.last)
        list.last->next = item;
    return (ExprList){list.first ? list.first : item, item};
}
