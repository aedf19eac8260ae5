#include "disc/dfs.h"

#include <string.h>

#include "base/text.h"
#include "disc/dfs_catalogue.h"

void dfs_format(Buffer *image, DfsFormat format) {
    Catalogue catalogue = {
        .cycle = (uint8_t)format.cycle,
        .option_and_size_high = (uint8_t)((format.boot_option & 3) << 4 | format.sectors >> 8),
        .size_low = (uint8_t)format.sectors,
    };
    const char *title = format.title ? format.title : "";
    size_t length = strlen(title), split = MIN(length, sizeof catalogue.title_start);
    memcpy(catalogue.title_start, title, split);
    memcpy(catalogue.title_end, title + split, length - split);
    buffer_add(image, &catalogue, sizeof catalogue);
}

static const char *without_directory(const char *name) {
    return strlen(name) > 2 && name[1] == '.' ? name + 2 : name;
}

// False if the name is too long.
static bool make_entry(const char *name, struct CatalogueName *entry) {
    const char *leaf = without_directory(name);
    size_t length = strlen(leaf);
    entry->directory = *(leaf == name ? "$" : name);
    memset(entry->name, ' ', DFS_NAME_LENGTH);
    memcpy(entry->name, leaf, MIN(length, DFS_NAME_LENGTH));
    return length <= DFS_NAME_LENGTH;
}

static bool read_name(const DfsFile *file, struct CatalogueName *entry, Diagnostics *diagnostics) {
    const char *name = without_directory(file->name);
    if (!*name) {
        diag_error(diagnostics, file->site, "a file on a disc needs a name");
        return false;
    }
    if (!make_entry(file->name, entry)) {
        diag_error(diagnostics, file->site,
                   "the name '%s' has %zu characters, and a DFS name holds at most %d", name,
                   strlen(name), DFS_NAME_LENGTH);
        return false;
    }
    // BeebAsm saves these, and some discs use them to decorate the catalogue.
    const char *odd = strpbrk(name, " .:\"#*");
    if (odd)
        diag_warning(diagnostics, WARN_DISC_NAME, file->site,
                     "DFS may not be able to open '%s', as its name holds '%c'", name, *odd);
    if (file->is_locked)
        entry->directory = (char)(entry->directory | LOCKED);
    return true;
}

static const ListedFile *find(const Contents *contents, const struct CatalogueName *entry) {
    for (const ListedFile *file = contents->files; file < contents->files + contents->count; file++)
        if (text_upper(file->name->directory & ~LOCKED & 0xFF) ==
                text_upper(entry->directory & ~LOCKED & 0xFF) &&
            text_same_letters(file->name->name, entry->name, DFS_NAME_LENGTH))
            return file;
    return NULL;
}

bool dfs_has_file(const Buffer *image, const char *name) {
    Contents contents = catalogue_read(image);
    struct CatalogueName entry;
    return make_entry(name, &entry) && find(&contents, &entry);
}

static size_t free_sectors(const Contents *contents) {
    return contents->size - MIN(contents->used, contents->size);
}

static bool has_room(const Contents *contents, const DfsFile *file,
                     const struct CatalogueName *entry, Diagnostics *diagnostics) {
    const ListedFile *same = find(contents, entry);
    size_t needed = sectors_for(file->length);
    if (same)
        diag_error(diagnostics, file->site, "cannot save '%s': the disc already has '%s'",
                   file->name, catalogue_shown_name(diagnostics->arena, same->name));
    else if (contents->count == contents->catalogues * CATALOGUE_FILES)
        diag_error(diagnostics, file->site,
                   "'%s' would be file %zu, and this disc holds at most %zu", file->name,
                   contents->count + 1, contents->count);
    else if (contents->used + needed > contents->size)
        diag_error(diagnostics, file->site,
                   "the disc is full: '%s' needs %zu sector%s (%zu bytes), with %zu of %zu free",
                   file->name, needed, plural((long long)needed), file->length,
                   free_sectors(contents), contents->size);
    else
        return true;
    return false;
}

static void insert(Catalogue *catalogue, struct CatalogueName name,
                   struct CatalogueDetails details) {
    memmove(&catalogue->names[1], &catalogue->names[0], catalogue->entry_bytes);
    memmove(&catalogue->details[1], &catalogue->details[0], catalogue->entry_bytes);
    catalogue->entry_bytes += CATALOGUE_ENTRY_SIZE;
    catalogue->names[0] = name;
    catalogue->details[0] = details;
}

// The catalogue for a file that comes after all others. Watford DFS relies on the second's files
// following the first's, so a full second one makes room by handing its earliest file back.
static Catalogue *choose_catalogue(Buffer *image, const Contents *contents) {
    Catalogue *first = (Catalogue *)image->data, *second = first + 1;
    if (contents->catalogues == 1 ||
        (!second->entry_bytes && catalogue_file_count(first) < CATALOGUE_FILES))
        return first;
    if (catalogue_file_count(second) == CATALOGUE_FILES) {
        insert(first, second->names[CATALOGUE_FILES - 1], second->details[CATALOGUE_FILES - 1]);
        second->entry_bytes -= CATALOGUE_ENTRY_SIZE;
    }
    return second;
}

static void write_sectors(Buffer *image, size_t start, const DfsFile *file,
                          Diagnostics *diagnostics) {
    size_t count = sectors_for(file->length), lost = sectors_with_data(image, start, start + count);
    if (lost)
        diag_warning(diagnostics, WARN_UNLISTED_DATA, file->site,
                     "'%s' overwrites %zu sector%s of data that the template's catalogue does not "
                     "list: a deleted file, or data that a program reads by sector",
                     file->name, lost, plural((long long)lost));
    size_t end = (start + count) * DFS_SECTOR_SIZE;
    buffer_fill(image, 0, end - MIN(end, image->length));
    memset(image->data + start * DFS_SECTOR_SIZE, 0, count * DFS_SECTOR_SIZE);
    if (file->length)
        memcpy(image->data + start * DFS_SECTOR_SIZE, file->bytes, file->length);
}

void dfs_add(Buffer *image, const DfsFile *file, Diagnostics *diagnostics) {
    Contents contents = catalogue_read(image);
    struct CatalogueName entry;
    if (!read_name(file, &entry, diagnostics) || !has_room(&contents, file, &entry, diagnostics))
        return;
    struct CatalogueDetails details = {
        .load = {(uint8_t)file->load, (uint8_t)(file->load >> 8)},
        .exec = {(uint8_t)file->exec, (uint8_t)(file->exec >> 8)},
        .length = {(uint8_t)file->length, (uint8_t)(file->length >> 8)},
        .high_bits = (uint8_t)((file->exec >> 16 & 3) << 6 | (file->length >> 16) << 4 |
                               (file->load >> 16 & 3) << 2 | contents.used >> 8),
        .sector = (uint8_t)contents.used,
    };
    insert(choose_catalogue(image, &contents), entry, details);
    write_sectors(image, contents.used, file, diagnostics);
}

void dfs_describe(const Buffer *image, Buffer *out) {
    Contents contents = catalogue_read(image);
    buffer_printf(out, "%zu of %zu files, %zu sectors used, %zu free\n", contents.count,
                  contents.catalogues * CATALOGUE_FILES, contents.used, free_sectors(&contents));
    for (size_t i = contents.count; i--;) {
        const ListedFile *file = &contents.files[i];
        size_t sectors = file->end - file->start;
        buffer_printf(out, "  %-9s load &%05X exec &%05X %6zu bytes %3zu sector%s\n",
                      catalogue_shown_name(out->arena, file->name), file->load, file->exec,
                      file->length, sectors, plural((long long)sectors));
    }
}
