#include "syntax/builder.h"
#include "syntax/slips.h"

void build_start(Builder *builder, StmtKind kind) {
    builder->statement = (Stmt){.kind = (uint8_t)kind, .start = builder->token_start};
    builder->brackets = builder->prefixes = 0;
    builder->bracketed = NULL;
    builder->expected = NULL;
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

void build_start_function(Builder *builder, const char *heading) {
    const char *name = heading + strlen("FUNCTION");
    while (!name_length(name))
        name++;
    build_start_named(builder, STMT_FUNCTION, name);
}

// For a word, such as if_zero, that starts like a part of a block.
static bool is_read_as_call(Builder *builder, const char *word, size_t length) {
    const Name *name = names_intern(&builder->language->names, word, length);
    if (name->is_macro_name)
        return true;
    bool is_presumed = builder->presumption == PRESUME_ALL ||
                       (builder->presumption == PRESUME_UNDERSCORED && strchr(word, '_'));
    if (is_presumed)
        PUSH(builder->arena, builder->program->presumed_macros, name);
    return is_presumed;
}

static size_t start_instruction(Builder *builder, int mnemonic, size_t size, size_t length) {
    build_start(builder, STMT_INSTRUCTION);
    builder->statement.mnemonic = (uint8_t)mnemonic;
    builder->statement.is_glued = size < length;
    return size;
}

// For any word but a plain three-letter mnemonic. `mnemonic` is one that it starts with, or -1.
NOT_INLINED static size_t start_other_word(Builder *builder, const char *word, size_t length,
                                           int mnemonic) {
    int directive = builder->goal == PARSE_CALL ? -1 : keyword_directive(word);
    size_t size = directive >= 0        ? strlen(directive_info[directive].name)
                  : mnemonic >= OP_RMB0 ? 4
                                        : 3;
    bool is_block_part = keyword_is_block_part(directive);
    if (directive >= 0 &&
        !(is_block_part && size < length && is_read_as_call(builder, word, length))) {
        build_start(builder, (StmtKind)directive);
        builder->statement.is_glued = size < length;
        builder->has_blocks = builder->has_blocks || is_block_part;
        return size;
    }
    if (mnemonic >= 0 && (builder->goal != PARSE_SPACED_PROGRAM || length == size))
        return start_instruction(builder, mnemonic, size, length);
    build_start_named(builder, STMT_CALL, word);
    return length;
}

size_t build_start_word(Builder *builder, const char *word, size_t length) {
    int mnemonic = builder->goal == PARSE_CALL
                       ? -1
                       : keyword_mnemonic(&builder->language->keywords, word, length);
    return mnemonic >= 0 && length == 3 ? start_instruction(builder, mnemonic, length, length)
                                        : start_other_word(builder, word, length, mnemonic);
}

// Most instructions have a plain number or no operand, and can be encoded once and for all.
static void fix_opcode(Builder *builder) {
    const Encoder *encoder = &builder->language->encoder;
    Stmt *statement = &builder->statement;
    Expr *operand = statement->arguments;
    if (operand &&
        (operand->kind != EXPR_NUMBER || !(operand->number >= 0 && operand->number <= 0xFFFF)))
        return;
    statement->link = operand ? (uint32_t)operand->number : 0;
    Mode mode = statement->link <= 0xFF ? narrow_form[statement->form] : statement->form;
    const Opcode *opcode = encoder->rows[statement->mnemonic][mode];
    bool fits = statement->link <= 0xFF || (mode >= MODE_ABS && mode <= MODE_ABS_Y);
    if (!opcode || opcode->set != SET_BASE || !fits)
        return;
    statement->fixed_opcode = opcode;
    statement->arguments = NULL;
    builder->spare_leaf = operand ? operand : builder->spare_leaf;
}

void build_operand(Builder *builder, Mode form, Expr *arguments) {
    builder->statement.form = (uint8_t)form;
    if (builder->statement.is_faulty)
        return;
    builder->statement.arguments = arguments;
    if (builder->statement.kind == STMT_INSTRUCTION && !builder->statement.is_wide)
        fix_opcode(builder);
}

void build_address(Builder *builder, Mode direct_form, Expr *address) {
    bool is_indirect = address == builder->bracketed;
    if (is_indirect && direct_form == MODE_ABS_X)
        build_fault(builder, builder->previous_end - 1,
                    "there is no mode (address),X; write (address,X) or (address),Y, or "
                    "[address],X for arithmetic");
    build_operand(builder,
                  !is_indirect              ? direct_form
                  : direct_form == MODE_ABS ? MODE_IND_ABS
                                            : MODE_IND_Y,
                  address);
}

void build_arguments(Builder *builder, Expr *arguments) {
    build_operand(builder, MODE_IMPLIED, arguments);
}

// Only once the statement has ended, or a stray token would be reported as a missing argument.
NOT_INLINED static void check_arguments(Builder *builder) {
    const Stmt *statement = &builder->statement;
    const Expr *arguments = statement->arguments;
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

// After EQUS 'Score: 1' has failed, what follows the colon would only add a second error.
NOT_INLINED static bool is_inside_stray_quotes(const Builder *builder) {
    uint32_t after = LAST(builder->program->statements).end;
    return builder->statement.kind == STMT_CALL &&
           strcspn(builder->text + after, "\r\n") > builder->statement.start - after;
}

static void mark_labels_before_braces(Builder *builder) {
    Stmt *statements = builder->program->statements.items;
    for (uint32_t i = builder->program->statements.count; i-- && statements[i].kind == STMT_LABEL;)
        builder->statement.has_members = statements[i].has_members = true;
}

// A 65C12 mnemonic, or one that is only the start of a word, may turn out to be a macro's name.
static bool may_be_packed(const Stmt *statement) {
    return statement->kind == STMT_INSTRUCTION && statement->fixed_opcode &&
           !statement->is_faulty && !statement->is_glued && statement->mnemonic <= OP_TYA;
}

static void pack(Builder *builder) {
    enum { PACK_SIZE = 4096, LONGEST_INSTRUCTION = 3 };
    const Stmt *statement = &builder->statement;
    Program *program = builder->program;
    bool has_room = builder->pack && builder->pack_end - builder->pack >= LONGEST_INSTRUCTION;
    if (!has_room) {
        builder->pack = arena_alloc(builder->arena, PACK_SIZE);
        builder->pack_end = builder->pack + PACK_SIZE;
    }
    if (!has_room || LAST(program->statements).kind != STMT_PACKED)
        PUSH(builder->arena, program->statements,
             (Stmt){.kind = STMT_PACKED, .start = statement->start, .packed = builder->pack});
    unsigned size = mode_info[statement->fixed_opcode->mode].size;
    builder->pack[0] = statement->fixed_opcode->byte;
    builder->pack[1] = (uint8_t)statement->link;
    builder->pack[2] = (uint8_t)(statement->link >> 8);
    builder->pack += size;
    LAST(program->statements).link += size;
    LAST(program->statements).end = statement->end;
}

void build_finish(Builder *builder) {
    Stmt *statement = &builder->statement;
    if (builder->has_stray_quote && is_inside_stray_quotes(builder))
        return;
    builder->has_stray_quote = false;
    bool stands_alone = statement->kind == STMT_LABEL || statement->kind >= STMT_OPEN;
    uint32_t end = stands_alone ? builder->token_end : builder->previous_end;
    statement->end = MAX(end, statement->start);
    if (statement->kind < STMT_INSTRUCTION && !statement->is_faulty)
        check_arguments(builder);
    if (statement->is_faulty)
        slips_explain(builder);
    if (statement->kind == STMT_OPEN)
        mark_labels_before_braces(builder);
    if (builder->packs_instructions && may_be_packed(statement))
        pack(builder);
    else
        PUSH(builder->arena, builder->program->statements, *statement);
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
    *builder->statement.fault = (Fault){offset, message.data, NULL};
}

void build_unexpected(Builder *builder, const char *expected) {
    if (builder->statement.is_faulty)
        return;
    builder->expected = expected;
    const char *token = builder->text + builder->token_start;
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
