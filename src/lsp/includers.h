// Finds the files that may include a given one, by looking for INCLUDE "name" in the sources around
// it. That is only a guess, as the INCLUDE may be in a false branch or find another file of the
// same name; a build then shows which are right.
#pragma once

#include "lsp/documents.h"

typedef VECTOR(const char *) PathList;

typedef struct Inclusion {
    const char *includer, *name;
} Inclusion;

// What has been read so far. All but the first two start zeroed.
typedef struct IncludeMap {
    Arena *arena;
    const Documents *documents;
    VECTOR(Inclusion) inclusions;
    PathList folders;
    uint32_t entries_seen;
} IncludeMap;

// Each file from which a chain of INCLUDEs leads to `path`, those that nothing includes first.
// It looks in the folders from that of `path` up to `top`, and if it `descends` in theirs too.
PathList includers_find(IncludeMap *map, const char *path, const char *top, bool descends);

// Whether the file's name is that of a source, in which INCLUDEs are looked for.
bool includers_may_read(const char *path);
// Whether an INCLUDE of `name`, from some folder, would find `path`.
bool includers_may_name(Arena *arena, const char *name, const char *path);

// Changes when the names that a text includes do.
uint64_t includers_fingerprint(const Source *text);
