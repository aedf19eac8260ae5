// One side of an Acorn DFS disc image, which stops after its last file.
#pragma once

#include "base/diagnostics.h"

enum { DFS_SECTOR_SIZE = 256, DFS_NAME_LENGTH = 7, DFS_TITLE_LENGTH = 12, DFS_BOOT_EXEC = 3 };

typedef struct DfsFile {
    const char *name; // "NAME" or "D.NAME"
    const void *bytes;
    size_t length;
    uint32_t load, exec; // the catalogue keeps 18 bits of each
    Site site;
} DfsFile;

// Starts an empty disc in an empty buffer. The title must fit.
void dfs_format(Buffer *image, const char *title, unsigned boot_option, unsigned cycle);

// Makes an existing image ready to be added to. Returns NULL, or what is wrong with it.
const char *dfs_adopt(Buffer *image);

// Appends a file, or reports at its site why it cannot.
void dfs_add(Buffer *image, const DfsFile *file, Diagnostics *diagnostics);
size_t dfs_file_count(const Buffer *image);
// Its totals, and a line for each file.
void dfs_describe(const Buffer *image, Buffer *out);
