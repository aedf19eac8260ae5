#include "syntax/builder.h"

Program *parse(Language *language, char *text, uint32_t length, uint32_t base, ParseGoal goal) {
    Arena *arena = language->names.arena;
    Builder builder = {.language = language,
                       .arena = arena,
                       .program = NEW(arena, Program),
                       .goal = goal,
                       .text = text,
                       .base = base,
                       .length = length,
                       .token_start = base,
                       .token_end = base};
    builder_run(&builder, text);
    link_blocks(arena, builder.program);
    return builder.program;
}

void build_start(Builder *builder, StmtKind kind) {
    builder->statement = (Stmt){.kind = (uint8_t)kind, .start = builder->token_start};
    builder->brackets = builder->prefixes = 0;
}

void build_start_named(Builder *builder, StmtKind kind, const char *name) {
    build_start(builder, kind);
    builder->statement.name = names_intern(&builder->language->names, name, name_length(name));
}

void build_start_anonymous(Builder *builder, const char *signs) {
    build_start(builder, STMT_LABEL);
    builder->statement.form = REACH_ANONYMOUS;
    builder->statement.name = names_get(&builder->language->names, signs);
}

size_t build_start_word(Builder *builder, const char *word, size_t length) {
    if (builder->goal != PARSE_CALL) {
        int mnemonic = keyword_mnemonic(&builder->language->keywords, word, length);
        int directive = mnemonic >= 0 && length == 3 ? -1 : keyword_directive(word);
        if (directive >= 0) {
            build_start(builder, (StmtKind)directive);
            return strlen(directive_info[directive].name);
        }
        size_t size = mnemonic >= OP_RMB0 ? 4 : 3;
        if (mnemonic >= 0 && (builder->goal != PARSE_SPACED_PROGRAM || length == size)) {
            build_start(builder, STMT_INSTRUCTION);
            builder->statement.mnemonic = (uint8_t)mnemonic;
            return size;
        }
    }
    build_start_named(builder, STMT_CALL, word);
    return length;
}

// Most instructions have a plain number or no operand, and can be encoded once and for all.
static void fix_opcode(const Encoder *encoder, Stmt *statement) {
    const Expr *operand = statement->arguments;
    if (operand &&
        (operand->kind != EXPR_NUMBER || !(operand->number >= 0 && operand->number <= 0xFFFF)))
        return;
    statement->link = operand ? (uint32_t)operand->number : 0;
    Mode mode = statement->link <= 0xFF ? narrow_form[statement->form] : statement->form;
    const Opcode *opcode = encoder->rows[statement->mnemonic][mode];
    bool fits = statement->link <= 0xFF || (mode >= MODE_ABS && mode <= MODE_ABS_Y);
    if (opcode && opcode->set == SET_BASE && fits)
        statement->fixed_opcode = opcode;
}

void build_operand(Builder *builder, Mode form, Expr *arguments) {
    builder->statement.form = (uint8_t)form;
    if (builder->statement.is_faulty)
        return;
    builder->statement.arguments = arguments;
    if (builder->statement.kind == STMT_INSTRUCTION)
        fix_opcode(&builder->language->encoder, &builder->statement);
}

void build_arguments(Builder *builder, Expr *arguments) {
    Stmt *statement = &builder->statement;
    build_operand(builder, MODE_IMPLIED, arguments);
    if (statement->kind >= STMT_INSTRUCTION)
        return;
    if (statement->kind == STMT_FOR && arguments && arguments->kind != EXPR_SYMBOL)
        build_fault(builder, arguments->offset, "FOR starts with a name, as in FOR i, 0, 9");
    const DirectiveInfo *info = &directive_info[statement->kind];
    int count = 0;
    for (; arguments; arguments = arguments->next)
        if (++count > info->most)
            build_fault(builder, arguments->offset, "%s takes %s%d argument%s", info->name,
                        info->fewest < info->most ? "at most " : "", info->most,
                        plural(info->most));
    if (count < info->fewest)
        build_fault(builder, builder->previous_end, "%s needs %s%d argument%s, but has %d",
                    info->name, info->fewest < info->most ? "at least " : "", info->fewest,
                    plural(info->fewest), count);
}

void build_finish(Builder *builder) {
    bool stands_alone =
        builder->statement.kind == STMT_LABEL || builder->statement.kind >= STMT_OPEN;
    uint32_t end = stands_alone ? builder->token_end : builder->previous_end;
    builder->statement.end = MAX(end, builder->statement.start);
    PUSH(builder->arena, builder->program->statements, builder->statement);
}

void build_fault(Builder *builder, uint32_t offset, const char *format, ...) {
    if (builder->statement.is_faulty)
        return;
    Buffer message = {.arena = builder->arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    builder->statement.is_faulty = true;
    builder->statement.fault = NEW(builder->arena, Fault);
    *builder->statement.fault = (Fault){offset, message.data};
}

void build_unexpected(Builder *builder, const char *expected) {
    const char *token = builder->text + (builder->token_start - builder->base);
    size_t length =
        *token && strchr(":;\\\r\n", *token) ? 0 : builder->token_end - builder->token_start;
    const char *found = "the end of the statement";
    uint32_t character = 0;
    if (length)
        text_read_character(token, length, &character);
    if (length && (character < ' ' || character > '~'))
        found = text_name_character(builder->arena, character);
    else if (length)
        found = arena_printf(builder->arena, "'%.*s'", (int)MIN(length, 40), token);
    build_fault(builder, builder->token_start, "expected %s, but found %s", expected, found);
}
