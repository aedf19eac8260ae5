#include "assemble/core/functions.h"

#include <math.h>
#include <stdlib.h>

#include "assemble/core/evaluate.h"
#include "assemble/core/members.h"
#include "assemble/core/messages.h"
#include "assemble/core/snippet.h"
#include "assemble/core/unknown_words.h"

enum { RANDOM_MODULUS = 0x7FFFFFFF, RANDOM_MULTIPLIER = 48271, DEEPEST_EVAL = 16 };

static double random_draw(Assembler *a) {
    a->pass.random = (uint32_t)((uint64_t)a->pass.random * RANDOM_MULTIPLIER % RANDOM_MODULUS);
    return (a->pass.random - 1.0) / (RANDOM_MODULUS - 1.0);
}

void random_seed(Assembler *a, uint32_t seed) {
    a->pass.random = MAX(seed % RANDOM_MODULUS, 1);
    for (int i = 0; i < 5; i++)
        random_draw(a);
}

static Value refuse(Assembler *a, const Expr *call, Value argument) {
    error_at(a, call, "%s cannot take %s here", function_info[call->function].name,
             value_text(a->arena, argument));
    return value_failed();
}

static Value of_integer(Assembler *a, const Expr *call, Value argument) {
    int32_t n = 0;
    char text[16];
    if (!as_integer(a, call->first, argument, &n))
        return value_failed();
    switch (call->function) {
    case FN_LO: return derived_from(argument, value_number(n & 0xFF));
    case FN_HI: return derived_from(argument, value_number((uint32_t)n >> 8 & 0xFF));
    case FN_NOT: return value_number(~n);
    case FN_INT: return value_number(n);
    case FN_CHR:
        text[0] = (char)n;
        spend(a, sizeof(String));
        return n < 0 || n > 255 ? refuse(a, call, argument) : value_string(a->arena, text, 1, NULL);
    default:
        spend(a, sizeof(String));
        return value_string(a->arena, text, (size_t)snprintf(text, sizeof text, "%X", (unsigned)n),
                            NULL);
    }
}

static Value of_number(Assembler *a, const Expr *call, Value argument) {
    double x = argument.number;
    char text[32];
    spend(a, 4);
    switch (call->function) {
    case FN_SIN: return value_number(sin(x));
    case FN_COS: return value_number(cos(x));
    case FN_TAN: return value_number(tan(x));
    case FN_ATN: return value_number(atan(x));
    case FN_ASN: return fabs(x) > 1 ? refuse(a, call, argument) : value_number(asin(x));
    case FN_ACS: return fabs(x) > 1 ? refuse(a, call, argument) : value_number(acos(x));
    case FN_SQR: return x < 0 ? refuse(a, call, argument) : value_number(sqrt(x));
    case FN_LOG: return x <= 0 ? refuse(a, call, argument) : value_number(log10(x));
    case FN_LN: return x <= 0 ? refuse(a, call, argument) : value_number(log(x));
    case FN_EXP:
        return exp(x) == 0 || exp(x) == HUGE_VAL ? refuse(a, call, argument) : value_number(exp(x));
    case FN_RAD: return value_number(x * M_PI / 180);
    case FN_DEG: return value_number(x * 180 / M_PI);
    case FN_ABS: return value_number(fabs(x));
    case FN_SGN: return value_number((x > 0) - (x < 0));
    case FN_RND:
        if (!(x >= 1))
            return refuse(a, call, argument);
        return x == 1 ? value_number(random_draw(a))
                      : of_integer(a, &(Expr){.function = FN_INT, .first = call->first},
                                   value_number(random_draw(a) * x));
    case FN_STR:
        spend(a, sizeof(String));
        return value_string(a->arena, text, strlen(number_text(text, x)), NULL);
    default: return of_integer(a, call, argument);
    }
}

Value function_time(Assembler *a, const Expr *where, const char *format) {
    char text[256];
    const struct tm *parts =
        getenv("SOURCE_DATE_EPOCH") ? gmtime(&a->start_time) : localtime(&a->start_time);
    size_t length = parts ? strftime(text, sizeof text, format, parts) : 0;
    spend(a, sizeof text);
    if (length)
        return value_string(a->arena, text, length, NULL);
    error_at(a, where, "TIME$ must give from 1 to 255 characters");
    return value_failed();
}

static Value eval(Assembler *a, const Expr *call, const String *text) {
    if (a->pass.eval_depth == DEEPEST_EVAL) {
        error_at(a, call, "EVAL nests past the limit of %d", DEEPEST_EVAL);
        return value_failed();
    }
    const Stmt *parsed =
        snippet_parse(a, text->bytes, text->length, PARSE_EXPRESSION)->statements.items;
    bool was_in_snippet = a->in_snippet;
    Value value = value_failed();
    a->in_snippet = true;
    a->pass.eval_depth++;
    if (parsed->is_faulty)
        report_fault(a, parsed->fault);
    else
        value = evaluate(a, parsed->arguments);
    a->pass.eval_depth--;
    a->in_snippet = was_in_snippet;
    return value;
}

static Value is_defined(Assembler *a, const char *name) {
    return value_number(members_is_reached(a, name) ? -1 : 0);
}

// Only the chosen value is worked out, so a function may use this to end its recursion.
static Value choose(Assembler *a, const Expr *condition) {
    Value value = evaluate(a, condition);
    int32_t holds = 0;
    if (as_integer(a, condition, value, &holds))
        return evaluate(a, holds ? condition->next : condition->next->next);
    return value_is_known(value) ? value_failed() : value;
}

static Value change_case(Assembler *a, const String *string, bool upper) {
    Value value = value_string(a->arena, string->bytes, string->length, string);
    char *bytes = (char *)value.string->bytes;
    for (uint32_t i = 0; i < string->length; i++)
        if (text_is_letter(bytes[i]))
            bytes[i] = (char)(upper ? bytes[i] & ~0x20 : bytes[i] | 0x20);
    return value;
}

static Value slice(Assembler *a, const Expr *call, const Value *arguments) {
    const String *string = arguments[0].string;
    const Expr *second = call->first->next;
    int32_t length = (int32_t)string->length, start = 1, count = 0;
    if (call->function == FN_MID) {
        if (!as_integer_in(a, second, arguments[1], 1, length + 1, "the start", &start) ||
            !as_integer_in(a, second->next, arguments[2], 0, INT32_MAX, "the length", &count))
            return value_failed();
        count = MIN(count, length + 1 - start);
    } else if (!as_integer_in(a, second, arguments[1], 0, length, "the length", &count)) {
        return value_failed();
    }
    start = call->function == FN_RIGHT ? length - count : start - 1;
    if (!string_fits(a, call, (size_t)count))
        return value_failed();
    return value_string(a->arena, string->bytes + start, (size_t)count, string);
}

static Value repeat(Assembler *a, const Expr *call, Value times, const String *string) {
    int32_t count = 0, most = (int32_t)(0xFFFF / MAX(string->length, 1));
    if (!as_integer_in(a, call->first, times, 0, most, "the count", &count) ||
        !string_fits(a, call, (size_t)count * (string->length + 1) * 3))
        return value_failed();
    Buffer bytes = {.arena = a->arena};
    while (count--)
        buffer_add(&bytes, string->bytes, string->length);
    return value_string(a->arena, bytes.data, bytes.length, string);
}

static Value position_in(Assembler *a, const String *whole, const String *part) {
    for (uint32_t at = 0; at + part->length <= whole->length && a->work <= a->work_limit; at++) {
        spend(a, part->length / 16);
        if (!memcmp(whole->bytes + at, part->bytes, part->length))
            return value_number(at + 1);
    }
    return value_number(0);
}

static Value of_string(Assembler *a, const Expr *call, const Value *arguments) {
    const String *string = arguments[0].string;
    switch (call->function) {
    case FN_LEN: return value_number(string->length);
    case FN_ASC:
        return string->length ? value_number((uint8_t)string->bytes[0])
                              : refuse(a, call, arguments[0]);
    case FN_MID:
    case FN_LEFT:
    case FN_RIGHT: return slice(a, call, arguments);
    default: break;
    }
    if (!string_fits(a, call, string->length))
        return value_failed();
    switch (call->function) {
    case FN_VAL: return value_number(strtod(string->bytes, NULL));
    case FN_EVAL: return eval(a, call, string);
    case FN_INSTR: return position_in(a, string, arguments[1].string);
    case FN_TIME: return function_time(a, call, string->bytes);
    case FN_DEFINED: return is_defined(a, string->bytes);
    default: return change_case(a, string, call->function == FN_UPPER);
    }
}

Value function_call(Assembler *a, const Expr *call) {
    if (call->function == FN_DEFINED &&
        (call->first->kind == EXPR_SYMBOL || call->first->kind == EXPR_MEMBER))
        return is_defined(a, call->first->name->text);
    if (call->function == FN_IF)
        return choose(a, call->first);
    if (call->function == FN_COST || call->function >= FN_FILESIZE)
        return a->call_extension(a, call);
    const char *types = function_info[call->function].types;
    Value arguments[3] = {0};
    const Expr *expr = call->first;
    for (int i = 0; types[i]; i++, expr = expr->next) {
        double number = 0;
        arguments[i] = evaluate(a, expr);
        if (!value_is_known(arguments[i]))
            return arguments[i];
        if (types[i] == 'n' ? !as_number(a, expr, arguments[i], &number)
                            : !as_string(a, expr, arguments[i]))
            return value_failed();
    }
    if (arguments[0].kind == VALUE_STRING)
        return of_string(a, call, arguments);
    if (arguments[1].kind == VALUE_STRING)
        return repeat(a, call, arguments[0], arguments[1].string);
    return of_number(a, call, arguments[0]);
}
