// Finding and reading host files.
#pragma once

#include "base/buffer.h"

// Appends a whole file. Returns NULL, or the reason that it could not.
const char *file_read(const char *path, Buffer *contents);

bool file_is_folder(const char *path);

// An absolute path with links resolved as far as it exists: equal for two names of one file.
const char *path_canonical(Arena *arena, const char *path);

// From the working directory if it lies below that, in the host's own spelling.
const char *path_relative(Arena *arena, const char *path);
const char *path_with_slashes(Arena *arena, const char *path);

// The length of the folder part, with its final slash.
size_t path_folder_length(const char *path);

typedef struct PathMatch {
    const char *path;  // NULL if there is none
    const char *rival; // a second match, which makes the first ambiguous
} PathMatch;

// Looks for `name` in `folder` ("" for the working directory), as spelt or else in any case.
PathMatch path_find(Arena *arena, const char *folder, const char *name);

// Where to write `name`: folders that exist in another case are used, not doubled.
const char *path_for_output(Arena *arena, const char *name);
