#include "assemble/mentions.h"

#include "assemble/core/snippet.h"

typedef struct Lister {
    Assembler *a;
    IndexedFile *file;
    VECTOR(Block *) open;
    const Stmt *statement;
    uint32_t shift; // from offsets in the expressions at hand to offsets in the source
} Lister;

static const Block *current_block(const Lister *lister) {
    return lister->open.count ? LAST(lister->open) : lister->file->around;
}

static const Block *open_block(Lister *lister) {
    Arena *arena = lister->a->arena;
    Block *block = NEW(arena, Block);
    *block = (Block){current_block(lister), lister->statement->start, lister->file->source->length};
    PUSH(arena, lister->file->blocks, block);
    PUSH(arena, lister->open, block);
    return block;
}

static void close_block(Lister *lister) {
    if (lister->open.count)
        lister->open.items[--lister->open.count]->end = lister->statement->end;
}

// The result lasts until the next is added.
static Mention *add(Lister *lister, Name *name, uint32_t offset, MentionKind kind, Role role) {
    Mention mention = {.source = lister->file->source,
                       .offset = offset + lister->shift,
                       .statement = lister->statement,
                       .name = name,
                       .block = role < ROLE_MACRO ? current_block(lister) : NULL,
                       .kind = kind,
                       .role = role};
    PUSH(lister->a->arena, lister->file->mentions, mention);
    return &LAST(lister->file->mentions);
}

static Name *name_at(const Lister *lister, const char *text) {
    return names_intern(&lister->a->language.names, text, name_length(text));
}

static void add_quoted(Lister *lister, const Expr *expr, MentionKind kind) {
    if (expr && expr->kind == EXPR_STRING && expr->string->length &&
        name_length(expr->string->bytes) == expr->string->length)
        add(lister, name_at(lister, expr->string->bytes), expr->offset + 1, kind, ROLE_SYMBOL);
}

static void add_path(Lister *lister, const Expr *path) {
    const char *text = path->name->text;
    for (size_t at = 0; at < path->name->length; at += name_length(text + at) + 1)
        add(lister, name_at(lister, text + at), path->offset + (uint32_t)at,
            at ? MENTION_MEMBER : MENTION_USE, ROLE_SYMBOL);
}

static void add_uses(Lister *lister, const Expr *expr) {
    const Expr *operand = expr->depth ? expr->first : NULL;
    if (expr->kind == EXPR_SYMBOL) {
        add(lister, expr->name, expr->offset, MENTION_USE, ROLE_SYMBOL);
    } else if (expr->kind == EXPR_MEMBER) {
        add_path(lister, expr);
    } else if (expr->kind == EXPR_CALL && operand) {
        add(lister, operand->name, operand->offset, MENTION_USE, ROLE_FUNCTION);
        operand = operand->next;
    } else if (expr->kind == EXPR_FUNCTION &&
               (expr->function == FN_DEFINED || expr->function == FN_EVAL)) {
        add_quoted(lister, operand, MENTION_USE);
    }
    for (; operand; operand = operand->next)
        add_uses(lister, operand);
}

static void add_all_uses(Lister *lister, const Expr *first) {
    for (; first; first = first->next)
        add_uses(lister, first);
}

static void add_parameters(Lister *lister, const Expr *parameter) {
    for (; parameter; parameter = parameter->next) {
        const Expr *symbol = parameter->kind == EXPR_DEFAULT ? parameter->first : parameter;
        add(lister, symbol->name, symbol->offset, MENTION_DEFINITION, ROLE_PARAMETER);
        if (symbol != parameter)
            add_all_uses(lister, symbol->next);
    }
}

static const Expr *arguments_of(const Stmt *statement) {
    return statement->is_faulty ? NULL : statement->arguments;
}

// A directive that BeebAsm lacks is parsed as a call, and gives way to a macro of its name.
static bool is_word(const Stmt *call, const char *word) {
    return call->name && !call->name->macro && text_same_word(call->name->text, word);
}

static void add_call(Lister *lister, const Stmt *call) {
    const Expr *argument = arguments_of(call);
    add(lister, call->name, call->start, MENTION_USE, ROLE_MACRO);
    // The X of ASSUME X is no symbol.
    if (argument && is_word(call, "ASSUME"))
        argument = argument->next;
    for (; argument; argument = argument->next) {
        add_quoted(lister, argument, MENTION_QUOTED);
        add_uses(lister, argument);
    }
}

// A word such as save_regs is parsed as a keyword, but is a call if a macro has that name.
static bool add_lookalike(Lister *lister) {
    const Stmt *statement = lister->statement;
    const char *text = lister->file->source->text + statement->start;
    if (!lister->a->round.has_macro_like_keyword || keyword_is_block_part(statement->kind) ||
        !(statement->is_glued || statement->kind == STMT_INSTRUCTION) ||
        !name_at(lister, text)->macro)
        return false;
    const Program *call =
        snippet_parse(lister->a, text, statement->end - statement->start, PARSE_CALL);
    lister->shift = statement->start;
    if (call->statements.count && call->statements.items->kind == STMT_CALL &&
        call->statements.items->name)
        add_call(lister, call->statements.items);
    lister->shift = 0;
    return true;
}

// Where the name is in a label or an assignment. In a Z80 source either may have a dot, or none.
static uint32_t name_start(const Lister *lister, const Stmt *statement) {
    return statement->start +
           (uint32_t)strspn(lister->file->source->text + statement->start, ".*^");
}

static void add_label(Lister *lister, const Stmt *label) {
    if (label->form == REACH_ANONYMOUS)
        return;
    if (label->mnemonic == LABEL_MAY_BE_CALL && label->name->macro) {
        add_call(lister, label);
        return;
    }
    Mention *mention =
        add(lister, label->name, name_start(lister, label), MENTION_DEFINITION, ROLE_LABEL);
    if (label->form != REACH_LOCAL && mention->block)
        mention->block = label->form == REACH_PARENT ? mention->block->parent : NULL;
}

static void add_braces(Lister *lister) {
    const Block *block = open_block(lister);
    Mention *mentions = lister->file->mentions.items;
    const Stmt *label = lister->statement, *first = lister->file->program->statements.items;
    while (label > first && label[-1].kind == STMT_LABEL)
        label--;
    for (uint32_t i = lister->file->first_mentions[label - first]; i < lister->file->mentions.count;
         i++)
        mentions[i].body = block;
}

static void add_function(Lister *lister, const Stmt *statement) {
    const char *text = lister->file->source->text;
    uint32_t offset = statement->start + (uint32_t)strlen("FUNCTION");
    while (offset < statement->end && !name_length(text + offset))
        offset++;
    Mention *mention = add(lister, statement->name, offset, MENTION_DEFINITION, ROLE_FUNCTION);
    mention->body = open_block(lister);
    if (arguments_of(statement)) {
        add_parameters(lister, statement->arguments->next);
        add_uses(lister, statement->arguments);
    }
    close_block(lister);
}

// MACRO or FOR, whose first argument is the name that it defines.
static void add_opener(Lister *lister, const Stmt *statement) {
    const Expr *name = arguments_of(statement);
    if (name && statement->kind == STMT_FOR)
        add_all_uses(lister, name->next);
    const Block *block = open_block(lister);
    if (name && statement->kind == STMT_FOR) {
        add(lister, name->name, name->offset, MENTION_DEFINITION, ROLE_PARAMETER);
    } else if (name) {
        add(lister, name->name, name->offset, MENTION_DEFINITION, ROLE_MACRO)->body = block;
        add_parameters(lister, name->next);
    }
}

static void add_statement(Lister *lister, const Stmt *statement) {
    switch (statement->kind) {
    case STMT_LABEL: add_label(lister, statement); break;
    case STMT_OPEN: add_braces(lister); break;
    case STMT_FUNCTION: add_function(lister, statement); break;
    case STMT_FOR:
    case STMT_MACRO: add_opener(lister, statement); break;
    case STMT_NEXT:
    case STMT_ENDMACRO:
    case STMT_CLOSE: close_block(lister); break;
    case STMT_CALL:
        if (statement->name)
            add_call(lister, statement);
        if (is_word(statement, "TEST"))
            open_block(lister);
        else if (is_word(statement, "ENDTEST"))
            close_block(lister);
        break;
    case STMT_ASSIGN:
    case STMT_ASSIGN_DEFAULT:
        add(lister, statement->name, name_start(lister, statement), MENTION_DEFINITION,
            ROLE_SYMBOL);
        add_all_uses(lister, arguments_of(statement));
        break;
    default: add_all_uses(lister, arguments_of(statement)); break;
    }
}

IndexedFile *mentions_list(Assembler *a, Index *index, const File *file, const Block *around) {
    Arena *hash_arena = a->arena;
    uint32_t count = file->program->statements.count;
    IndexedFile *listed = NEW(hash_arena, IndexedFile);
    *listed = (IndexedFile){.source = file->source,
                            .program = file->program,
                            .around = around,
                            .first_mentions = NEW_ARRAY(hash_arena, uint32_t, count + 1),
                            .statement_blocks = NEW_ARRAY(hash_arena, const Block *, count)};
    HASH_ADD_PTR(index->files, source, listed);
    Lister lister = {.a = a, .file = listed};
    for (uint32_t i = 0; i < count; i++) {
        lister.statement = &file->program->statements.items[i];
        listed->statement_blocks[i] = current_block(&lister);
        if (!add_lookalike(&lister))
            add_statement(&lister, lister.statement);
        listed->first_mentions[i + 1] = listed->mentions.count;
    }
    return listed;
}
