// The one way in which a build finds and reads its input files. A caller may supply a file's
// contents, which then stand in for whatever the host has at that path: an editor supplies text
// that is not saved yet, and the command line supplies standard input.
#pragma once

#include "base/files.h"
#include "base/vector.h"

typedef struct SuppliedFile {
    const char *path; // canonical, so that any spelling finds it
    Buffer contents;
} SuppliedFile;

// When zeroed, every file comes from the host.
typedef struct Inputs {
    VECTOR(SuppliedFile) supplied;
} Inputs;

// The file need not exist on the host. `contents` must outlast the build; its arena is used.
void inputs_supply(Inputs *inputs, const char *path, Buffer contents);
bool inputs_is_supplied(const Inputs *inputs, Arena *arena, const char *path);

// Looks for `name` in `folder` ("" for the working directory), as spelt or else in any case.
PathMatch inputs_find(const Inputs *inputs, Arena *arena, const char *folder, const char *name);

// Appends a whole file. Returns NULL, or the reason that it could not.
const char *inputs_read(const Inputs *inputs, const char *path, Buffer *contents);
