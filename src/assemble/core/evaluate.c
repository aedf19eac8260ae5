#include "assemble/core/evaluate.h"

#include <math.h>

#include "assemble/core/anonymous.h"
#include "assemble/core/functions.h"
#include "assemble/core/guess.h"
#include "assemble/core/members.h"
#include "assemble/core/messages.h"
#include "assemble/core/record.h"
#include "assemble/core/scope.h"
#include "assemble/core/unknown_names.h"

static void report_string(Assembler *a, const Expr *where, Value value) {
    Diagnostic *error = error_at(a, where, "expected a number, but found the string %s",
                                 value_text(a->arena, value));
    if (value.string->length == 1)
        diag_note(error, "for a character's code, use single quotes or ASC");
}

bool as_number(Assembler *a, const Expr *where, Value value, double *number) {
    if (value.kind == VALUE_STRING)
        report_string(a, where, value);
    if (value.kind == VALUE_NUMBER)
        *number = value.number;
    return value.kind == VALUE_NUMBER;
}

NOT_INLINED static bool refuse_integer(Assembler *a, const Expr *where, Value value) {
    double number = 0;
    if (as_number(a, where, value, &number))
        error_at(a, where, "%g does not fit in a 32-bit integer", number);
    return false;
}

bool as_integer(Assembler *a, const Expr *where, Value value, int32_t *integer) {
    if (value.kind != VALUE_NUMBER || !(value.number >= INT32_MIN && value.number <= UINT32_MAX))
        return refuse_integer(a, where, value);
    *integer = (int32_t)(uint32_t)(int64_t)value.number;
    return true;
}

bool as_integer_in(Assembler *a, const Expr *where, Value value, int32_t low, int32_t high,
                   const char *what, int32_t *integer) {
    int32_t found = 0;
    if (!as_integer(a, where, value, &found))
        return false;
    if (found < low || found > high) {
        error_at(a, where,
                 high > 255 ? "%s must be from %d to &%X, but is %s"
                            : "%s must be from %d to %d, but is %s",
                 what, low, high, value_text(a->arena, value));
        return false;
    }
    *integer = found;
    return true;
}

const String *as_string(Assembler *a, const Expr *where, Value value) {
    if (value.kind == VALUE_NUMBER)
        error_at(a, where, "expected a string, but found the number %s",
                 value_text(a->arena, value));
    return value.kind == VALUE_STRING ? value.string : NULL;
}

bool integer_now(Assembler *a, const Expr *expr, int32_t low, int32_t high, const char *what,
                 int32_t *integer) {
    return as_integer_in(a, expr, evaluate_now(a, expr), low, high, what, integer);
}

const String *string_now(Assembler *a, const Expr *expr) {
    return as_string(a, expr, evaluate_now(a, expr));
}

bool string_fits(Assembler *a, const Expr *where, size_t length) {
    if (length > LONGEST_STRING)
        error_at(a, where, "this string is over the limit of %d bytes", LONGEST_STRING);
    else
        spend(a, length + sizeof(String));
    return length <= LONGEST_STRING && a->work <= a->work_limit;
}

static Value truth(bool holds) {
    return value_number(holds ? -1 : 0);
}

static Value compare(ExprKind kind, double left, double right) {
    switch (kind) {
    case EXPR_EQUAL: return truth(left == right);
    case EXPR_UNEQUAL: return truth(left != right);
    case EXPR_LESS: return truth(left < right);
    case EXPR_GREATER: return truth(left > right);
    case EXPR_AT_MOST: return truth(left <= right);
    default: return truth(left >= right);
    }
}

static int32_t shift_left(int32_t value, int64_t count) {
    if (count > 31 || count < -31)
        return 0;
    if (count >= 0)
        return (int32_t)((uint32_t)value << count);
    return value < 0 ? ~(~value >> -count) : value >> -count;
}

static Value divide_by_zero(Assembler *a, const Expr *expr) {
    error_at(a, expr->first->next, "division by zero");
    return value_failed();
}

static Value apply_to_integers(Assembler *a, const Expr *expr, Value left, Value right) {
    int32_t x = 0, y = 0;
    if (!as_integer(a, expr->first, left, &x) || !as_integer(a, expr->first->next, right, &y))
        return value_failed();
    switch (expr->kind) {
    case EXPR_DIV:
        return y ? value_number(y == -1 ? -(double)x : (int32_t)(x / y)) : divide_by_zero(a, expr);
    case EXPR_MOD: return y ? value_number(y == -1 ? 0 : x % y) : divide_by_zero(a, expr);
    case EXPR_SHIFT_LEFT: return value_number(shift_left(x, y));
    case EXPR_SHIFT_RIGHT: return value_number(shift_left(x, -(int64_t)y));
    case EXPR_AND: return value_number(x & y);
    case EXPR_OR: return value_number(x | y);
    default: return value_number(x ^ y);
    }
}

NOT_INLINED static Value apply_to_strings(Assembler *a, const Expr *expr, Value left, Value right) {
    bool compares = expr->kind >= EXPR_EQUAL && expr->kind <= EXPR_AT_LEAST;
    if (left.kind != right.kind || (expr->kind != EXPR_ADD && !compares)) {
        error_at(a, expr, "this operator cannot take %s and %s", value_text(a->arena, left),
                 value_text(a->arena, right));
        return value_failed();
    }
    if (compares) {
        spend(a, left.string->length / 16);
        return compare(expr->kind, string_compare(left.string, right.string), 0);
    }
    if (!string_fits(a, expr, (size_t)left.string->length + right.string->length))
        return value_failed();
    return value_join(a->arena, left.string, right.string);
}

NOT_INLINED static Value power(Assembler *a, const Expr *expr, double base, double exponent) {
    double result = pow(base, exponent);
    spend(a, 4);
    if (fabs(result) < HUGE_VAL && (result != 0 || base == 0))
        return value_number(result);
    error_at(a, expr, "%g ^ %g has no result in range", base, exponent);
    return value_failed();
}

// Most operands are leaves, which are not worth a call.
static inline Value evaluate_operand(Assembler *a, const Expr *expr) {
    const Symbol *symbol = expr->kind == EXPR_SYMBOL ? expr->name->binding : NULL;
    if (expr->kind != EXPR_NUMBER && (!symbol || symbol->kind != SYMBOL_PLAIN))
        return evaluate(a, expr);
    spend(a, 1);
    return symbol ? symbol->value : value_number(expr->number);
}

NOT_INLINED static Value evaluate_binary(Assembler *a, const Expr *expr) {
    Value left = evaluate_operand(a, expr->first);
    if (!value_is_known(left))
        return left;
    Value right = evaluate_operand(a, expr->first->next);
    if (!value_is_known(right))
        return right;
    if (left.kind == VALUE_STRING || right.kind == VALUE_STRING)
        return apply_to_strings(a, expr, left, right);
    double x = left.number, y = right.number;
    switch (expr->kind) {
    case EXPR_ADD:
        if (!left.origin == !right.origin)
            return value_number(x + y);
        return left.origin ? record_offset(a, left, y) : record_offset(a, right, x);
    case EXPR_SUBTRACT:
        return left.origin && !right.origin ? record_offset(a, left, -y) : value_number(x - y);
    case EXPR_MULTIPLY: return value_number(x * y);
    case EXPR_DIVIDE:
        return y != 0 ? derived_from(left, value_number(x / y)) : divide_by_zero(a, expr);
    case EXPR_POWER: return power(a, expr, x, y);
    default:
        return expr->kind <= EXPR_AT_LEAST
                   ? compare(expr->kind, x, y)
                   : derived_from(left, apply_to_integers(a, expr, left, right));
    }
}

// MACHINE$ and TOOK are not symbols, so that a user's symbol may have the name.
NOT_INLINED static Value evaluate_unbound(Assembler *a, const Expr *expr) {
    const char *machine = a->pass.machine->name;
    if (!strcmp(expr->name->text, "TIME$"))
        return function_time(a, expr, "%a,%d %b %Y.%H:%M:%S");
    if (!strcmp(expr->name->text, "MACHINE$") && string_fits(a, expr, strlen(machine)))
        return value_string(a->arena, machine, strlen(machine), NULL);
    if (a->rig && text_same_word(expr->name->text, "TOOK"))
        return a->call_extension(a, expr);
    if (!a->pass.is_final)
        return (Value){.missing = expr->name, .kind = VALUE_UNKNOWN};
    report_undefined_symbol(a, expr);
    return value_failed();
}

NOT_INLINED static Value evaluate_sign(Assembler *a, const Expr *expr) {
    Value operand = evaluate(a, expr->first);
    double number = 0;
    if (expr->kind == EXPR_PLUS)
        return operand;
    if (as_number(a, expr->first, operand, &number))
        return value_number(-number);
    return value_is_known(operand) ? value_failed() : operand;
}

Value evaluate(Assembler *a, const Expr *expr) {
    spend(a, 1);
    switch (expr->kind) {
    case EXPR_NUMBER: return value_number(expr->number);
    case EXPR_STRING: return (Value){.string = expr->string, .kind = VALUE_STRING};
    case EXPR_HERE: return record_here(a);
    case EXPR_ANONYMOUS: return anonymous_find(a, expr);
    case EXPR_MEMBER: return members_evaluate(a, expr);
    case EXPR_CALL: return a->call_extension(a, expr);
    case EXPR_FUNCTION: return function_call(a, expr);
    case EXPR_NEGATE:
    case EXPR_PLUS: return evaluate_sign(a, expr);
    case EXPR_SYMBOL: {
        const Symbol *symbol = expr->name->binding;
        if (!symbol)
            return evaluate_unbound(a, expr);
        if (symbol->kind == SYMBOL_PLAIN)
            return symbol->value;
        return symbol->kind == SYMBOL_HERE ? record_here(a) : value_number(a->pass.cpu);
    }
    default: return evaluate_binary(a, expr);
    }
}

static bool is_never_string(const Expr *expr) {
    if (expr->kind == EXPR_ADD)
        return is_never_string(expr->first->next) || is_never_string(expr->first);
    if (expr->kind == EXPR_FUNCTION)
        return expr->function <= FN_EXP;
    return expr->kind == EXPR_NUMBER || expr->kind == EXPR_NEGATE || expr->kind > EXPR_ADD;
}

Value evaluate_late(Assembler *a, const Stmt *statement, const Expr *expr) {
    if (a->pass.is_final || a->is_thorough || statement->has_effects || statement->asks_timing ||
        !is_never_string(expr))
        return evaluate(a, expr);
    spend(a, expr->depth + 1U);
    return (Value){.kind = VALUE_UNKNOWN};
}

Value evaluate_now(Assembler *a, const Expr *expr) {
    Value value = evaluate(a, expr);
    if (value.kind != VALUE_UNKNOWN)
        return value;
    if (value.argument)
        guess_set(a, a->round.unknown_arguments.items[value.argument - 1], value_failed());
    else
        report_early_use(a, expr, value.missing);
    return value_failed();
}
