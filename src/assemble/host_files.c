#include "assemble/host_files.h"

#include "assemble/evaluate.h"
#include "assemble/execute.h"
#include "assemble/image.h"
#include "assemble/messages.h"
#include "assemble/record.h"
#include "assemble/trace.h"
#include "base/embedded.h"
#include "base/files.h"

enum { DEEPEST_INCLUDE = 100, SEARCH_WORK = 5000 };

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

bool files_fill_save(Assembler *a, const char *name, const Expr *where, Save *save) {
    File *file = open_file(a, name, where);
    if (!file)
        return false;
    file->is_text = file->is_text || save->kind != SAVE_FILE;
    save->host_path = file->path;
    save->bytes = (const uint8_t *)file->bytes.data;
    save->length = file->bytes.length;
    return true;
}
