/* Text to tokens. What a character means depends on whether a statement (INITIAL), a value or an
   operator is due. A Z80 source has its own twin of each of those states, which shares most rules. */
%option reentrant bison-bridge noyywrap nounput noinput nodefault never-interactive
%option 8bit full ecs case-insensitive extra-type="Builder *"

%{
#include "syntax/build_common.h"
#include "syntax/build_z80.h"
#include "parser.h"

enum { DEEPEST_NESTING = 256 };

#define YY_DECL static int scan(YYSTYPE *yylval_param, yyscan_t yyscanner)
#define B yyextra
#define YY_USER_ACTION B->token_start = B->token_end, B->token_end += (uint32_t)yyleng;
#define KEEP(count) do { int kept = (int)(count); yyless(kept); B->token_end = B->token_start + (uint32_t)kept; } while (0)
#define EXPECT(state) BEGIN((state) + B->is_z80)
#define VALUE_IS(token, node) do { yylval->expr = node; B->prefixes = 0; EXPECT(OPERATOR); return token; } while (0)
#define VALUE_NEXT(token) do { EXPECT(VALUE); return token; } while (0)
#define PREFIX(token) do { yylval->offset = B->token_start; EXPECT(VALUE); return ++B->prefixes > DEEPEST_NESTING ? too_deep(B) : token; } while (0)
#define OPENS(token) do { EXPECT(VALUE); return ++B->brackets > DEEPEST_NESTING ? too_deep(B) : token; } while (0)

static int too_deep(Builder *builder) {
    build_fault(builder, builder->token_start, "brackets or signs nest past the limit of %d", DEEPEST_NESTING);
    return STRAY;
}
%}

/* Each twin comes straight after its state, for EXPECT. */
%x Z80_INITIAL VALUE Z80_VALUE OPERATOR Z80_OPERATOR OPERAND Z80_OPERAND INDEX PARAMETERS REST

BLANK   [ \t]|\xC2?\xA0
NAME    [a-z_][a-z0-9_]*[%$]?
GAP     ([:\r\n]|[;\\][^\r\n]*)({BLANK}|[:\r\n]|[;\\][^\r\n]*)*
SIGNS   "+"{1,4}|"-"{1,4}
DIGITS  [0-9][0-9_]*
DECIMAL ({DIGITS}(\.[0-9_]*)?|\.{DIGITS})(e[-+]?{DIGITS})?
OTHER   [\xC2-\xF4][\x80-\xBF]{1,3}|.

%%

<INITIAL,Z80_INITIAL>{
({BLANK})+|{GAP}        ;
"{"                     { build_start(B, STMT_OPEN); return ALONE; }
"}"                     { build_start(B, STMT_CLOSE); return ALONE; }
"."{NAME}               { build_start_named(B, STMT_LABEL, yytext + 1); return ALONE; }
"."[*^]{NAME}           { build_start_named(B, STMT_LABEL, yytext + 2);
                          B->statement.form = yytext[1] == '*' ? REACH_GLOBAL : REACH_PARENT;
                          return ALONE; }
"."{SIGNS}              { build_start_anonymous(B, yytext + 1); return ALONE; }
{NAME}{BLANK}*"="       { build_start_named(B, STMT_ASSIGN, yytext); VALUE_NEXT(ASSIGN); }
{NAME}{BLANK}*"=?"      { build_start_named(B, STMT_ASSIGN_DEFAULT, yytext); VALUE_NEXT(ASSIGN); }
"function"({BLANK})+{NAME}({BLANK})*"(" {
                          if (B->goal == PARSE_CALL) {
                              KEEP(build_start_word(B, yytext, name_length(yytext)));
                              VALUE_NEXT(COMMAND);
                          }
                          build_start_function(B, yytext); BEGIN(PARAMETERS); return DEFINITION; }
"machine"[ \t]*\"[a-z0-9+-]*\" {
                          build_choose_cpu(B, yytext); KEEP(name_length(yytext));
                          build_start_named(B, STMT_CALL, yytext); VALUE_NEXT(COMMAND); }
}

<Z80_INITIAL>{
"."?{NAME}(":"[ \t]*|[ \t]+)"equ"[^a-z0-9_] {
                          build_start_named(B, STMT_ASSIGN, yytext + (yytext[0] == '.'));
                          KEEP(yyleng - 1); VALUE_NEXT(ASSIGN); }
{NAME}":"?              { size_t length = name_length(yytext);
                          if (yytext[length] && build_z80_label(B, yytext, length))
                              return ALONE;
                          KEEP(length);
                          build_z80_word(B, yytext, length, yyg->yy_hold_char);
                          switch (B->statement.kind) {
                          case STMT_Z80_INSTRUCTION: BEGIN(Z80_OPERAND); return Z80_MNEMONIC;
                          case STMT_LABEL: return ALONE;
                          case STMT_MACRO: BEGIN(PARAMETERS); return MACRO;
                          case STMT_PRINT: VALUE_NEXT(PRINT);
                          default: VALUE_NEXT(COMMAND);
                          } }
}

{NAME}                  { yytext[yyleng] = yyg->yy_hold_char;
                          uint32_t built = B->goal == PARSE_CALL ? 0 : build_common_instructions(B);
                          KEEP(built ? built : (uint32_t)yyleng);
                          if (built)
                              YY_BREAK
                          KEEP(build_start_word(B, yytext, (size_t)yyleng));
                          switch (B->statement.kind) {
                          case STMT_INSTRUCTION: BEGIN(OPERAND); return MNEMONIC;
                          case STMT_MACRO: BEGIN(PARAMETERS); return MACRO;
                          case STMT_PRINT: VALUE_NEXT(PRINT);
                          default: VALUE_NEXT(COMMAND);
                          } }
<INITIAL,Z80_INITIAL>{OTHER} {
                          build_start(B, STMT_CALL);
                          if (yytext[0] == '.')
                              build_fault(B, B->token_start, "a label's name must follow the dot");
                          build_unexpected(B, "an instruction, a directive or a label");
                          VALUE_NEXT(STRAY); }

<VALUE,Z80_VALUE,OPERATOR,Z80_OPERATOR,OPERAND,Z80_OPERAND,INDEX,PARAMETERS>{
({BLANK})+              ;
{GAP}                   { EXPECT(INITIAL); return END; }
[{}]                    { KEEP(0); EXPECT(INITIAL); return END; }
<<EOF>>                 { B->token_start = B->token_end; EXPECT(INITIAL); return END; }
}

<OPERAND>({BLANK})*"#"  { B->token_start = B->token_end - 1; VALUE_NEXT('#'); }
<OPERAND>".w"           { if (B->token_start != B->previous_end || text_is_word(yyg->yy_hold_char))
                              return STRAY;
                          B->statement.is_wide = true; }
<OPERAND,Z80_OPERAND>"(" OPENS(INDIRECT);

<Z80_OPERAND>{
{NAME}|"af'"            { if (build_z80_register(B, yytext, (size_t)yyleng, yyg->yy_hold_char))
                              VALUE_IS(REGISTER, NULL);
                          KEEP(name_length(yytext));
                          VALUE_IS(SYMBOL, build_symbol(B, yytext, (size_t)yyleng)); }
"("[ \t]*{NAME}[ \t]*")" { if (build_z80_pointer(B, yytext))
                              VALUE_IS(REGISTER, NULL);
                          KEEP(1); OPENS(INDIRECT); }
"("[ \t]*i[xy][ \t]*[-+] { build_z80_index(B, yytext); KEEP(yyleng - 1); OPENS(INDEXED); }
}

<Z80_VALUE,Z80_OPERAND>{
"$"                     VALUE_IS(LITERAL, build_leaf(B, EXPR_HERE));
("#"|"0x")[0-9a-f_]*|[0-9][0-9a-f]*h|"0b"[01_]+ VALUE_IS(LITERAL, build_z80_number(B, yytext, (size_t)yyleng));
}

<INDEX>[xy]             {
                          int letter = text_upper(yytext[0]);
                          KEEP(1); EXPECT(OPERATOR); return letter; }
<INDEX>{NAME}|.         { KEEP(0); EXPECT(VALUE); }

<PARAMETERS>{NAME}      { yylval->expr = build_symbol(B, yytext, (size_t)yyleng); return SYMBOL; }
<PARAMETERS>","         return ',';
<PARAMETERS>")"({BLANK})*"=" VALUE_NEXT(BODY);
<PARAMETERS>"="         VALUE_NEXT('=');

<VALUE,Z80_VALUE,OPERAND,Z80_OPERAND>{
{DECIMAL}|[&$][0-9a-f_]*|"%"[01_]* VALUE_IS(LITERAL, build_number(B, yytext, (size_t)yyleng));
'([^\r\n]|[\xC2-\xF4][\x80-\xBF]{1,3})' VALUE_IS(LITERAL, build_character(B, yytext, (size_t)yyleng));
\"([^"\r\n]|\"\")*\"    VALUE_IS(LITERAL, build_string(B, yytext, (size_t)yyleng));
\"([^"\r\n]|\"\")*      { build_fault(B, B->token_start, "this string has no closing quote"); return STRAY; }
"*"                     VALUE_IS(LITERAL, build_leaf(B, EXPR_HERE));
(?-i:"FILELINE$"|"CALLSTACK$") { yylval->expr = build_symbol(B, yytext, (size_t)yyleng);
                          if (B->print_item_is_due)
                              return LOCATION;
                          VALUE_IS(SYMBOL, yylval->expr); }
{NAME}                  VALUE_IS(SYMBOL, build_symbol(B, yytext, (size_t)yyleng));
{NAME}("."{NAME})+      VALUE_IS(LITERAL, build_member(B, yytext, (size_t)yyleng));
({NAME}|"str$~")"("     { yylval->expr = build_call(B, yytext, (size_t)yyleng - 1); OPENS(FUNCTION); }
{NAME}"("({BLANK})*")"  VALUE_IS(LITERAL, build_function(B, build_call(B, yytext, name_length(yytext)), NULL));
[(\[]                   OPENS('(');
{SIGNS}                 { if (build_ends_operand(B, yyg->yy_hold_char))
                              VALUE_IS(LITERAL, build_anonymous(B, yytext));
                          KEEP(1); PREFIX(yytext[0]); }
"~"                     PREFIX('~');
"<"                     PREFIX(LOW_BYTE);
">"                     PREFIX(HIGH_BYTE);
","                     VALUE_NEXT(',');
}

<Z80_VALUE,Z80_OPERAND>'[^'\r\n]+' VALUE_IS(LITERAL, build_string(B, yytext, (size_t)yyleng));

<Z80_OPERATOR>{
"&"                     VALUE_NEXT(AND);
"|"                     VALUE_NEXT(OR);
"xor"                   VALUE_NEXT(EOR);
}

<OPERATOR,Z80_OPERATOR>{
[-+*/^<>]               VALUE_NEXT(yytext[0]);
"="|"=="                VALUE_NEXT('=');
"<>"|"!="               VALUE_NEXT(UNEQUAL);
"<="                    VALUE_NEXT(AT_MOST);
">="                    VALUE_NEXT(AT_LEAST);
"<<"                    VALUE_NEXT(SHIFT_LEFT);
">>"                    VALUE_NEXT(SHIFT_RIGHT);
"div"                   VALUE_NEXT(DIV);
"mod"|"%"               VALUE_NEXT(MOD);
"and"                   VALUE_NEXT(AND);
"or"                    VALUE_NEXT(OR);
"eor"                   VALUE_NEXT(EOR);
[)\]]                   { B->brackets -= B->brackets > 0;
                          B->operand_brackets = B->operand_brackets && B->brackets;
                          return ')'; }
","                     { const Stmt *statement = &B->statement;
                          bool indexes = statement->kind == STMT_INSTRUCTION && statement->mnemonic < OP_BBR0;
                          if (indexes && B->brackets <= B->operand_brackets)
                              BEGIN(INDEX);
                          else if (statement->kind == STMT_Z80_INSTRUCTION && !B->brackets)
                              BEGIN(Z80_OPERAND);
                          else if (statement->kind == STMT_MACRO && !B->brackets)
                              BEGIN(PARAMETERS);
                          else
                              EXPECT(VALUE);
                          return ','; }
}

<VALUE,Z80_VALUE,OPERAND,Z80_OPERAND,OPERATOR,Z80_OPERATOR,PARAMETERS>{OTHER} return STRAY;

<REST>([^:;\\{}\r\n"']|'[^\r\n]'|\"[^"\r\n]*\")+|\"[^"\r\n]*|' { B->previous_end = B->token_end; }
<REST>[:;\\{}\r\n]      { KEEP(0); EXPECT(INITIAL); return END; }
<REST><<EOF>>           { EXPECT(INITIAL); return END; }

%%

int yylex(YYSTYPE *value, void *yyscanner) {
    struct yyguts_t *yyg = yyscanner;
    if (!B->goal_sent) {
        B->goal_sent = true;
        EXPECT(INITIAL);
        if (B->goal == PARSE_EXPRESSION) {
            build_start(B, STMT_ASSIGN);
            VALUE_NEXT(EXPRESSION);
        }
    }
    // After a fault the rest of the statement is only cut off, with quotes respected.
    if (B->statement.is_faulty && YY_START > Z80_INITIAL) {
        if (B->token_end - B->token_start == 1 && (yytext[0] == '"' || yytext[0] == '\''))
            KEEP(0);
        BEGIN(REST);
    }
    B->previous_end = B->token_end;
    int token = scan(value, yyscanner);
    B->print_item_is_due = B->statement.kind == STMT_PRINT && !B->brackets &&
                           (token == PRINT || token == ',' || token == LOCATION);
    if (token == MNEMONIC || token == INDIRECT)
        B->operand_brackets = token == INDIRECT;
    return token;
}

void builder_run(Builder *builder, char *text) {
    yyscan_t scanner = NULL;
    if (yylex_init_extra(builder, &scanner))
        yy_fatal_error("out of memory", scanner);
    yy_scan_buffer(text, (size_t)builder->length + 2, scanner);
    yyparse(scanner, builder);
    yylex_destroy(scanner);
}
