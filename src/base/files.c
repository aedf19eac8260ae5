#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"

enum { LARGEST_FILE = 32 << 20, READ_SIZE = 65536 };

bool file_is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

static bool exists(const char *path) {
    struct stat status;
    return !stat(path, &status);
}

const char *file_read(const char *path, Buffer *contents) {
    struct stat status;
    if (stat(path, &status))
        return strerror(errno);
    if (S_ISDIR(status.st_mode))
        return "it is a folder";
    FILE *file = fopen(path, "rb");
    if (!file)
        return strerror(errno);
    size_t wanted = status.st_size > 0 && status.st_size < LARGEST_FILE ? (size_t)status.st_size + 1
                                                                        : READ_SIZE;
    for (size_t got = wanted; got == wanted && contents->length <= LARGEST_FILE;) {
        got = fread(buffer_extend(contents, wanted), 1, wanted, file);
        contents->length -= wanted - got;
    }
    buffer_extend(contents, 0);
    const char *problem = ferror(file) ? strerror(errno) : NULL;
    fclose(file);
    return contents->length > LARGEST_FILE ? "it is over the limit of 32 MB" : problem;
}

const char *path_with_slashes(Arena *arena, const char *path) {
    char *copy = arena_copy(arena, path, strlen(path));
    for (char *slash = strchr(copy, '\\'); slash; slash = strchr(slash, '\\'))
        *slash = '/';
    return copy;
}

size_t path_folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

const char *path_canonical(Arena *arena, const char *path) {
#ifdef _WIN32
    char *resolved = _fullpath(NULL, *path ? path : ".", 0);
#else
    char *resolved = realpath(*path ? path : ".", NULL);
#endif
    if (resolved) {
        const char *copy = arena_copy(arena, resolved, strlen(resolved));
        free(resolved);
        return copy;
    }
    size_t folder = path_folder_length(path);
    if (!*path || folder == 1)
        return path;
    const char *parent = path_canonical(arena, arena_copy(arena, path, folder ? folder - 1 : 0));
    const char *name = path + folder;
    if (!*name || !strcmp(name, "."))
        return parent;
    if (!strcmp(name, "..") && path_folder_length(parent) > 1)
        return path_canonical(arena, arena_copy(arena, parent, path_folder_length(parent) - 1));
    return arena_printf(arena, "%s/%s", parent, name);
}

const char *path_relative(Arena *arena, const char *path) {
    const char *whole = path_canonical(arena, path), *here = path_canonical(arena, "");
    size_t length = strlen(here);
    bool is_below =
        !strncmp(whole, here, length) && (whole[length] == '/' || whole[length] == '\\');
    return is_below ? whole + length + 1 : path;
}

// `found` is a folder that exists, with its final slash; `rest` is still to be matched.
static void match_rest(Arena *arena, const char *found, const char *rest, PathMatch *match) {
    const char *whole = arena_printf(arena, "%s%s", found, rest);
    if (exists(whole)) {
        *(match->path ? &match->rival : &match->path) = whole;
        return;
    }
    size_t length = strcspn(rest, "/");
    const char *part = arena_copy(arena, rest, length);
    const char *slash = rest[length] ? "/" : "";
    rest += length + strlen(slash);
    if (!length && *slash) {
        match_rest(arena, arena_printf(arena, "%s/", found), rest, match);
        return;
    }
    DIR *folder = opendir(*found ? found : ".");
    if (!folder)
        return;
    for (const struct dirent *entry = readdir(folder); entry; entry = readdir(folder))
        if (!match->rival && text_same_word(entry->d_name, part))
            match_rest(arena, arena_printf(arena, "%s%s%s", found, entry->d_name, slash), rest,
                       match);
    closedir(folder);
}

PathMatch path_find(Arena *arena, const char *folder, const char *name) {
    PathMatch match = {0};
    name = path_with_slashes(arena, name);
    if (name[0] == '/' || (name[0] && name[1] == ':'))
        folder = "";
    if (path_folder_length(folder) != strlen(folder))
        folder = arena_printf(arena, "%s/", folder);
    if (*name)
        match_rest(arena, folder, name, &match);
    if (match.rival && strcmp(match.rival, match.path) < 0)
        match = (PathMatch){match.rival, match.path};
    return match;
}

const char *path_for_output(Arena *arena, const char *name) {
    name = path_with_slashes(arena, name);
    for (size_t length = path_folder_length(name); length > 1; length--) {
        if (name[length - 1] != '/')
            continue;
        PathMatch folder = path_find(arena, "", arena_copy(arena, name, length - 1));
        if (folder.path && !folder.rival)
            return arena_printf(arena, "%s/%s", folder.path, name + length);
    }
    return name;
}
