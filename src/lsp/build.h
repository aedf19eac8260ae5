// One run of the assembler, on a copy of the editor's text. It writes nothing.
#pragma once

#include "assemble/core/assembly.h"
#include "assemble/index.h"
#include "lsp/documents.h"
#include "lsp/recipes.h"

// Gives what a command line asks of the assembler, and reports what is wrong with it.
typedef AssemblyOptions FlagReader(int count, const char *const *arguments, Diagnostics *problems);

// What all builds share.
typedef struct Workshop {
    Documents documents;
    FlagReader *read_flags;
    const char *home;           // the working directory to go back to
    const char *library_folder; // where an editor can find the built-in library, with a slash
    Cancel cancel;
    bool makes_sketches; // the editor can be told when there are better figures
    bool was_cancelled;  // set by `cancel`, once it has told a build to stop
} Workshop;

typedef struct BuiltFile {
    const char *path;
    const IndexedFile *indexed;
    bool is_embedded;
} BuiltFile;

typedef struct Build {
    Arena arena;
    const Recipe *recipe;
    AssemblyOptions options;
    Diagnostics flag_problems;
    Assembly assembly;
    VECTOR(BuiltFile) files;     // the sources that it read, the main one first
    VECTOR(const char *) inputs; // the paths of all that it read, sources or not
    bool is_patched;             // its text is not quite the user's
    uint64_t fingerprint;        // that of its sketch, or 0
} Build;

// Ready to run. Until then its options can be changed, and other text supplied.
Build *build_new(const Workshop *workshop, const Recipe *recipe);
void build_supply(Build *build, const char *path, const char *text, size_t length);
void build_run(const Workshop *workshop, Build *build);
// Does nothing to NULL.
void build_free(Build *build);

// Each gives NULL if the build did not read it, or is NULL itself.
const BuiltFile *build_file_at(const Build *build, const char *path);
const BuiltFile *build_file_of(const Build *build, const Source *source);

bool build_has_read(const Build *build, const char *path);

// Whether the assembler came to the end of the source, perhaps with errors.
bool build_is_complete(const Build *build);
// The statement that holds `offset`, or else the last before it; or NULL.
const Stmt *build_statement_at(const BuiltFile *file, uint32_t offset);
