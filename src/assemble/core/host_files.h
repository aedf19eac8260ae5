// Finding and reading host files. Each file is read once.
#pragma once

#include "assemble/core/assembler.h"
#include "base/embedded.h"

typedef struct File {
    const char *path;
    Buffer bytes;
    Source *source; // these two only once it has been included
    const Program *program;
    bool is_embedded, is_library, is_text, included;
    UT_hash_handle hh;
} File;

// Reports a file that cannot be found or read, and then returns NULL.
File *files_open(Assembler *a, const char *name, const Expr *where);
// The built-in library file of this name, or NULL.
const EmbeddedFile *files_in_library(Assembler *a, const char *name);

void files_start_pass(Assembler *a);
void files_forget_parses(Assembler *a);
void files_list_inputs(Assembler *a);

// Makes a host file the contents of `save`. False if it cannot be read.
bool files_fill_save(Assembler *a, const char *name, const Expr *where, Save *save);
// Adds the .inf that lies beside the host file of `save`. False if it cannot be read.
bool files_fill_inf(Assembler *a, const Expr *where, Save *save);
