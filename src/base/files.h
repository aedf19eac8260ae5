// The host's files and paths. A build reads its inputs through inputs.h, which is built on this.
#pragma once

#include <stdio.h>

#include "base/buffer.h"

// Each appends all that there is to read. Returns NULL, or the reason that it could not.
const char *file_read(const char *path, Buffer *contents);
const char *file_read_stream(FILE *stream, Buffer *contents);

bool file_is_folder(const char *path);

// A key that is equal for all the names of one file, hard links included.
const char *file_identity(Arena *arena, const char *path);

// The open descriptor that `path` stands for, such as 1 for /dev/stdout or /dev/fd/1; or -1.
int file_descriptor(Arena *arena, const char *path);

// An absolute path with symbolic links followed, even one whose target does not exist yet.
const char *path_canonical(Arena *arena, const char *path);

// For canonical paths. On Windows, case is ignored.
bool path_equal(const char *left, const char *right);

// From the working directory, with the host's own slashes. Links keep the names they were given.
const char *path_relative(Arena *arena, const char *path);
const char *path_with_slashes(Arena *arena, const char *path);

// `name` in `folder` ("" for the working directory), unless it is absolute.
const char *path_join(Arena *arena, const char *folder, const char *name);

// The length of the folder part, with its final slash.
size_t path_folder_length(const char *path);

// Whether it can only be a folder, as "out/" and "out/.." can.
bool path_names_folder(const char *path);

typedef struct PathMatch {
    const char *path;  // NULL if there is none
    const char *rival; // a second match, which makes the first ambiguous
} PathMatch;

// Looks for `name` in `folder` ("" for the working directory), as spelt or else in any case.
PathMatch path_find(Arena *arena, const char *folder, const char *name);

// Where to write `name`: folders that exist in another case are used, not doubled.
const char *path_for_output(Arena *arena, const char *name);
