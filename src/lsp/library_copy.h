// The library is inside the program, and an editor can only open files. So a copy is kept in the
// user's cache, in a folder that is named after its contents.
#pragma once

#include "lsp/build.h"

// With a final slash. Nothing is written yet.
const char *library_copy_folder(Arena *arena);
// Makes sure that the file is on the disc, if it is one of the library's.
void library_copy_write(Arena *arena, const BuiltFile *file);
