#include "lsp/includers.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/hash.h"
#include "base/text.h"
#include "lsp/uri.h"

enum { MOST_ENTRIES = 20000, DEEPEST_FOLDER = 8, MOST_INCLUDERS = 200, LARGEST_SOURCE = 8 << 20 };

// The name in the next INCLUDE that is not in a comment, or NULL. Moves `text` past it.
static const char *next_include(const char **text, size_t *length) {
    for (const char *at = *text; *(at += strcspn(at, "iI;\\\""));) {
        if (text_upper(*at) != 'I') {
            at += 1 + strcspn(at + 1, *at == '"' ? "\"\r\n" : "\r\n");
            at += *at == '"';
        } else if (text_same_letters(at++, "INCLUDE", strlen("INCLUDE"))) {
            at += strlen("NCLUDE");
            at += strspn(at, " \t");
            if (*at != '"')
                continue;
            *length = strcspn(at + 1, "\"\r\n");
            *text = at + 1 + *length + (at[1 + *length] == '"');
            return at + 1;
        }
    }
    return NULL;
}

uint64_t includers_fingerprint(const Source *source) {
    uint64_t hash = 0;
    size_t length = 0;
    const char *text = source->text;
    for (const char *name = NULL; (name = next_include(&text, &length));)
        for (size_t i = 0; i <= length; i++)
            hash = hash_mix(hash, (uint8_t)name[i]);
    return hash;
}

static const char *without_climbing(Arena *arena, const char *name) {
    name = path_with_slashes(arena, name);
    while (!strncmp(name, "./", 2) || !strncmp(name, "../", 3))
        name = strchr(name, '/') + 1;
    return name;
}

static void read_includes(IncludeMap *map, const char *path, const char *text) {
    size_t length = 0;
    for (const char *found = NULL; (found = next_include(&text, &length));) {
        const char *name = without_climbing(map->arena, arena_copy(map->arena, found, length));
        PUSH(map->arena, map->inclusions, (Inclusion){path, name});
    }
}

bool includers_may_read(const char *path) {
    static const char *const endings[] = {".asm", ".6502", ".basm", ".beebasm", ".bbc", ".s",
                                          ".a",   ".a65",  ".inc",  ".h",       ".z80", ".src"};
    const char *ending = strrchr(path, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (text_same_word(ending, endings[i]))
            return true;
    return false;
}

static void read_file(IncludeMap *map, const char *name) {
    const char *path = path_in_full(map->arena, name);
    Arena arena = {0};
    Buffer text = {.arena = &arena};
    if (!documents_with_path(map->documents, path) && !file_read(path, &text)) {
        text_normalise(&text);
        read_includes(map, path, buffer_text(&text));
    }
    arena_free(&arena);
}

static bool has_path(PathList paths, const char *path) {
    EACH (const char *const, each, paths)
        if (path_equal(*each, path))
            return true;
    return false;
}

static void read_folder(IncludeMap *map, const char *folder, int levels) {
    DIR *entries = has_path(map->folders, folder) ? NULL : opendir(folder);
    if (!entries)
        return;
    PUSH(map->arena, map->folders, folder);
    for (const struct dirent *entry = NULL;
         map->entries_seen < MOST_ENTRIES && (entry = readdir(entries)); map->entries_seen++) {
        const char *name = entry->d_name, *path = path_join(map->arena, folder, name);
        struct stat status;
        if (name[0] == '.' || !strcmp(name, "node_modules") || stat(path, &status))
            continue;
        if (S_ISDIR(status.st_mode) && levels)
            read_folder(map, arena_printf(map->arena, "%s/", path), levels - 1);
        else if (S_ISREG(status.st_mode) && status.st_size < LARGEST_SOURCE &&
                 includers_may_read(path))
            read_file(map, path);
    }
    closedir(entries);
}

static bool ends_path(const char *name, const char *path) {
    size_t length = strlen(name), whole = strlen(path);
    return length && length <= whole && text_same_word(path + whole - length, name) &&
           (length == whole || path[whole - length - 1] == '/');
}

bool includers_may_name(Arena *arena, const char *name, const char *path) {
    return ends_path(without_climbing(arena, name), path);
}

typedef struct Includer {
    const char *path;
    size_t nearness; // how much of its folder it shares with the file
    bool is_included;
} Includer;

static int likeliest_first(const void *left, const void *right) {
    const Includer *a = left, *b = right;
    if (a->is_included != b->is_included)
        return a->is_included - b->is_included;
    return a->nearness != b->nearness ? (a->nearness < b->nearness ? 1 : -1)
                                      : strcmp(a->path, b->path);
}

static size_t shared_folder_length(const char *left, const char *right) {
    size_t shared = 0;
    for (size_t i = 0; left[i] && left[i] == right[i]; i++)
        shared = left[i] == '/' ? i : shared;
    return shared;
}

static PathList climb(const IncludeMap *map, const char *path) {
    PathList paths = {0};
    VECTOR(Includer) includers = {0};
    PUSH(map->arena, paths, path);
    for (uint32_t i = 0; i < MIN(paths.count, MOST_INCLUDERS); i++) {
        Includer includer = {paths.items[i], shared_folder_length(paths.items[i], path), false};
        EACH (const Inclusion, inclusion, map->inclusions) {
            if (!ends_path(inclusion->name, includer.path) ||
                path_equal(inclusion->includer, includer.path))
                continue;
            includer.is_included = true;
            if (!has_path(paths, inclusion->includer))
                PUSH(map->arena, paths, inclusion->includer);
        }
        if (i)
            PUSH(map->arena, includers, includer);
    }
    if (includers.count)
        qsort(includers.items, includers.count, sizeof(Includer), likeliest_first);
    paths.count = 0;
    EACH (const Includer, includer, includers)
        PUSH(map->arena, paths, includer->path);
    return paths;
}

PathList includers_find(IncludeMap *map, const char *path, const char *top, bool descends) {
    if (!map->folders.count)
        for (const Document *document = map->documents->first; document; document = document->next)
            read_includes(map, document->path, document->text->text);
    // From the nearest outwards, so that the limit on entries cuts off only what is far away.
    for (const char *folder = path_folder(map->arena, path);
         folder && strlen(folder) >= strlen(top); folder = path_parent(map->arena, folder))
        read_folder(map, folder, descends ? DEEPEST_FOLDER : 0);
    return climb(map, path);
}
