#include "base/files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/text.h"
#include "base/vector.h"

enum { LARGEST_FILE = 32 << 20, READ_SIZE = 65536, MOST_LINKS = 40, LONGEST_LINK = 4096 };

bool file_is_folder(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

static bool exists(const char *path) {
    struct stat status;
    return !stat(path, &status);
}

static const char *read_in_steps(FILE *stream, size_t step, Buffer *contents) {
    for (size_t got = step; got == step && contents->length <= LARGEST_FILE;) {
        got = fread(buffer_extend(contents, step), 1, step, stream);
        contents->length -= step - got;
    }
    buffer_extend(contents, 0);
    if (contents->length > LARGEST_FILE)
        return "it is over the limit of 32 MB";
    return ferror(stream) ? strerror(errno) : NULL;
}

const char *file_read_stream(FILE *stream, Buffer *contents) {
    return read_in_steps(stream, READ_SIZE, contents);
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
    bool has_size = status.st_size > 0 && status.st_size < LARGEST_FILE;
    const char *problem =
        read_in_steps(file, has_size ? (size_t)status.st_size + 1 : READ_SIZE, contents);
    fclose(file);
    return problem;
}

const char *file_identity(Arena *arena, const char *path) {
    const char *canonical = path_canonical(arena, path);
    struct stat status;
    // Windows numbers no files.
    if (stat(canonical, &status) || !status.st_ino)
        return canonical;
    return arena_printf(arena, "%llu:%llu", (unsigned long long)status.st_dev,
                        (unsigned long long)status.st_ino);
}

static bool same_file(Arena *arena, const char *a, const char *b) {
    return !strcmp(path_canonical(arena, a), path_canonical(arena, b));
}

static const char *folder_of(Arena *arena, const char *path) {
    return arena_copy(arena, path, path_folder_length(path));
}

// Where a symbolic link points, or NULL if `path` is not one.
static const char *link_target(Arena *arena, const char *path) {
#ifdef _WIN32
    (void)arena, (void)path;
    return NULL;
#else
    char target[LONGEST_LINK];
    ssize_t length = readlink(path, target, sizeof target);
    if (length <= 0)
        return NULL;
    return arena_printf(arena, "%s%.*s", *target == '/' ? "" : folder_of(arena, path), (int)length,
                        target);
#endif
}

int file_descriptor(Arena *arena, const char *path) {
    for (int links = 0; path && links < MOST_LINKS; links++, path = link_target(arena, path)) {
        const char *name = path + path_folder_length(path);
        char *end = NULL;
        long number = strtol(name, &end, 10);
        if (text_is_digit(*name) && !*end && number <= INT32_MAX &&
            same_file(arena, folder_of(arena, path), "/dev/fd"))
            return (int)number;
    }
    return -1;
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

bool path_names_folder(const char *path) {
    const char *name = path + path_folder_length(path);
    return !*name || !strcmp(name, ".") || !strcmp(name, "..");
}

static bool is_absolute(const char *path) {
    return path[0] == '/' || (path[0] && path[1] == ':');
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
    name = path_with_slashes(arena, name);
    if (is_absolute(name))
        return name;
    return arena_printf(arena, "%s%s%s", folder, folder[path_folder_length(folder)] ? "/" : "",
                        name);
}

// `links_left` ends a circle of links.
static const char *resolve(Arena *arena, const char *path, int *links_left) {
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
    const char *target = link_target(arena, path);
    if (target && --*links_left > 0)
        return resolve(arena, target, links_left);
    size_t folder = path_folder_length(path);
    if (!*path || folder == 1)
        return path;
    const char *parent =
        resolve(arena, arena_copy(arena, path, folder ? folder - 1 : 0), links_left);
    const char *name = path + folder;
    if (!*name || !strcmp(name, "."))
        return parent;
    if (!strcmp(name, "..") && path_folder_length(parent) > 1)
        return resolve(arena, arena_copy(arena, parent, path_folder_length(parent) - 1),
                       links_left);
    return arena_printf(arena, "%s/%s", parent, name);
}

const char *path_canonical(Arena *arena, const char *path) {
    int links_left = MOST_LINKS;
    return resolve(arena, path, &links_left);
}

bool path_equal(const char *left, const char *right) {
#ifdef _WIN32
    return text_same_word(left, right);
#else
    return !strcmp(left, right);
#endif
}

// Takes "." and "folder/.." out of an absolute path, by its spelling alone.
static const char *without_dots(Arena *arena, const char *path) {
    size_t root = strcspn(path, "/");
    Buffer out = {.arena = arena};
    buffer_add(&out, path, root);
    for (const char *slash = path + root; *slash;) {
        size_t length = 1 + strcspn(slash + 1, "/");
        if (length == 3 && !memcmp(slash, "/..", 3))
            out.length = MAX(path_folder_length(buffer_text(&out)), root + 1) - 1;
        else if (length > 2 || (length == 2 && slash[1] != '.'))
            buffer_add(&out, slash, length);
        buffer_extend(&out, 0);
        slash += length;
    }
    return buffer_text(&out);
}

// What is left of `whole` after its shortest start that is a name of `folder`, or NULL.
static const char *part_below(Arena *arena, const char *whole, const char *folder) {
    for (const char *slash = strchr(whole, '/'); slash; slash = strchr(slash + 1, '/'))
        if (same_file(arena, arena_copy(arena, whole, (size_t)(slash - whole) + 1), folder))
            return slash + 1;
    return NULL;
}

const char *path_relative(Arena *arena, const char *path) {
    const char *here = path_with_slashes(arena, path_canonical(arena, ""));
    const char *whole = without_dots(arena, path_join(arena, here, path));
    if (!same_file(arena, whole, path)) // ".." came after a link
        whole = path_with_slashes(arena, path_canonical(arena, path));
    Buffer out = {.arena = arena};
    const char *rest = part_below(arena, whole, "");
    for (const char *up = strchr(here, '/'); up && !rest; up = strchr(up + 1, '/')) {
        buffer_add_text(&out, "../");
        rest = part_below(arena, whole, out.data);
    }
    if (!rest) // on another drive
        return path;
    buffer_add_text(&out, rest);
#ifdef _WIN32
    for (char *slash = strchr(out.data, '/'); slash; slash = strchr(slash, '/'))
        *slash = '\\';
#endif
    return buffer_text(&out);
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
    if (*name)
        match_rest(arena, is_absolute(name) ? "" : path_join(arena, folder, ""), name, &match);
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
