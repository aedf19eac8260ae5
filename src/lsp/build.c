#include "lsp/build.h"

#include <unistd.h>

#include "assemble/rounds.h"
#include "lsp/uri.h"
#include "timing/program/layout.h"

Build *build_new(const Workshop *workshop, const Recipe *recipe) {
    Arena arena = {0};
    Build *build = NEW(&arena, Build);
    *build = (Build){.arena = arena, .recipe = recipe, .flag_problems.arena = &build->arena};
    AssemblyOptions *options = &build->options;
    *options = workshop->read_flags((int)recipe->arguments.count, recipe->arguments.items,
                                    &build->flag_problems);
    options->verbosity = VERBOSITY_QUIET;
    options->wants_trace = options->wants_costs = options->wants_index = true;
    options->wants_timeline = options->wants_label_paths = options->wants_regions = false;
    options->runs_tests = false;
    options->start_time = time(NULL);
    options->cancel = workshop->cancel;
    for (const Document *open = workshop->documents.first; open; open = open->next)
        build_supply(build, open->path, open->text->text, open->text->length);
    return build;
}

void build_supply(Build *build, const char *path, const char *text, size_t length) {
    Buffer contents = {.arena = &build->arena};
    buffer_add(&contents, text, length);
    inputs_supply(&build->options.inputs, path, contents);
}

static bool is_from_host(const Assembly *assembly, const Source *source) {
    EACH (const Input, input, assembly->inputs)
        if (input->path == source->name)
            return true;
    return false;
}

static void list_files(const Workshop *workshop, Build *build) {
    Arena *arena = &build->arena;
    for (const IndexedFile *each = build->assembly.index->files; each; each = each->hh.next) {
        const Source *source = each->source;
        BuiltFile file = {.indexed = each};
        file.is_embedded = source->is_library && !is_from_host(&build->assembly, source);
        file.path =
            path_in_full(arena, path_join(arena, file.is_embedded ? workshop->library_folder : "",
                                          source->name));
        PUSH(arena, build->files, file);
    }
    EACH (const Input, input, build->assembly.inputs)
        PUSH(arena, build->inputs, path_in_full(arena, input->path));
}

// The assembler finds files from the working directory, as BeebAsm does.
void build_run(const Workshop *workshop, Build *build) {
    if (build->flag_problems.errors)
        return;
    // An unsaved file may be in a folder that does not exist yet.
    if (chdir(build->recipe->folder))
        build->options.source =
            path_join(&build->arena, build->recipe->folder, build->options.source);
    assemble(&build->options, &build->arena, &build->assembly);
    list_files(workshop, build);
    // A later question of the analysis must not leave it half done.
    if (build->assembly.layout)
        build->assembly.layout->cancel = (Cancel){0};
    if (chdir(workshop->home))
        return; // it has gone, and so holds nothing that is needed
}

void build_free(Build *build) {
    if (!build)
        return;
    Arena arena = build->arena;
    arena_free(&build->assembly.arena);
    arena_free(&arena);
}

const BuiltFile *build_file_at(const Build *build, const char *path) {
    for (uint32_t i = 0; build && i < build->files.count; i++)
        if (path_equal(build->files.items[i].path, path))
            return &build->files.items[i];
    return NULL;
}

const BuiltFile *build_file_of(const Build *build, const Source *source) {
    for (uint32_t i = 0; build && i < build->files.count; i++)
        if (build->files.items[i].indexed->source == source)
            return &build->files.items[i];
    return NULL;
}

bool build_has_read(const Build *build, const char *path) {
    for (uint32_t i = 0; build && i < build->inputs.count; i++)
        if (path_equal(build->inputs.items[i], path))
            return true;
    return build_file_at(build, path);
}

bool build_is_complete(const Build *build) {
    return build && build->assembly.index && build->assembly.index->is_complete;
}

const Stmt *build_statement_at(const BuiltFile *file, uint32_t offset) {
    const Program *program = file->indexed->program;
    uint32_t low = 0, high = program->statements.count;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (program->statements.items[middle].start <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &program->statements.items[low - 1] : NULL;
}
