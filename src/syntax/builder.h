// What the lexer and the grammar share, and the actions by which they build the tree.
#pragma once

#include "syntax/language.h"

typedef struct ExprList {
    Expr *first, *last;
} ExprList;

// Which words that start like IF or MACRO are read as calls, beside those known to be macros.
typedef enum Presumption { PRESUME_NONE, PRESUME_UNDERSCORED, PRESUME_ALL } Presumption;

// Those of the Z80 instruction that is being read.
typedef struct Z80Operands {
    uint8_t count, written[Z80_MOST_OPERANDS];
    uint32_t offsets[Z80_MOST_OPERANDS];
    ExprList values;
} Z80Operands;

typedef struct Builder {
    Language *language;
    Arena *arena;
    Program *program;
    ParseGoal goal;
    Presumption presumption;
    const char *text;
    uint32_t length;
    uint32_t token_start, token_end, previous_end;
    bool goal_sent, print_item_is_due;
    unsigned operand_brackets;   // 1 in an indirect operand
    unsigned brackets, prefixes; // how many are open, and how many signs stand in a row
    const Expr *bracketed;       // the value in the round brackets that start an operand
    const char *expected;        // if the statement's fault is an unexpected token
    bool has_blocks;             // if not, there is nothing to link
    bool has_stray_quote;        // so the rest of the line may be the inside of a string
    Stmt statement;              // the one being read
    Expr *spare_leaf;            // that an encoded instruction no longer needs, or NULL
    bool packs_instructions;
    uint8_t *pack, *pack_end; // the room that is left for their bytes
    bool is_z80;
    unsigned open_loops;                // counted only for a Z80
    bool is_in_test, has_no_more_tests; // likewise
    Z80Operands z80_operands;
} Builder;

// Runs the lexer and the grammar over builder->text.
void builder_run(Builder *builder, char *text);

void build_start(Builder *builder, StmtKind kind);
// Classifies the word that starts a statement. Returns how much of it is the keyword or name.
size_t build_start_word(Builder *builder, const char *word, size_t length);
void build_start_named(Builder *builder, StmtKind kind, const char *name);
void build_start_anonymous(Builder *builder, const char *signs);
void build_start_function(Builder *builder, const char *heading);
// An operand that is an address, alone or with an index. It is indirect if wholly in brackets.
void build_address(Builder *builder, Mode direct_form, Expr *address);
void build_operand(Builder *builder, Mode form, Expr *arguments);
void build_arguments(Builder *builder, Expr *arguments);
void build_finish(Builder *builder);

// The first fault of a statement is the one kept.
void build_fault(Builder *builder, uint32_t offset, const char *format, ...) PRINTF_LIKE(3);
void build_unexpected(Builder *builder, const char *expected);

// Nearly all numbers are a few decimal or hex digits, which need no checks. Returns how much of the
// text is one, or 0.
static inline size_t read_short_number(const char *text, unsigned *number) {
    enum { LONGEST = 8 };
    size_t first = *text == '&' || *text == '$', length = first;
    unsigned radix = first ? 16 : 10, whole = 0;
    for (; length < LONGEST && text_digit_value(text[length]) < radix; length++)
        whole = whole * radix + text_digit_value(text[length]);
    *number = whole;
    return length > first ? length : 0;
}

Expr *build_leaf(Builder *builder, ExprKind kind);
Expr *build_number(Builder *builder, const char *text, size_t length);
Expr *build_character(Builder *builder, const char *text, size_t length);
Expr *build_string(Builder *builder, const char *text, size_t length);
Expr *build_symbol(Builder *builder, const char *text, size_t length);
// Whether no value follows the token. flex has put a NUL after it, in place of `held`.
bool build_ends_operand(const Builder *builder, char held);
Expr *build_anonymous(Builder *builder, const char *signs);
Expr *build_unary(Builder *builder, ExprKind kind, uint32_t offset, Expr *operand);
Expr *build_binary(Builder *builder, ExprKind kind, Expr *left, Expr *right);
Expr *build_member(Builder *builder, const char *text, size_t length);
// A call of the function of this name. build_function adds its arguments.
Expr *build_call(Builder *builder, const char *name, size_t length);
Expr *build_function(Builder *builder, Expr *call, Expr *arguments);
Expr *build_byte_of(Builder *builder, Function function, uint32_t offset, Expr *operand);
ExprList build_append(ExprList list, Expr *item);
