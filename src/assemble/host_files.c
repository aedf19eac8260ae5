#include "assemble/host_files.h"

#include "assemble/evaluate.h"
#include "assemble/execute.h"
#include "assemble/image.h"
#include "assemble/messages.h"
#include "assemble/record.h"
#include "assemble/trace.h"
#include "base/embedded.h"
#include "base/files.h"

enum { DEEPEST_INCLUDE = 100, BASIC_LOAD = 0x31900, BASIC_EXEC = 0x38023, SEARCH_WORK = 5000 };

typedef struct File {
    const char *path;
    Buffer bytes;
    Source *source; // these two only once it has been included
    const Program *program;
    bool is_embedded, is_library, is_text, included;
    UT_hash_handle hh;
} File;

static PathMatch search(Assembler *a, const char *name) {
    PathMatch match = path_find(a->arena, "", name);
    if (!a->reading)
        return match;
    const char *includer = a->reading->frame.source->name;
    if (!match.path)
        match =
            path_find(a->arena, arena_copy(a->arena, includer, path_folder_length(includer)), name);
    EACH (const char *const, folder, a->options->include_folders)
        if (!match.path)
            match = path_find(a->arena, *folder, name);
    return match;
}

static const EmbeddedFile *library_file(Assembler *a, const char *name) {
    return embedded_find(library_files, path_with_slashes(a->arena, name));
}

static File *open_file(Assembler *a, const char *name, const Expr *where) {
    Arena *hash_arena = a->lasting;
    PathMatch match = search(a, name);
    const EmbeddedFile *built_in = library_file(a, name);
    const char *path = match.path ? match.path : built_in ? built_in->path : NULL;
    spend(a, SEARCH_WORK);
    if (!path || match.rival) {
        if (path)
            error_at(a, where, "'%s' could mean '%s' or '%s'", name, path, match.rival);
        else
            error_at(a, where, "cannot find the file '%s'", name);
        return NULL;
    }
    File *file = NULL;
    HASH_FIND(hh, a->files, path, (unsigned)strlen(path), file);
    if (file)
        return file;
    file = NEW(hash_arena, File);
    *file = (File){.path = arena_copy(hash_arena, path, strlen(path)),
                   .bytes.arena = hash_arena,
                   .is_embedded = !match.path};
    const char *problem = match.path ? file_read(path, &file->bytes) : NULL;
    if (problem) {
        error_at(a, where, "cannot read '%s': %s", path, problem);
        return NULL;
    }
    if (!match.path)
        buffer_add_text(&file->bytes, (const char *)built_in->text);
    // An unchanged copy of a library file is still the library.
    file->is_library = built_in && !strcmp(buffer_text(&file->bytes), (const char *)built_in->text);
    HASH_ADD_KEYPTR(hh, a->files, file->path, (unsigned)strlen(path), file);
    return file;
}

void files_start_pass(Assembler *a) {
    for (File *file = a->files; file; file = file->hh.next)
        file->included = false;
}

void files_list_inputs(Assembler *a) {
    for (const File *file = a->files; file; file = file->hh.next)
        if (!file->is_embedded)
            PUSH(a->arena, a->result->inputs, (Input){file->path, file->is_text});
}

static void parse_file(Assembler *a, File *file) {
    Buffer text = {.arena = a->lasting};
    buffer_add(&text, file->bytes.data, file->bytes.length);
    text_normalise(&text);
    file->source = source_new(file->path, text);
    file->source->is_library = file->is_library;
    file->is_text = true;
    file->program = parse(&a->language, file->source->text, file->source->length, 0,
                          a->options->spaced_opcodes && !file->is_library ? PARSE_SPACED_PROGRAM
                                                                          : PARSE_PROGRAM);
}

void files_include(Assembler *a, const char *name, const Expr *where) {
    if (a->pass.depth == DEEPEST_INCLUDE) {
        error_at(a, where, "INCLUDEs nest past the limit of %d", DEEPEST_INCLUDE);
        a->pass.stopped = true;
        return;
    }
    File *file = open_file(a, name, where);
    if (!file) {
        a->round.skipped_code = true;
        return;
    }
    // A library file counts once, even when the user has a copy of their own.
    if (file->included && library_file(a, name))
        return;
    file->included = true;
    if (!file->program)
        parse_file(a, file);
    if (where && trace_is_verbose(a))
        buffer_printf(&a->result->progress, "Including file %s\n", name);
    const Program *program = file->program;
    Reading reading = {.frame = {.source = file->source, .shown_name = file->path},
                       .statements = program->statements.items,
                       .end = program->statements.count};
    a->pass.depth++;
    execute_reading(a, &reading, program->block_fault);
    a->pass.depth--;
    if (trace_is_verbose(a))
        buffer_printf(&a->result->progress, "Processed file '%s' ok\n", name);
}

// As under BeebAsm, a host file that this pass has saved is read back as saved.
static Buffer latest_contents(Assembler *a, const File *file) {
    Buffer contents = file->bytes;
    EACH (const Save, save, a->result->saves) {
        spend(a, 1);
        if (!a->options->wants_disc && !strcmp(path_with_slashes(a->arena, save->name), file->path))
            contents = (Buffer){.data = (char *)save->bytes, .length = save->length};
    }
    return contents;
}

void files_run_incbin(Assembler *a, const Stmt *statement) {
    const String *name = string_now(a, statement->arguments);
    const File *file = name ? open_file(a, string_for_host(name), statement->arguments) : NULL;
    if (!file)
        return;
    uint32_t start = a->pass.address;
    Buffer contents = latest_contents(a, file);
    image_emit(a, (const uint8_t *)contents.data, contents.length);
    trace_binary_file(a, start, string_for_host(name));
    record_bytes(a, CELL_DATA, start, 0);
}

// An optional address that only pass 2 needs. Moves `expr` on to the next argument.
static void read_address(Assembler *a, const Expr **expr, Value value, uint32_t *address) {
    int32_t number = 0;
    // &FFFFxxxx, which names the I/O processor, is negative as an integer.
    if (as_integer(a, *expr, value, &number) &&
        (number > 0xFFFFFF || (number < 0 && value.number < 0xFFFF0000)))
        error_at(a, *expr,
                 "a load or execution address must be 0 to &FFFFFF, or &FFFFxxxx, but is %s",
                 value_text(a->arena, value));
    *address = (uint32_t)number;
    *expr = (*expr)->next;
}

static void add_save(Assembler *a, Save save, const Expr *surplus) {
    if (surplus)
        error_at(a, surplus, "%s has one argument too many",
                 directive_info[a->statement->kind].name);
    if (!a->pass.is_final)
        return;
    save.site = site_at(a, a->statement->start);
    spend(a, SEARCH_WORK);
    if (save.kind == SAVE_MEMORY) {
        spend(a, save.length);
        save.bytes = (const uint8_t *)arena_copy(a->arena, save.bytes, save.length);
        if (trace_is_verbose(a))
            buffer_printf(&a->result->printed, "Saving file '%s'\n", save.name);
    }
    PUSH(a->arena, a->result->saves, save);
}

static const char *default_output(Assembler *a) {
    if (!a->options->default_output)
        error_at(a, NULL, "SAVE needs a file name, or -o on the command line");
    else if (a->pass.used_default_output)
        error_at(a, NULL, "only one SAVE can use the name given by -o");
    a->pass.used_default_output = true;
    return a->options->default_output;
}

void files_run_save(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    Value first = evaluate_now(a, expr);
    Save save = {.kind = SAVE_MEMORY, .name = ""};
    if (first.kind == VALUE_STRING) {
        save.name = string_for_host(first.string);
        expr = expr->next;
        first = evaluate_now(a, expr);
    }
    int32_t start = 0, end = 0;
    if (!expr->next) {
        error_at(a, NULL, "SAVE needs a start and an end address");
        return;
    }
    if (!as_integer_in(a, expr, first, 0, MEMORY_SIZE - 1, "the start", &start) ||
        !integer_now(a, expr->next, start, MEMORY_SIZE, "the end", &end))
        return;
    save.bytes = a->round.image->bytes + start;
    save.length = (size_t)(end - start);
    if (a->options->wants_regions)
        save.region = image_region(a, (uint32_t)start, (uint32_t)end);
    save.load = save.exec = (uint32_t)start;
    expr = expr->next->next;
    Value entry = expr ? evaluate(a, expr) : first;
    if (expr)
        read_address(a, &expr, entry, &save.exec);
    if (expr)
        read_address(a, &expr, evaluate(a, expr), &save.load);
    record_save(a, (uint32_t)start, (uint32_t)end, entry);
    save.name = *save.name ? save.name : default_output(a);
    if (save.name)
        add_save(a, save, expr);
}

void files_run_put(Assembler *a, const Stmt *statement) {
    const String *host = string_now(a, statement->arguments);
    const Expr *expr = statement->arguments->next;
    if (!host)
        return;
    Save save = {
        .kind = SAVE_BASIC, .name = string_for_host(host), .load = BASIC_LOAD, .exec = BASIC_EXEC};
    if (statement->kind == STMT_PUTBASIC) {
        const String *name = expr ? string_now(a, expr) : NULL;
        save.name = name ? string_for_host(name) : save.name;
        expr = NULL;
    } else {
        Value value = evaluate(a, expr);
        if (value.kind == VALUE_STRING && expr->next) {
            save.name = string_for_host(value.string);
            expr = expr->next;
            value = evaluate(a, expr);
        }
        save.kind = statement->kind == STMT_PUTTEXT ? SAVE_TEXT : SAVE_FILE;
        read_address(a, &expr, value, &save.load);
        save.exec = save.load;
        if (expr)
            read_address(a, &expr, evaluate(a, expr), &save.exec);
    }
    if (!a->pass.is_final || (save.kind == SAVE_BASIC && !a->options->wants_disc))
        return;
    File *file = open_file(a, string_for_host(host), statement->arguments);
    if (!file || !a->options->wants_disc)
        return;
    file->is_text = file->is_text || save.kind != SAVE_FILE;
    save.host_path = file->path;
    save.bytes = (const uint8_t *)file->bytes.data;
    save.length = file->bytes.length;
    add_save(a, save, expr);
}
