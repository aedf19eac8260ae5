#include "base/inputs.h"

// The latest that was supplied for `path`, or NULL.
static const Buffer *supplied_contents(const Inputs *inputs, Arena *arena, const char *path) {
    if (!inputs->supplied.count)
        return NULL;
    const char *canonical = path_canonical(arena, path);
    const Buffer *contents = NULL;
    EACH (const SuppliedFile, file, inputs->supplied)
        if (path_equal(file->path, canonical))
            contents = &file->contents;
    return contents;
}

void inputs_supply(Inputs *inputs, const char *path, Buffer contents) {
    SuppliedFile file = {path_canonical(contents.arena, path), contents};
    PUSH(contents.arena, inputs->supplied, file);
}

bool inputs_is_supplied(const Inputs *inputs, Arena *arena, const char *path) {
    return supplied_contents(inputs, arena, path);
}

PathMatch inputs_find(const Inputs *inputs, Arena *arena, const char *folder, const char *name) {
    const char *as_spelt = path_join(arena, folder, name);
    if (inputs_is_supplied(inputs, arena, as_spelt))
        return (PathMatch){.path = as_spelt};
    return path_find(arena, folder, name);
}

const char *inputs_read(const Inputs *inputs, const char *path, Buffer *contents) {
    const Buffer *supplied = supplied_contents(inputs, contents->arena, path);
    if (!supplied)
        return file_read(path, contents);
    buffer_add(contents, buffer_text(supplied), supplied->length);
    return NULL;
}
