// BeebAsm reads any word that starts with IF, ELSE, MACRO or the like as that keyword, so the call
// of a macro named if_zero opens a block. Text is first read in that way. If its blocks then do not
// balance, BeebAsm would refuse it, and it is read again with more of those words as calls.
#include "syntax/parse.h"

#include "syntax/blocks.h"
#include "syntax/builder.h"

enum { SHORT_STATEMENT = 8, SHORT_WITH_PACKING = 24 }; // in characters

static Program *read_text(Builder builder, char *text, Presumption presumption) {
    builder.program = NEW(builder.arena, Program);
    builder.presumption = presumption;
    builder.is_z80 = builder.language->z80;
    // To grow the list would copy it, and each new page of memory is slow to come by.
    RESERVE(builder.arena, builder.program->statements,
            builder.length / (builder.packs_instructions ? SHORT_WITH_PACKING : SHORT_STATEMENT) +
                1);
    builder_run(&builder, text);
    TRIM(builder.arena, builder.program->statements);
    builder.language->has_chosen_cpu = true;
    if (builder.has_blocks)
        link_blocks(builder.arena, builder.program, text);
    return builder.program;
}

static bool has_glued_block_word(const Program *program) {
    EACH (const Stmt, statement, program->statements)
        if (statement->is_glued && keyword_is_block_part(statement->kind))
            return true;
    return false;
}

static void mark_own_macros(const Program *program) {
    EACH (const Stmt, statement, program->statements)
        if (statement->kind == STMT_MACRO && !statement->is_faulty)
            statement->arguments->name->is_macro_name = true;
}

void parse_prefer_macros(Language *language) {
    for (Name *name = language->names.first; name; name = name->next)
        name->is_macro_name = name->is_macro_name || name->macro || name->library_macro;
}

Program *parse(Language *language, char *text, uint32_t length, ParseGoal goal, bool may_pack) {
    Builder builder = {.language = language,
                       .arena = language->names.arena,
                       .goal = goal,
                       .text = text,
                       .length = length,
                       .packs_instructions = may_pack && language->packs_instructions};
    Program *program = read_text(builder, text, PRESUME_NONE);
    if (!program->block_fault || !has_glued_block_word(program))
        return program;
    mark_own_macros(program);
    parse_prefer_macros(language);
    program = read_text(builder, text, PRESUME_NONE);
    for (Presumption next = PRESUME_UNDERSCORED; program->block_fault && next <= PRESUME_ALL;
         next++) {
        Program *other = read_text(builder, text, next);
        other->fault_unless_macros = program->block_fault;
        program = other->block_fault ? program : other;
    }
    return program;
}
