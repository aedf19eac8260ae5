// How a program is built: a command line, and the folder that it is run in.
#pragma once

#include "base/files.h"
#include "base/vector.h"

typedef struct Recipe {
    const char *folder;
    VECTOR(const char *) arguments;
    const char *project_file; // or NULL, if the recipe is a guess
    uint32_t line;            // of that file, from 0
} Recipe;

typedef VECTOR(Recipe) Recipes;

// Those of the nearest beamlock.project in `folder` or above it, which has one on each line.
Recipes recipes_from_project_file(Arena *arena, const char *folder);
bool recipes_is_project_file(const char *path);
// For a main source whose flags are not known. Builds are often run from a folder further up, so
// its files are also looked for in each folder as far as `top`.
Recipe recipe_guess(Arena *arena, const char *path, const char *top);

Recipe recipe_copy(Arena *arena, const Recipe *recipe);
bool recipe_equal(const Recipe *left, const Recipe *right);
