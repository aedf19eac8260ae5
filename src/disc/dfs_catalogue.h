// The catalogue of a DFS disc, as its bytes lie in sectors 0 and 1. Watford DFS can have a second
// in sectors 2 and 3, which lists the files that follow those of the first.
#pragma once

#include "base/source.h"

enum { DFS_SECTOR_SIZE = 256, DFS_NAME_LENGTH = 7 };
enum { DFS_40_TRACKS = 400, DFS_80_TRACKS = 800 }; // in sectors
enum { CATALOGUE_SECTORS = 2, CATALOGUE_FILES = 31, CATALOGUE_ENTRY_SIZE = 8, LOCKED = 0x80 };

// Entries are in falling order of place on the disc.
typedef struct Catalogue {
    char title_start[8];
    struct CatalogueName {
        char name[DFS_NAME_LENGTH];
        char directory; // with LOCKED
    } names[CATALOGUE_FILES];
    char title_end[4];
    uint8_t cycle, entry_bytes, option_and_size_high, size_low;
    struct CatalogueDetails {
        uint8_t load[2], exec[2], length[2];
        uint8_t high_bits; // two each of exec, length, load and sector, from bit 7 down
        uint8_t sector;
    } details[CATALOGUE_FILES];
} Catalogue;

_Static_assert(sizeof(Catalogue) == (size_t)CATALOGUE_SECTORS * DFS_SECTOR_SIZE, "no padding");

typedef struct ListedFile {
    const struct CatalogueName *name;
    uint32_t load, exec;
    size_t length;
    size_t start, end; // in sectors
} ListedFile;

// What the catalogues of one side say.
typedef struct Contents {
    ListedFile files[2 * CATALOGUE_FILES]; // the last on the disc comes first
    size_t count;
    size_t catalogues; // 1, or 2 on a Watford disc
    size_t used;       // the sectors up to the end of the last file
    size_t size;       // the sectors that the disc has
} Contents;

// `image` must hold at least one catalogue. The result points into it.
Contents catalogue_read(const Buffer *image);
bool catalogue_lists_sector(const Contents *contents, size_t sector);

// For example "$.Game".
const char *catalogue_shown_name(Arena *arena, const struct CatalogueName *entry);

static inline size_t catalogue_file_count(const Catalogue *catalogue) {
    return catalogue->entry_bytes / CATALOGUE_ENTRY_SIZE;
}

// In sectors. Many tools leave it 0.
static inline size_t catalogue_stated_size(const Catalogue *catalogue) {
    return (size_t)(catalogue->option_and_size_high & 3) << 8 | catalogue->size_low;
}

static inline size_t sectors_for(size_t bytes) {
    return (bytes + DFS_SECTOR_SIZE - 1) / DFS_SECTOR_SIZE;
}

// How many sectors from `start` up to `end` hold more than one byte repeated, which is what
// formatting leaves.
size_t sectors_with_data(const Buffer *image, size_t start, size_t end);
