#include "disc/dfs.h"

#include <string.h>

#include "base/text.h"

enum { CATALOGUE_SECTORS = 2, DISC_SECTORS = 800, MOST_FILES = 31 };
enum { ENTRY_SIZE = 8, LOCKED = 0x80 };

// The catalogue's two sectors. Entries are in falling order of place on the disc.
typedef struct Catalogue {
    char title_start[8];
    struct CatalogueName {
        char name[DFS_NAME_LENGTH];
        char directory;
    } names[MOST_FILES];
    char title_end[4];
    uint8_t cycle, entry_bytes, option_and_size_high, size_low;
    struct CatalogueDetails {
        uint8_t load[2], exec[2], length[2];
        uint8_t high_bits; // two each of exec, length, load and sector, from bit 7 down
        uint8_t sector;
    } details[MOST_FILES];
} Catalogue;

_Static_assert(sizeof(Catalogue) == (size_t)CATALOGUE_SECTORS * DFS_SECTOR_SIZE, "no padding");

static size_t file_count(const Catalogue *catalogue) {
    return catalogue->entry_bytes / ENTRY_SIZE;
}

static size_t sectors_for(size_t bytes) {
    return (bytes + DFS_SECTOR_SIZE - 1) / DFS_SECTOR_SIZE;
}

static size_t start_sector(const struct CatalogueDetails *file) {
    return (size_t)(file->high_bits & 3) << 8 | file->sector;
}

static size_t file_length(const struct CatalogueDetails *file) {
    return (size_t)(file->high_bits >> 4 & 3) << 16 | (size_t)file->length[1] << 8 |
           file->length[0];
}

static size_t end_sector(const struct CatalogueDetails *file) {
    return start_sector(file) + sectors_for(file_length(file));
}

static const char *shown_name(Arena *arena, const struct CatalogueName *entry) {
    size_t length = DFS_NAME_LENGTH;
    while (length && entry->name[length - 1] == ' ')
        length--;
    Buffer name = {.arena = arena};
    buffer_printf(&name, "%c.", MAX(entry->directory & ~LOCKED & 0xFF, ' '));
    source_add_display_text(&name, entry->name, length);
    return buffer_text(&name);
}

void dfs_format(Buffer *image, const char *title, unsigned boot_option, unsigned cycle) {
    Catalogue catalogue = {
        .cycle = (uint8_t)cycle,
        .option_and_size_high = (uint8_t)((boot_option & 3) << 4 | DISC_SECTORS >> 8),
        .size_low = DISC_SECTORS & 0xFF,
    };
    size_t length = strlen(title), split = MIN(length, sizeof catalogue.title_start);
    memcpy(catalogue.title_start, title, split);
    memcpy(catalogue.title_end, title + split, length - split);
    buffer_add(image, &catalogue, sizeof catalogue);
}

const char *dfs_adopt(Buffer *image) {
    Arena *arena = image->arena;
    if (image->length < sizeof(Catalogue))
        return arena_printf(arena, "it has %zu byte%s, and a catalogue alone takes %zu",
                            image->length, plural((long long)image->length), sizeof(Catalogue));
    const Catalogue *catalogue = (const Catalogue *)image->data;
    if (catalogue->entry_bytes % ENTRY_SIZE)
        return arena_printf(arena, "its file count (byte &105) is &%02X, not a multiple of %d",
                            catalogue->entry_bytes, ENTRY_SIZE);
    // Every entry counts, so that nothing is overwritten when a tool has left them out of order.
    size_t used = CATALOGUE_SECTORS;
    for (size_t i = 0; i < file_count(catalogue); i++) {
        const struct CatalogueDetails *file = &catalogue->details[i];
        const char *name = shown_name(arena, &catalogue->names[i]);
        size_t length = file_length(file), end = start_sector(file) * DFS_SECTOR_SIZE + length;
        if (length && start_sector(file) < CATALOGUE_SECTORS)
            return arena_printf(arena, "its file '%s' starts inside the catalogue", name);
        if (end > image->length)
            return arena_printf(arena,
                                "it is cut short at %zu bytes, and its file '%s' ends at %zu",
                                image->length, name, end);
        used = MAX(used, end_sector(file));
    }
    image->length = MIN(image->length, used * DFS_SECTOR_SIZE);
    buffer_fill(image, 0, used * DFS_SECTOR_SIZE - image->length);
    return NULL;
}

static bool read_name(const DfsFile *file, struct CatalogueName *entry, Diagnostics *diagnostics) {
    const char *name = file->name;
    entry->directory = '$';
    if (strlen(name) > 2 && name[1] == '.') {
        entry->directory = name[0];
        name += 2;
    }
    size_t length = strlen(name);
    if (!length) {
        diag_error(diagnostics, file->site, "a file on a disc needs a name");
        return false;
    }
    if (length > DFS_NAME_LENGTH) {
        diag_error(diagnostics, file->site,
                   "the name '%s' has %zu characters, and a DFS name holds at most %d", name,
                   length, DFS_NAME_LENGTH);
        return false;
    }
    // BeebAsm saves these, and some discs use them to decorate the catalogue.
    const char *odd = strpbrk(name, " .:\"#*");
    if (odd)
        diag_warning(diagnostics, WARN_DISC_NAME, file->site,
                     "DFS may not be able to open '%s', as its name holds '%c'", name, *odd);
    memset(entry->name, ' ', DFS_NAME_LENGTH);
    memcpy(entry->name, name, length);
    return true;
}

static bool same_name(const struct CatalogueName *a, const struct CatalogueName *b) {
    return text_upper(a->directory & ~LOCKED & 0xFF) == text_upper(b->directory & ~LOCKED & 0xFF) &&
           text_same_letters(a->name, b->name, DFS_NAME_LENGTH);
}

static bool has_room(const Buffer *image, const DfsFile *file, const struct CatalogueName *entry,
                     Diagnostics *diagnostics) {
    const Catalogue *catalogue = (const Catalogue *)image->data;
    for (size_t i = 0; i < file_count(catalogue); i++) {
        if (same_name(&catalogue->names[i], entry)) {
            diag_error(diagnostics, file->site, "cannot save '%s': the disc already has '%s'",
                       file->name, shown_name(image->arena, &catalogue->names[i]));
            return false;
        }
    }
    if (file_count(catalogue) == MOST_FILES) {
        diag_error(diagnostics, file->site,
                   "'%s' would be file %d, and a DFS disc holds at most %d", file->name,
                   MOST_FILES + 1, MOST_FILES);
        return false;
    }
    size_t used = image->length / DFS_SECTOR_SIZE, needed = sectors_for(file->length);
    if (used + needed > DISC_SECTORS) {
        diag_error(diagnostics, file->site,
                   "the disc is full: '%s' needs %zu sector%s (%zu bytes), with %zu of %d free",
                   file->name, needed, plural((long long)needed), file->length,
                   DISC_SECTORS - MIN(used, DISC_SECTORS), DISC_SECTORS);
        return false;
    }
    return true;
}

void dfs_add(Buffer *image, const DfsFile *file, Diagnostics *diagnostics) {
    struct CatalogueName entry;
    if (!read_name(file, &entry, diagnostics) || !has_room(image, file, &entry, diagnostics))
        return;
    Catalogue *catalogue = (Catalogue *)image->data;
    size_t sector = image->length / DFS_SECTOR_SIZE;
    memmove(&catalogue->names[1], &catalogue->names[0], catalogue->entry_bytes);
    memmove(&catalogue->details[1], &catalogue->details[0], catalogue->entry_bytes);
    catalogue->entry_bytes += ENTRY_SIZE;
    catalogue->names[0] = entry;
    catalogue->details[0] = (struct CatalogueDetails){
        .load = {(uint8_t)file->load, (uint8_t)(file->load >> 8)},
        .exec = {(uint8_t)file->exec, (uint8_t)(file->exec >> 8)},
        .length = {(uint8_t)file->length, (uint8_t)(file->length >> 8)},
        .high_bits = (uint8_t)((file->exec >> 16 & 3) << 6 | (file->length >> 16) << 4 |
                               (file->load >> 16 & 3) << 2 | sector >> 8),
        .sector = (uint8_t)sector,
    };
    buffer_add(image, file->bytes, file->length);
    buffer_fill(image, 0, sectors_for(file->length) * DFS_SECTOR_SIZE - file->length);
}

size_t dfs_file_count(const Buffer *image) {
    return file_count((const Catalogue *)image->data);
}

static unsigned address_of(const uint8_t low[2], unsigned high_bits) {
    return (high_bits & 3) << 16 | (unsigned)low[1] << 8 | low[0];
}

void dfs_describe(const Buffer *image, Buffer *out) {
    const Catalogue *catalogue = (const Catalogue *)image->data;
    size_t used = image->length / DFS_SECTOR_SIZE;
    buffer_printf(out, "%zu of %d files, %zu sectors used, %zu free\n", file_count(catalogue),
                  MOST_FILES, used, DISC_SECTORS - MIN(used, DISC_SECTORS));
    for (size_t i = file_count(catalogue); i--;) {
        const struct CatalogueDetails *file = &catalogue->details[i];
        size_t sectors = sectors_for(file_length(file));
        buffer_printf(out, "  %-9s load &%05X exec &%05X %6zu bytes %3zu sector%s\n",
                      shown_name(out->arena, &catalogue->names[i]),
                      address_of(file->load, file->high_bits >> 2),
                      address_of(file->exec, file->high_bits >> 6), file_length(file), sectors,
                      plural((long long)sectors));
    }
}
