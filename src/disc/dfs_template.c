// New files go after the last one that the catalogue lists. That is safe only if the catalogue
// tells the whole story, so each layout that keeps files elsewhere is recognised and refused.
// Marks are sought only outside the listed files, which may hold anything.
//
// The marks of HDFS, Opus and Solidisk discs are as James Youngman's beebtools and Stephen Harris's
// MMB_Utils describe them.
#include "disc/dfs_template.h"

#include <string.h>

#include "disc/dfs_catalogue.h"

enum { OVER_1023_SECTORS = 4, HDFS = 8 }; // in option_and_size_high
enum { SINGLE_DENSITY_TRACK = 10, SOLIDISK_TRACK = 16, DOUBLE_DENSITY_TRACK = 18 };
enum { OPUS_TABLE = 16 * DFS_SECTOR_SIZE, SOLIDISK_CHAIN = 0xC0 };

static bool has_mark(const Buffer *image, size_t offset, const char *mark) {
    return offset + strlen(mark) <= image->length &&
           !memcmp(image->data + offset, mark, strlen(mark));
}

static bool is_adfs(const Buffer *image, const Contents *contents) {
    static const size_t root_sectors[] = {2, 4, 8};
    for (size_t i = 0; i < COUNT_OF(root_sectors); i++) {
        size_t offset = root_sectors[i] * DFS_SECTOR_SIZE + 1;
        if ((has_mark(image, offset, "Hugo") || has_mark(image, offset, "Nick")) &&
            !catalogue_lists_sector(contents, root_sectors[i]))
            return true;
    }
    return false;
}

// A table gives the disc's sectors and those of a track. A volume is a whole number of tracks.
static bool is_opus(const Buffer *image, const Contents *contents) {
    if (image->length < OPUS_TABLE + DFS_SECTOR_SIZE || contents->size % DOUBLE_DENSITY_TRACK)
        return false;
    const uint8_t *table = (const uint8_t *)image->data + OPUS_TABLE;
    unsigned sectors = (unsigned)table[1] << 8 | table[2];
    return table[3] == DOUBLE_DENSITY_TRACK && sectors && sectors % DOUBLE_DENSITY_TRACK == 0;
}

// The title's last two bytes give the sector of the next catalogue.
static bool is_solidisk_chain(const Buffer *image) {
    const uint8_t *link = (const uint8_t *)((const Catalogue *)image->data)->title_end + 2;
    size_t next = (size_t)(link[0] & 0x0F) << 8 | link[1];
    return link[0] >= SOLIDISK_CHAIN && has_mark(image, next * DFS_SECTOR_SIZE, "????????");
}

static bool is_disc_doctor(const Contents *contents) {
    for (size_t i = 0; i < contents->count; i++)
        if (!memcmp(contents->files[i].name, "!!!!!!!\xA1", CATALOGUE_ENTRY_SIZE))
            return true;
    return false;
}

// What the image is, if it is known not to be Acorn or Watford DFS.
static const char *other_layout(const Buffer *image, const Contents *contents) {
    const Catalogue *catalogue = (const Catalogue *)image->data;
    if (has_mark(image, 0, "HXCPICFE") || has_mark(image, 0, "HXCHFEV3"))
        return "an HFE image";
    if (has_mark(image, 0, "\x1F\x8B\x08") || has_mark(image, 0, "PK\x03\x04"))
        return "a compressed file";
    if (is_adfs(image, contents))
        return "an ADFS disc";
    if (is_opus(image, contents))
        return "an Opus DDOS disc with volumes";
    if (is_solidisk_chain(image))
        return "a Solidisk disc with chained catalogues";
    if (is_disc_doctor(contents))
        return "a Disc Doctor disc with two catalogues";
    if (catalogue->entry_bytes % CATALOGUE_ENTRY_SIZE)
        return NULL; // not a catalogue at all, so its flags mean nothing
    if (catalogue->option_and_size_high & HDFS)
        return "marked as an HDFS disc";
    if (catalogue->option_and_size_high & OVER_1023_SECTORS)
        return "marked as a double-density disc";
    return NULL;
}

static const char *check_files(const Buffer *image, const Contents *contents) {
    for (size_t i = 0; i < contents->count; i++) {
        const ListedFile *file = &contents->files[i];
        const char *name = catalogue_shown_name(image->arena, file->name);
        size_t end = file->start * DFS_SECTOR_SIZE + file->length;
        if (file->length && file->start < contents->catalogues * CATALOGUE_SECTORS)
            return arena_printf(image->arena, "its file '%s' starts inside the catalogue", name);
        if (end > image->length)
            return arena_printf(image->arena,
                                "it is cut short at %zu bytes, and its file '%s' ends at %zu",
                                image->length, name, end);
    }
    return NULL;
}

// Data after the last file stays, as a program may read it by sector. Blank sectors there go.
static void trim(Buffer *image, const Contents *contents) {
    size_t kept = MAX(sectors_for(image->length), contents->used);
    while (kept > contents->used && !sectors_with_data(image, kept - 1, kept))
        kept--;
    image->length = MIN(image->length, kept * DFS_SECTOR_SIZE);
    buffer_fill(image, 0, kept * DFS_SECTOR_SIZE - image->length);
}

const char *dfs_adopt(Buffer *image) {
    Arena *arena = image->arena;
    if (image->length < sizeof(Catalogue))
        return arena_printf(arena, "it has %zu byte%s, and a catalogue alone takes %zu",
                            image->length, plural((long long)image->length), sizeof(Catalogue));
    const Catalogue *catalogue = (const Catalogue *)image->data;
    Contents contents = catalogue_read(image);
    const char *layout = other_layout(image, &contents);
    if (layout)
        return arena_printf(arena, "it is %s, and only Acorn or Watford DFS can be added to",
                            layout);
    if (catalogue->entry_bytes % CATALOGUE_ENTRY_SIZE)
        return arena_printf(arena, "its file count (byte &105) is &%02X, not a multiple of %d",
                            catalogue->entry_bytes, CATALOGUE_ENTRY_SIZE);
    if (!contents.count && !catalogue_stated_size(catalogue) &&
        sectors_with_data(image, contents.used, SIZE_MAX))
        return "it holds data but has no DFS catalogue";
    const char *problem = check_files(image, &contents);
    if (!problem)
        trim(image, &contents);
    return problem;
}

// The second side's catalogue would come straight after the first track, and give the same size.
bool dfs_seems_interleaved(const Buffer *image) {
    static const size_t tracks[] = {SINGLE_DENSITY_TRACK, SOLIDISK_TRACK, DOUBLE_DENSITY_TRACK};
    if (image->length < sizeof(Catalogue))
        return false;
    Contents contents = catalogue_read(image);
    bool outgrows_disc = sectors_for(image->length) > MAX(contents.size, contents.used);
    for (size_t i = 0; i < COUNT_OF(tracks); i++) {
        size_t offset = tracks[i] * DFS_SECTOR_SIZE;
        if (offset + sizeof(Catalogue) > image->length)
            return false;
        const Catalogue *other = (const Catalogue *)(image->data + offset);
        // A file that is itself a disc image looks the same, but leaves no data unlisted.
        bool is_unexplained = outgrows_disc || sectors_with_data(image, contents.used, SIZE_MAX);
        if (is_unexplained && other->entry_bytes % CATALOGUE_ENTRY_SIZE == 0 &&
            (other->option_and_size_high & 0xCC) == 0 &&
            catalogue_stated_size(other) == contents.size)
            return true;
    }
    return false;
}
