// The protocol names files by URIs, such as file:///c%3A/games/main.asm.
#pragma once

#include "base/buffer.h"

// A canonical path with forward slashes, or NULL if it is not the URI of a file.
const char *uri_to_path(Arena *arena, const char *uri);
const char *uri_from_path(Arena *arena, const char *path);

// The form in which the server keeps every path.
const char *path_in_full(Arena *arena, const char *path);
// With its final slash.
const char *path_folder(Arena *arena, const char *path);
// The folder above one that ends in a slash, or NULL at the top.
const char *path_parent(Arena *arena, const char *folder);
