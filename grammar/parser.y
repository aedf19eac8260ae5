/* Tokens to statements. The lexer starts each statement; these rules complete it. */
%require "3.6"
%define api.pure full
%define parse.error custom
%param {void *scanner}
%parse-param {Builder *b}
%expect 0

%code requires {
#include "syntax/build_z80.h"
}

%code provides {
int yylex(YYSTYPE *value, void *scanner);
}

%code {
// Room for the deepest brackets and signs that the lexer lets through.
#define YYMAXDEPTH 200000
static void yyerror(void *scanner, Builder *b, const char *message);
}

%union {
    Expr *expr;
    ExprList list;
    uint32_t offset;
}

%token ALONE ASSIGN COMMAND MACRO DEFINITION BODY PRINT MNEMONIC EXPRESSION INDIRECT END STRAY
%token Z80_MNEMONIC REGISTER INDEXED
%token <expr> LITERAL SYMBOL FUNCTION LOCATION
%token <offset> '-' '+' '~' LOW_BYTE HIGH_BYTE
%type <expr> expr item parameter
%type <list> list items separated parameters names

%left OR EOR
%left AND
%left '=' UNEQUAL '<' '>' AT_MOST AT_LEAST
%left '+' '-'
%left '*' '/' DIV MOD SHIFT_LEFT SHIFT_RIGHT
%left '^'
%precedence SIGN

%%

goal: program
    | EXPRESSION expr stop               { build_arguments(b, $2); build_finish(b); YYACCEPT; }
    | EXPRESSION error END               { build_finish(b); YYACCEPT; }
    ;

stop: END | ',' ;

program: %empty
    | program ALONE                      { build_finish(b); }
    | program statement END              { build_finish(b); }
    | program error END                  { build_finish(b); yyerrok; }
    ;

statement: ASSIGN expr                   { build_arguments(b, $2); }
    | COMMAND                            { build_arguments(b, NULL); }
    | COMMAND list                       { build_arguments(b, $2.first); }
    | PRINT items                        { build_arguments(b, $2.first); }
    | MACRO SYMBOL                       { build_arguments(b, $2); }
    | MACRO SYMBOL parameters            { $2->next = $3.first; build_arguments(b, $2); }
    | DEFINITION BODY expr               { build_arguments(b, $3); }
    | DEFINITION names BODY expr         { $4->next = $2.first; build_arguments(b, $4); }
    | MNEMONIC                            { build_operand(b, MODE_IMPLIED, NULL); }
    | MNEMONIC '#' expr                   { build_operand(b, MODE_IMMEDIATE, $3); }
    | MNEMONIC expr                       { build_address(b, MODE_ABS, $2); }
    | MNEMONIC expr ',' 'X'               { build_address(b, MODE_ABS_X, $2); }
    | MNEMONIC expr ',' 'Y'               { build_address(b, MODE_ABS_Y, $2); }
    | MNEMONIC expr ',' expr              { $2->next = $4; build_operand(b, MODE_ZP_RELATIVE, $2); }
    | MNEMONIC INDIRECT expr ',' 'X' ')'  { build_operand(b, MODE_IND_ABS_X, $3); }
    | Z80_MNEMONIC                        { build_z80_instruction(b); }
    | Z80_MNEMONIC z80_operands           { build_z80_instruction(b); }
    ;

z80_operands: z80_operand | z80_operands ',' z80_operand ;

/* The lexer has already noted a register, and which index register. */
z80_operand: REGISTER
    | INDEXED expr ')'                   { build_z80_value(b, $2, true); }
    | expr                               { build_z80_value(b, $1, false); }
    ;

parameters: parameter                    { $$ = build_append((ExprList){0}, $1); }
    | parameters ',' parameter           { $$ = build_append($1, $3); }
    ;

names: SYMBOL                            { $$ = build_append((ExprList){0}, $1); }
    | names ',' SYMBOL                   { $$ = build_append($1, $3); }
    ;

parameter: SYMBOL
    | SYMBOL '=' expr                    { $$ = build_binary(b, EXPR_DEFAULT, $1, $3); }
    ;

items: separated
    | separated item                     { $$ = build_append($1, $2); }
    ;

/* Items after which another may start. FILELINE$ and CALLSTACK$ need no comma. */
separated: %empty                        { $$ = (ExprList){0}; }
    | items ','
    | separated LOCATION                 { $$ = build_append($1, $2); }
    ;

item: expr
    | '~' expr                           { $$ = build_unary(b, EXPR_IN_HEX, $1, $2); }
    ;

list: expr                               { $$ = build_append((ExprList){0}, $1); }
    | list ',' expr                      { $$ = build_append($1, $3); }
    ;

expr: LITERAL
    | SYMBOL
    | '(' expr ')'                       { $$ = $2; }
    | INDIRECT expr ')'                  { b->bracketed = $$ = $2; }
    | FUNCTION list ')'                  { $$ = build_function(b, $1, $2.first); }
    | LOW_BYTE expr %prec SIGN           { $$ = build_byte_of(b, FN_LO, $1, $2); }
    | HIGH_BYTE expr %prec SIGN          { $$ = build_byte_of(b, FN_HI, $1, $2); }
    | '-' expr %prec SIGN                { $$ = build_unary(b, EXPR_NEGATE, $1, $2); }
    | '+' expr %prec SIGN                { $$ = build_unary(b, EXPR_PLUS, $1, $2); }
    | expr '^' expr                      { $$ = build_binary(b, EXPR_POWER, $1, $3); }
    | expr '*' expr                      { $$ = build_binary(b, EXPR_MULTIPLY, $1, $3); }
    | expr '/' expr                      { $$ = build_binary(b, EXPR_DIVIDE, $1, $3); }
    | expr DIV expr                      { $$ = build_binary(b, EXPR_DIV, $1, $3); }
    | expr MOD expr                      { $$ = build_binary(b, EXPR_MOD, $1, $3); }
    | expr SHIFT_LEFT expr               { $$ = build_binary(b, EXPR_SHIFT_LEFT, $1, $3); }
    | expr SHIFT_RIGHT expr              { $$ = build_binary(b, EXPR_SHIFT_RIGHT, $1, $3); }
    | expr '+' expr                      { $$ = build_binary(b, EXPR_ADD, $1, $3); }
    | expr '-' expr                      { $$ = build_binary(b, EXPR_SUBTRACT, $1, $3); }
    | expr '=' expr                      { $$ = build_binary(b, EXPR_EQUAL, $1, $3); }
    | expr UNEQUAL expr                  { $$ = build_binary(b, EXPR_UNEQUAL, $1, $3); }
    | expr '<' expr                      { $$ = build_binary(b, EXPR_LESS, $1, $3); }
    | expr '>' expr                      { $$ = build_binary(b, EXPR_GREATER, $1, $3); }
    | expr AT_MOST expr                  { $$ = build_binary(b, EXPR_AT_MOST, $1, $3); }
    | expr AT_LEAST expr                 { $$ = build_binary(b, EXPR_AT_LEAST, $1, $3); }
    | expr AND expr                      { $$ = build_binary(b, EXPR_AND, $1, $3); }
    | expr OR expr                       { $$ = build_binary(b, EXPR_OR, $1, $3); }
    | expr EOR expr                      { $$ = build_binary(b, EXPR_EOR, $1, $3); }
    ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, void *scanner, Builder *b) {
    (void)scanner;
    yysymbol_kind_t kinds[YYNTOKENS];
    bool fits[YYNTOKENS] = {false};
    for (int count = yypcontext_expected_tokens(context, kinds, YYNTOKENS); count > 0; count--)
        fits[kinds[count - 1]] = true;
    bool after_indirect = b->statement.kind == STMT_INSTRUCTION && b->operand_brackets;
    build_unexpected(b, fits[YYSYMBOL_LITERAL]  ? "a value"
                        : fits[YYSYMBOL_SYMBOL] ? "a name"
                        : fits[YYSYMBOL_BODY]   ? "a comma, or ') =' and the function's value"
                        : after_indirect        ? "(address), (address,X) or (address),Y"
                        : b->brackets           ? "a closing bracket"
                        : b->statement.kind == STMT_ASSIGN || b->statement.kind == STMT_FUNCTION
                                                ? "an operator or the end of the statement"
                                                : "a comma or the end of the statement");
    return 0;
}

static void yyerror(void *scanner, Builder *b, const char *message) {
    (void)scanner;
    build_fault(b, b->token_start, "%s", message);
    build_finish(b);
}
