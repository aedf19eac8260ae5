// Expressions to values.
#pragma once

#include "assemble/core/assembler.h"

// Stops at the first part that is unknown or fails, as RND's draws depend on that.
Value evaluate(Assembler *a, const Expr *expr);

// For a value that pass 1 needs only if it is a string. There, a number may be left unknown.
Value evaluate_late(Assembler *a, const Stmt *statement, const Expr *expr);
// For a value that pass 1 cannot do without: the result is never unknown.
Value evaluate_now(Assembler *a, const Expr *expr);

// These report a value of the wrong kind or size. They are false for any unusable value.
bool as_number(Assembler *a, const Expr *where, Value value, double *number);
bool as_integer(Assembler *a, const Expr *where, Value value, int32_t *integer);
bool as_integer_in(Assembler *a, const Expr *where, Value value, int32_t low, int32_t high,
                   const char *what, int32_t *integer);
const String *as_string(Assembler *a, const Expr *where, Value value);

bool integer_now(Assembler *a, const Expr *expr, int32_t low, int32_t high, const char *what,
                 int32_t *integer);
const String *string_now(Assembler *a, const Expr *expr);

// Counts the work of making a string, and reports one that is too long.
bool string_fits(Assembler *a, const Expr *where, size_t length);
