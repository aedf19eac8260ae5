#include "syntax/builder.h"

static void blame(Arena *arena, Program *program, const Stmt *statement, const char *message) {
    if (program->block_fault)
        return;
    program->block_fault = NEW(arena, Fault);
    *program->block_fault = (Fault){statement->start, message};
}

// Only IF and MACRO are matched in the text. FOR and braces pair up as they are executed.
void link_blocks(Arena *arena, Program *program) {
    VECTOR(Stmt *) opened = {0}, latest = {0}; // each open block's first part, and its latest
    bool in_macro = false;
    for (uint32_t index = 0; index < program->statements.count; index++) {
        Stmt *statement = &program->statements.items[index];
        StmtKind kind = statement->kind;
        if (kind == STMT_IF || kind == STMT_MACRO) {
            if (kind == STMT_MACRO && in_macro)
                blame(arena, program, statement, "a macro cannot be defined inside another");
            in_macro = in_macro || kind == STMT_MACRO;
            PUSH(arena, opened, statement);
            PUSH(arena, latest, statement);
            continue;
        }
        if (kind != STMT_ELIF && kind != STMT_ELSE && kind != STMT_ENDIF && kind != STMT_ENDMACRO)
            continue;
        Stmt *part = latest.count ? LAST(latest) : NULL;
        if (kind == STMT_ENDMACRO && (!in_macro || !part))
            blame(arena, program, statement, "ENDMACRO has no MACRO before it");
        else if (kind == STMT_ENDMACRO && part->kind != STMT_MACRO)
            blame(arena, program, LAST(opened), "this IF has no ENDIF before the macro ends");
        else if (kind != STMT_ENDMACRO && (!part || part->kind == STMT_MACRO))
            blame(arena, program, statement,
                  arena_printf(arena, "%s has no IF before it", directive_info[kind].name));
        else if (part->kind == STMT_ELSE && kind != STMT_ENDIF)
            blame(arena, program, statement, "this IF already has an ELSE; only ENDIF can follow");
        if (program->block_fault || !part)
            return;
        part->link = index;
        LAST(latest) = statement;
        in_macro = in_macro && kind != STMT_ENDMACRO;
        if (kind == STMT_ENDIF || kind == STMT_ENDMACRO)
            latest.count = --opened.count;
    }
    if (opened.count)
        blame(arena, program, LAST(opened),
              LAST(opened)->kind == STMT_IF ? "this IF has no ENDIF"
                                            : "this MACRO has no ENDMACRO");
}
