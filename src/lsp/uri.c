#include "lsp/uri.h"

#include <stdlib.h>
#include <string.h>
#ifdef _WIN32
#include <windows.h>
#endif

#include "base/files.h"
#include "base/text.h"

#ifdef _WIN32
// URIs are in UTF-8, and the C library's paths are in the system's code page.
static const char *recode(Arena *arena, const char *text, UINT from, UINT to) {
    int count = MultiByteToWideChar(from, 0, text, -1, NULL, 0);
    wchar_t *wide = NEW_ARRAY(arena, wchar_t, (size_t)count + 1);
    MultiByteToWideChar(from, 0, text, -1, wide, count);
    char *recoded = arena_alloc(arena, (size_t)count * 4 + 1);
    WideCharToMultiByte(to, 0, wide, -1, recoded, count * 4, NULL, NULL);
    return recoded;
}

// /c:/games is c:/games, and /server/share has come from file://server/share.
static const char *to_host(Arena *arena, const char *path, bool has_server) {
    bool has_drive = path[0] == '/' && path[1] && path[2] == ':';
    return recode(arena, has_server ? arena_printf(arena, "//%s", path) : path + has_drive, CP_UTF8,
                  CP_ACP);
}

static const char *from_host(Arena *arena, const char *path) {
    return recode(arena, path[0] == '/' ? path + 2 : arena_printf(arena, "/%s", path), CP_ACP,
                  CP_UTF8);
}
#else
static const char *to_host(Arena *arena, const char *path, bool has_server) {
    (void)arena;
    return has_server ? NULL : path;
}

static const char *from_host(Arena *arena, const char *path) {
    (void)arena;
    return path;
}
#endif

enum { LONGEST_URI = 8192 };

static const char *unescape(Arena *arena, const char *text) {
    Buffer out = {.arena = arena};
    for (; *text; text++) {
        if (*text == '%' && strspn(text + 1, "0123456789abcdefABCDEF") >= 2) {
            buffer_add_byte(&out, (int)strtol((char[]){text[1], text[2], '\0'}, NULL, 16));
            text += 2;
        } else {
            buffer_add_byte(&out, *text);
        }
    }
    return buffer_text(&out);
}

const char *uri_to_path(Arena *arena, const char *uri) {
    if (!text_same_letters(uri, "file:/", strlen("file:/")) || strlen(uri) > LONGEST_URI)
        return NULL;
    const char *rest = uri + strlen("file:");
    if (!strncmp(rest, "//localhost/", strlen("//localhost/")))
        rest += strlen("//localhost");
    else if (rest[1] == '/')
        rest += 2;
    const char *path = to_host(arena, unescape(arena, rest), *rest != '/');
    return path ? path_in_full(arena, path) : NULL;
}

const char *uri_from_path(Arena *arena, const char *path) {
    Buffer out = {.arena = arena};
    buffer_add_text(&out, "file://");
    for (const char *at = from_host(arena, path); *at; at++) {
        if (text_is_word(*at) || strchr("/.-~:", *at))
            buffer_add_byte(&out, *at);
        else
            buffer_printf(&out, "%%%02X", (uint8_t)*at);
    }
    return out.data;
}

const char *path_in_full(Arena *arena, const char *path) {
    return path_with_slashes(arena, path_canonical(arena, path));
}

const char *path_folder(Arena *arena, const char *path) {
    return arena_copy(arena, path, path_folder_length(path));
}

const char *path_parent(Arena *arena, const char *folder) {
    size_t length = strlen(folder);
    const char *parent = path_folder(arena, arena_copy(arena, folder, length ? length - 1 : 0));
    return *parent ? parent : NULL;
}
