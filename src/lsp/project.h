// One program that the editor has a file of, and the builds that are kept of it.
#pragma once

#include "lsp/build.h"

typedef struct Project {
    Arena arena;
    Recipe recipe;
    Build *latest;  // NULL until one has run to its end
    Build *standby; // while the latest has errors: one that is whole, but older or mended; or NULL
    Build *sketch;  // of the text as it is now, while that waits to be built; or NULL
    bool is_stale;
    bool is_sketched; // since it last changed; there is still no sketch if it has errors
    bool is_wanted;   // while the workspace chooses which to keep
    struct Project *next;
} Project;

Project *project_new(const Recipe *recipe);
void project_free(Project *project);

void project_note_change(Project *project);
// If it is stale, and slow to build. Returns whether that has found its errors and warnings.
bool project_sketch(const Workshop *workshop, Project *project);
// Builds it if it is stale. Returns false if that was cancelled.
bool project_refresh(const Workshop *workshop, Project *project);
bool project_reads(const Project *project, const char *path);

// The best build for each purpose, or NULL. `project` may be NULL.
const Build *project_figures(const Project *project);
const Build *project_problems(const Project *project);
const Build *project_names(const Project *project);
