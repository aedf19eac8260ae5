#include "assemble/include.h"

#include "assemble/core/host_files.h"
#include "assemble/core/messages.h"
#include "assemble/core/trace.h"
#include "assemble/core/unknown_words.h"
#include "assemble/execute.h"

enum { DEEPEST_INCLUDE = 100 };

static void parse_file(Assembler *a, File *file) {
    // The source shares the file's bytes if it can, and so must not have to move them.
    Buffer text = file->bytes;
    if (!text_is_normal(&text) || text.capacity < text.length + SOURCE_NULS) {
        text = (Buffer){.arena = a->lasting};
        buffer_add(&text, file->bytes.data, file->bytes.length);
        text_normalise(&text);
    }
    file->source = source_new(file->path, text);
    file->source->is_library = file->is_library;
    file->is_text = true;
    ParseGoal users_goal = a->options->spaced_opcodes ? PARSE_SPACED_PROGRAM : PARSE_PROGRAM;
    file->program = parse(&a->language, file->source->text, file->source->length,
                          file->is_library ? PARSE_LIBRARY : users_goal, true);
}

// These say only that BeebAsm would do otherwise, which means nothing for a Z80.
static WarningSet beebasm_warnings(void) {
    return warning_bit(WARN_AFTER_NEXT) | warning_bit(WARN_BYTE_OF_SIGN) |
           warning_bit(WARN_HIDDEN_SYMBOL) | warning_bit(WARN_LABEL_BEFORE_ELSE) |
           warning_bit(WARN_LARGE_BYTE) | warning_bit(WARN_STRING_BYTE);
}

static bool suits_cpu(const EmbeddedFile *library_file, bool is_z80) {
    if (!library_file)
        return !is_z80;
    return !strcmp(library_file->path, "stdlib/variables.asm") ||
           !strcmp(library_file->path, "stdlib/pads.asm") ||
           is_z80 == !strncmp(library_file->path, "stdlib/cpc", strlen("stdlib/cpc"));
}

static bool defines_only_symbols(const Program *program) {
    EACH (const Stmt, statement, program->statements)
        if (statement->kind == STMT_MACRO || statement->kind == STMT_FUNCTION)
            return false;
    return true;
}

static bool is_inside_macro(const Assembler *a) {
    for (const Reading *reading = a->reading; reading; reading = reading->caller)
        if (reading->frame.macro)
            return true;
    return false;
}

void include_file(Assembler *a, const char *name, const Expr *where) {
    if (a->pass.depth == DEEPEST_INCLUDE) {
        error_at(a, where, "INCLUDEs nest past the limit of %d", DEEPEST_INCLUDE);
        a->pass.stopped = true;
        return;
    }
    File *file = files_open(a, name, where);
    if (!file) {
        a->round.skipped_code = true;
        return;
    }
    if (file->is_library && !suits_cpu(files_in_library(a, name), a->language.z80)) {
        error_at(a, where,
                 a->language.z80 ? "'%s' is for the 6502, and this source is for a Z80"
                                 : "'%s' is for the CPC, and this source is for a 6502",
                 name);
        a->round.skipped_code = true;
        return;
    }
    if (!file->program)
        parse_file(a, file);
    // A library file counts once, even when the user has a copy of their own. But symbols that are
    // defined inside a macro end with it, so each call needs them again.
    bool is_library = files_in_library(a, name);
    if (!is_library || !is_inside_macro(a) || !defines_only_symbols(file->program)) {
        if (file->included && is_library)
            return;
        file->included = true;
    }
    if (a->language.z80 && !where)
        diag_turn_off(&a->result->diagnostics, beebasm_warnings());
    if (where && trace_is_verbose(a))
        buffer_printf(&a->result->progress, "Including file %s\n", name);
    const Program *program = file->program;
    Reading reading = {.frame = {.source = file->source, .shown_name = file->path},
                       .statements = program->statements.items,
                       .end = program->statements.count};
    a->pass.depth++;
    execute_reading(a, &reading, program->block_fault);
    a->pass.depth--;
    if (a->reading)
        set_warnings_off(a, reading.frame.warnings_off);
    else
        a->result->diagnostics.off_at_end = reading.frame.warnings_off;
    if (trace_is_verbose(a))
        buffer_printf(&a->result->progress, "Processed file '%s' ok\n", name);
}

static bool presumes_too_much(const Program *program) {
    EACH (const Name *const, name, program->presumed_macros)
        if (!(*name)->macro)
            return true;
    return false;
}

void include_check_presumed_macros(Assembler *a) {
    for (const File *file = a->files; file && !a->pass.stopped; file = file->hh.next) {
        if (!file->included || !presumes_too_much(file->program))
            continue;
        Frame *frame = NEW(a->arena, Frame);
        *frame = (Frame){.source = file->source, .shown_name = file->source->name};
        report_block_fault(a, frame, file->program->fault_unless_macros);
    }
}
