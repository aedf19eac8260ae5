#include "syntax/blocks.h"

#include "syntax/spellings.h"

typedef struct Linker {
    Arena *arena;
    Program *program;
    const char *text;
} Linker;

// A block that does not balance is most often due to a keyword that is spelt some other way.
static Fault *find_misspelt(const Linker *linker, StmtKind keyword) {
    const char *right = directive_info[keyword].name;
    EACH (const Stmt, statement, linker->program->statements) {
        bool is_stray = statement->kind == STMT_CALL || statement->kind == STMT_LABEL;
        if (is_stray ? statement->name && (statement->name->macro || statement->name->is_macro_name)
                     : !statement->is_faulty)
            continue;
        const char *text = linker->text + statement->start;
        int length = (int)spelling_stands_for(text, right);
        if (!length || statement->kind == keyword)
            continue;
        Fault *fault = NEW(linker->arena, Fault);
        *fault = (Fault){
            statement->start,
            arena_printf(linker->arena, "'%.*s' is not a directive; write %s", length, text, right),
            NULL};
        return fault;
    }
    return NULL;
}

// `missing` is the keyword that would have made the blocks balance.
static void blame(const Linker *linker, const Stmt *statement, const char *message,
                  StmtKind missing) {
    Fault *fault = NEW(linker->arena, Fault), *cause = find_misspelt(linker, missing);
    *fault = (Fault){statement->start, message, NULL};
    // ELSE IF opens nothing, so an ENDIF that is meant for it has no IF.
    if (!cause && missing == STMT_IF)
        cause = find_misspelt(linker, STMT_ELIF);
    if (cause)
        cause->consequence = fault;
    linker->program->block_fault = cause ? cause : fault;
}

// In a false branch such a word is not read, so nothing else would report it. ELSEIF is left out,
// as it starts with a directive and so upsets the blocks.
static bool is_misspelt_elif(const Stmt *statement, const char *text) {
    const char *word = text + statement->start;
    return statement->kind == STMT_CALL && (!statement->name || text_upper(*word) == 'E') &&
           spelling_stands_for(word, "ELIF") && keyword_directive(word) < 0;
}

const Stmt *blocks_misspelt_elif(const Stmt *part, const Stmt *next_part, const char *text) {
    while (++part < next_part)
        if (is_misspelt_elif(part, text) && !(part->name && part->name->macro))
            return part;
    return NULL;
}

void link_blocks(Arena *arena, Program *program, const char *text) {
    const Linker linker = {arena, program, text};
    VECTOR(Stmt *) opened = {0}, latest = {0}; // each open block's first part, and its latest
    bool in_macro = false;
    for (uint32_t index = 0; index < program->statements.count; index++) {
        Stmt *statement = &program->statements.items[index];
        StmtKind kind = statement->kind;
        if (latest.count && is_misspelt_elif(statement, text))
            LAST(latest)->form = BRANCH_HAS_MISSPELT_ELIF;
        if (!keyword_is_block_part(kind))
            continue;
        if (kind == STMT_MACRO && in_macro) {
            blame(&linker, statement, "a macro cannot be defined inside another", STMT_ENDMACRO);
            return;
        }
        if (kind == STMT_IF || kind == STMT_MACRO) {
            in_macro = in_macro || kind == STMT_MACRO;
            PUSH(arena, opened, statement);
            PUSH(arena, latest, statement);
            continue;
        }
        Stmt *part = latest.count ? LAST(latest) : NULL;
        if (kind == STMT_ENDMACRO && (!in_macro || !part))
            blame(&linker, statement, "ENDMACRO has no MACRO before it", STMT_MACRO);
        else if (kind == STMT_ENDMACRO && part->kind != STMT_MACRO)
            blame(&linker, LAST(opened), "this IF has no ENDIF before the macro ends", STMT_ENDIF);
        else if (kind != STMT_ENDMACRO && (!part || part->kind == STMT_MACRO))
            blame(&linker, statement,
                  arena_printf(arena, "%s has no IF before it", directive_info[kind].name),
                  STMT_IF);
        else if (part->kind == STMT_ELSE && kind != STMT_ENDIF)
            blame(&linker, statement, "this IF already has an ELSE; only ENDIF can follow",
                  part->is_faulty ? STMT_ELIF : STMT_ENDIF);
        if (program->block_fault || !part)
            return;
        part->link = index;
        LAST(latest) = statement;
        in_macro = in_macro && kind != STMT_ENDMACRO;
        if (kind == STMT_ENDIF || kind == STMT_ENDMACRO)
            latest.count = --opened.count;
    }
    if (opened.count && LAST(opened)->kind == STMT_IF)
        blame(&linker, LAST(opened), "this IF has no ENDIF", STMT_ENDIF);
    else if (opened.count)
        blame(&linker, LAST(opened), "this MACRO has no ENDMACRO", STMT_ENDMACRO);
}
