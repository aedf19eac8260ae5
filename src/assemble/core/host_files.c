#include "assemble/core/host_files.h"

#include "assemble/core/messages.h"
#include "base/files.h"

enum { SEARCH_WORK = 5000, PARSE_WORK = 10 /* for each byte */ };

// A name that is not there means reading whole folders, and macros ask for the library on each
// call.
typedef struct Search {
    PathMatch match;
    UT_hash_handle hh;
} Search;

static PathMatch search_in(Assembler *a, const char *folder, const char *name) {
    Arena *hash_arena = a->lasting;
    const char *key = arena_printf(a->arena, "%s\n%s", folder, name);
    unsigned length = (unsigned)strlen(key);
    Search *done = NULL;
    HASH_FIND(hh, a->searches, key, length, done);
    if (!done) {
        done = NEW(hash_arena, Search);
        key = arena_copy(hash_arena, key, length);
        name = key + length - strlen(name); // the match may point to it
        done->match = inputs_find(&a->options->inputs, hash_arena, folder, name);
        HASH_ADD_KEYPTR(hh, a->searches, key, length, done);
    }
    return done->match;
}

static PathMatch search(Assembler *a, const char *name) {
    PathMatch match = search_in(a, "", name);
    if (!a->reading)
        return match;
    const char *includer = a->reading->frame.source->name;
    if (!match.path)
        match = search_in(a, arena_copy(a->arena, includer, path_folder_length(includer)), name);
    EACH (const char *const, folder, a->options->include_folders)
        if (!match.path)
            match = search_in(a, *folder, name);
    return match;
}

const EmbeddedFile *files_in_library(Assembler *a, const char *name) {
    return embedded_find(library_files, path_with_slashes(a->arena, name));
}

File *files_open(Assembler *a, const char *name, const Expr *where) {
    Arena *hash_arena = a->lasting;
    PathMatch match = search(a, name);
    const EmbeddedFile *built_in = files_in_library(a, name);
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
    const char *problem = match.path ? inputs_read(&a->options->inputs, path, &file->bytes) : NULL;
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

void files_forget_parses(Assembler *a) {
    for (File *file = a->files; file; file = file->hh.next) {
        spend(a, file->program ? file->bytes.length * PARSE_WORK : 0);
        file->program = NULL;
    }
}

void files_list_inputs(Assembler *a) {
    for (const File *file = a->files; file; file = file->hh.next)
        if (!file->is_embedded)
            PUSH(a->arena, a->result->inputs, (Input){file->path, file->is_text});
}

bool files_fill_save(Assembler *a, const char *name, const Expr *where, Save *save) {
    File *file = files_open(a, name, where);
    if (!file)
        return false;
    file->is_text = file->is_text || save->kind != SAVE_FILE;
    save->host_path = file->path;
    save->bytes = (const uint8_t *)file->bytes.data;
    save->length = file->bytes.length;
    return true;
}

bool files_fill_inf(Assembler *a, const Expr *where, Save *save) {
    const char *name = arena_printf(a->arena, "%s.inf", save->host_path);
    if (!inputs_find(&a->options->inputs, a->arena, "", name).path) {
        error_at(a, where, "PUTFILE needs a load address, or the file '%s' to take it from", name);
        return false;
    }
    File *file = files_open(a, name, where);
    if (!file)
        return false;
    file->is_text = true;
    save->inf_path = file->path;
    save->inf = file->bytes;
    return true;
}
