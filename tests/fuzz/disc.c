// The input is tried as an .ssd template, a .dsd template and an .inf. Whatever is written must be
// read back.
#include "disc/dfs.h"
#include "disc/inf.h"
#include "disc/sides.h"
#include "harness.h"

static void try_template(const uint8_t *data, size_t size, bool is_double) {
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Buffer image = {.arena = &arena};
    buffer_add(&image, data, size);
    Sides sides = {0};
    if (!sides_adopt(&sides, image, is_double)) {
        for (unsigned side = 0; side < sides.count; side++)
            dfs_add(&sides.images[side], &(DfsFile){.name = "New", .bytes = data, .length = size},
                    &diagnostics);
        harness_require(!sides_adopt(&sides, sides_join(&sides), is_double));
    }
    arena_free(&arena);
}

static void try_inf(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Save save = {.kind = SAVE_FILE, .host_path = "a b", .inf_path = "a b.inf", .inf.arena = &arena};
    buffer_add(&save.inf, data, size);
    DfsFile file = {0};
    harness_require(inf_read(&save, &file, &diagnostics) ? file.name != NULL
                                                         : diagnostics.errors > 0);
    arena_free(&arena);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_template(data, size, false);
    try_template(data, size, true);
    try_inf(data, size);
    return 0;
}
