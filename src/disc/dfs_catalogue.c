#include "disc/dfs_catalogue.h"

#include <string.h>

static uint32_t eighteen_bits(const uint8_t low[2], unsigned high_bits) {
    return (high_bits & 3) << 16 | (unsigned)low[1] << 8 | low[0];
}

static void add_files(Contents *contents, const Catalogue *catalogue) {
    for (size_t i = 0; i < catalogue_file_count(catalogue); i++) {
        const struct CatalogueDetails *details = &catalogue->details[i];
        ListedFile file = {.name = &catalogue->names[i],
                           .load = eighteen_bits(details->load, details->high_bits >> 2),
                           .exec = eighteen_bits(details->exec, details->high_bits >> 6),
                           .length = eighteen_bits(details->length, details->high_bits >> 4),
                           .start = (size_t)(details->high_bits & 3) << 8 | details->sector};
        file.end = file.start + sectors_for(file.length);
        // Every entry counts, as a tool may have left them out of order.
        contents->used = MAX(contents->used, file.end);
        contents->files[contents->count++] = file;
    }
}

// A file, present or deleted, may happen to start with Watford's mark.
static bool has_second_catalogue(const Buffer *image, const Contents *first) {
    if (image->length < 2 * sizeof(Catalogue) || catalogue_lists_sector(first, 2) ||
        catalogue_lists_sector(first, 3))
        return false;
    const Catalogue *second = (const Catalogue *)image->data + 1;
    return !memcmp(second->title_start, "\xAA\xAA\xAA\xAA\xAA\xAA\xAA\xAA", 8) &&
           second->entry_bytes % CATALOGUE_ENTRY_SIZE == 0;
}

Contents catalogue_read(const Buffer *image) {
    const Catalogue *first = (const Catalogue *)image->data;
    size_t size = catalogue_stated_size(first) ? catalogue_stated_size(first) : DFS_80_TRACKS;
    Contents contents = {.catalogues = 1, .used = CATALOGUE_SECTORS, .size = size};
    add_files(&contents, first);
    if (has_second_catalogue(image, &contents)) {
        contents = (Contents){.catalogues = 2, .used = (size_t)2 * CATALOGUE_SECTORS, .size = size};
        add_files(&contents, first + 1);
        add_files(&contents, first);
    }
    return contents;
}

bool catalogue_lists_sector(const Contents *contents, size_t sector) {
    for (size_t i = 0; i < contents->count; i++)
        if (contents->files[i].start <= sector && sector < contents->files[i].end)
            return true;
    return false;
}

const char *catalogue_shown_name(Arena *arena, const struct CatalogueName *entry) {
    size_t length = DFS_NAME_LENGTH;
    while (length && entry->name[length - 1] == ' ')
        length--;
    Buffer name = {.arena = arena};
    buffer_printf(&name, "%c.", MAX(entry->directory & ~LOCKED & 0xFF, ' '));
    source_add_display_text(&name, entry->name, length);
    return buffer_text(&name);
}

size_t sectors_with_data(const Buffer *image, size_t start, size_t end) {
    size_t count = 0;
    for (size_t sector = start; sector < MIN(end, sectors_for(image->length)); sector++) {
        const char *bytes = image->data + sector * DFS_SECTOR_SIZE;
        size_t length = MIN(image->length - sector * DFS_SECTOR_SIZE, DFS_SECTOR_SIZE);
        count += memcmp(bytes, bytes + 1, length - 1) != 0;
    }
    return count;
}
