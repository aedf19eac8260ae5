#include "lsp/library_copy.h"

#include <stdlib.h>

#include "base/embedded.h"
#include "base/outputs.h"
#include "lsp/uri.h"

static const char *cache_folder(Arena *arena) {
    static const struct {
        const char *variable, *below;
    } places[] = {{"XDG_CACHE_HOME", ""}, {"LOCALAPPDATA", ""}, {"HOME", "/.cache"}, {"TEMP", ""}};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        const char *folder = getenv(places[i].variable);
        if (folder && *folder)
            return arena_printf(arena, "%s%s", folder, places[i].below);
    }
    return "/tmp";
}

const char *library_copy_folder(Arena *arena) {
    uint64_t hash = 0;
    for (const EmbeddedFile *file = library_files; file->path; file++)
        for (const unsigned char *at = file->text; *at; at++)
            hash = hash_mix(hash, *at);
    return arena_printf(arena, "%s/beamlock/library-%08x/",
                        path_in_full(arena, cache_folder(arena)), (unsigned)hash);
}

void library_copy_write(Arena *arena, const BuiltFile *file) {
    if (!file->is_embedded)
        return;
    const Source *source = file->indexed->source;
    Buffer there = {.arena = arena};
    if (file_read(file->path, &there) || strcmp(buffer_text(&there), source->text) != 0)
        outputs_write(&(Output){file->path, source->text, source->length, {0}}, 1,
                      &(Diagnostics){.arena = arena});
}
