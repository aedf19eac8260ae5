// One side of a DFS disc image, which stops after the last sector that holds anything.
#pragma once

#include "base/diagnostics.h"
#include "disc/dfs_catalogue.h"

enum { DFS_TITLE_LENGTH = 12, DFS_BOOT_EXEC = 3 };

typedef struct DfsFile {
    const char *name; // "NAME" or "D.NAME"
    const void *bytes;
    size_t length;
    uint32_t load, exec; // the catalogue keeps 18 bits of each
    Site site;
    bool is_locked;
} DfsFile;

typedef struct DfsFormat {
    const char *title; // which must fit; or NULL
    unsigned boot_option, cycle, sectors;
} DfsFormat;

// Starts an empty disc in an empty buffer.
void dfs_format(Buffer *image, DfsFormat format);

// Puts a file after the last, or reports at its site why it cannot.
void dfs_add(Buffer *image, const DfsFile *file, Diagnostics *diagnostics);

bool dfs_has_file(const Buffer *image, const char *name);
// Its totals, and a line for each file.
void dfs_describe(const Buffer *image, Buffer *out);
