// Replacements in the sources of a build, for making another build with them.
#pragma once

#include "lsp/build.h"

typedef struct Edit {
    const BuiltFile *file;
    Extent old;
    const char *text;
} Edit;

typedef VECTOR(Edit) Edits;

// By file, and then by place. An edit that repeats another is dropped.
void edits_sort(Edits *edits);
// Supplies to `build` the text of `from` with these edits, which must be sorted and not overlap.
void edits_supply(Edits edits, const Build *from, Build *build);
