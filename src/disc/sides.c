#include "disc/sides.h"

#include <string.h>

#include "base/text.h"
#include "disc/dfs.h"
#include "disc/dfs_template.h"

enum { TRACK_SIZE = 10 * DFS_SECTOR_SIZE };

bool sides_is_double(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && text_same_word(extension, ".dsd");
}

// A side that has never been formatted holds one byte throughout, or is left off the file.
static bool is_unformatted(const Buffer *image) {
    return image->length < 2 || !memcmp(image->data, image->data + 1, image->length - 1);
}

void sides_format_second(Sides *sides, const char *title) {
    bool is_small = catalogue_read(&sides->images[0]).size <= DFS_40_TRACKS;
    sides->images[1].length = 0;
    dfs_format(&sides->images[1],
               (DfsFormat){.title = title, .sectors = is_small ? DFS_40_TRACKS : DFS_80_TRACKS});
}

static const char *adopt_single(Buffer *image) {
    bool is_interleaved = dfs_seems_interleaved(image);
    const char *problem = dfs_adopt(image);
    if (!problem && is_interleaved)
        return "it seems to have two sides; if it is single density, end its name in .dsd";
    return problem;
}

const char *sides_adopt(Sides *sides, Buffer file, bool is_double) {
    Buffer *images = sides->images;
    *sides = (Sides){{file, {.arena = file.arena}}, 1U + is_double};
    if (!is_double)
        return adopt_single(&images[0]);
    images[0] = images[1];
    for (size_t at = 0; at < file.length; at += TRACK_SIZE)
        buffer_add(&images[at / TRACK_SIZE % 2], file.data + at, MIN(file.length - at, TRACK_SIZE));
    for (unsigned side = 0; side < 2; side++) {
        if (side && is_unformatted(&images[side]))
            sides_format_second(sides, NULL);
        const char *problem = dfs_adopt(&images[side]);
        if (problem)
            return arena_printf(file.arena, "in drive %u, %s", side * 2, problem);
    }
    return NULL;
}

Buffer sides_join(const Sides *sides) {
    if (sides->count == 1)
        return sides->images[0];
    Buffer file = {.arena = sides->images[0].arena};
    for (size_t at = 0; at < MAX(sides->images[0].length, sides->images[1].length);
         at += TRACK_SIZE) {
        for (const Buffer *image = sides->images; image < sides->images + 2; image++) {
            size_t length = at < image->length ? MIN(image->length - at, TRACK_SIZE) : 0;
            buffer_add(&file, length ? image->data + at : "", length);
            buffer_fill(&file, 0, TRACK_SIZE - length);
        }
    }
    return file;
}
