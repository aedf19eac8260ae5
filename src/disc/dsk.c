// DATA format is CP/M on 40 tracks of nine 512-byte sectors. It is handed out in blocks of 1K, and
// the first two hold the directory. An entry there lists up to 16 blocks, so a longer file takes
// several entries. The files are first laid out on the plain run of sectors. That is then cut into
// tracks and given the image's headers, as cpctech.cpcwiki.de/docs/dsk.html describes them.
#include "disc/dsk.h"

#include <string.h>

#include "disc/amsdos.h"

enum {
    TRACKS = 40,
    SECTORS = 9,
    SECTOR_SIZE = 512,
    SECTOR_SIZE_CODE = 2,
    FIRST_SECTOR_ID = 0xC1,
    FORMAT_GAP = 0x4E,
    UNUSED = 0xE5, // fills a new disc, and so marks a free entry
    INFO_SIZE = 256,
    TRACK_SIZE = INFO_SIZE + SECTORS * SECTOR_SIZE,

    BLOCK_SIZE = 1024,
    RECORD_SIZE = 128,
    BLOCKS = TRACKS * SECTORS * SECTOR_SIZE / BLOCK_SIZE,
    DIRECTORY_BLOCKS = 2,
    ENTRIES = 64,
    ENTRY_BLOCKS = 16,
};

typedef struct Entry {
    uint8_t user;
    AmsdosName name;
    uint8_t extent, reserved[2]; // which 16K of the file this is
    uint8_t records;
    uint8_t blocks[ENTRY_BLOCKS];
} Entry;

typedef struct Volume {
    union {
        Entry directory[ENTRIES];
        uint8_t bytes[BLOCKS * BLOCK_SIZE];
    };
    size_t entries, blocks, files; // in use
} Volume;

_Static_assert(sizeof(Entry[ENTRIES]) == (size_t)DIRECTORY_BLOCKS * BLOCK_SIZE,
               "an entry is 32 bytes");

static size_t units_for(size_t length, size_t unit) {
    return (length + unit - 1) / unit;
}

static bool has_room(const Volume *volume, const AmsdosName *name, size_t length, Site site,
                     Diagnostics *diagnostics) {
    const char *text = amsdos_name_text(diagnostics->arena, name);
    size_t blocks = units_for(length, BLOCK_SIZE);
    for (size_t i = 0; i < volume->entries; i++) {
        if (!memcmp(&volume->directory[i].name, name, sizeof *name)) {
            diag_error(diagnostics, site, "the disc already has a file named %s", text);
            return false;
        }
    }
    if (blocks > BLOCKS - volume->blocks)
        diag_error(diagnostics, site, "the disc is full: %s needs %zuK, and %zuK is free", text,
                   blocks, BLOCKS - volume->blocks);
    else if (MAX(units_for(blocks, ENTRY_BLOCKS), 1) > ENTRIES - volume->entries)
        diag_error(diagnostics, site,
                   "the disc's directory is too full for %s: it has %d entries, and a file takes "
                   "one for each 16K",
                   text, ENTRIES);
    else
        return true;
    return false;
}

static void add_file(Volume *volume, const AmsdosName *name, const Buffer *contents) {
    memcpy(volume->bytes + volume->blocks * BLOCK_SIZE, buffer_text(contents), contents->length);
    size_t left = contents->length;
    uint8_t extent = 0;
    do {
        size_t length = MIN(left, (size_t)ENTRY_BLOCKS * BLOCK_SIZE);
        Entry *entry = &volume->directory[volume->entries++];
        *entry = (Entry){
            .name = *name, .extent = extent++, .records = (uint8_t)units_for(length, RECORD_SIZE)};
        for (size_t i = 0; i < units_for(length, BLOCK_SIZE); i++)
            entry->blocks[i] = (uint8_t)volume->blocks++;
        left -= length;
    } while (left);
    volume->files++;
}

static void add_info(Buffer *image, const char *heading, size_t at, const uint8_t *fields,
                     size_t size) {
    buffer_add_text(image, heading);
    buffer_fill(image, 0, at - strlen(heading));
    buffer_add(image, fields, size);
    buffer_fill(image, 0, INFO_SIZE - at - size);
}

// AMSDOS spaces the sectors out, so that it has time to deal with one before the next comes round.
static void add_track(Buffer *image, const Volume *volume, uint8_t track) {
    static const uint8_t order[SECTORS] = {0, 5, 1, 6, 2, 7, 3, 8, 4};
    uint8_t fields[1 + SECTORS][8] = {
        {track, 0, 0, 0, SECTOR_SIZE_CODE, SECTORS, FORMAT_GAP, UNUSED}};
    for (int i = 0; i < SECTORS; i++)
        memcpy(fields[1 + i],
               (uint8_t[]){track, 0, (uint8_t)(FIRST_SECTOR_ID + order[i]), SECTOR_SIZE_CODE}, 4);
    add_info(image, "Track-Info\r\n", 0x10, (const uint8_t *)fields, sizeof fields);
    for (int i = 0; i < SECTORS; i++)
        buffer_add(image, volume->bytes + ((size_t)track * SECTORS + order[i]) * SECTOR_SIZE,
                   SECTOR_SIZE);
}

Dsk dsk_build(Assembly *assembly) {
    Diagnostics *diagnostics = &assembly->diagnostics;
    Dsk dsk = {{.arena = &assembly->arena}, {.arena = &assembly->arena}};
    Buffer lines = {.arena = &assembly->arena};
    Volume *volume = NEW(&assembly->arena, Volume);
    memset(volume->bytes, UNUSED, sizeof volume->bytes);
    volume->blocks = DIRECTORY_BLOCKS;
    EACH (const Save, save, assembly->saves) {
        AmsdosName name;
        if (!amsdos_name(save->name, save->site, &name, diagnostics))
            continue;
        Buffer contents = amsdos_contents(save, &name, diagnostics);
        if (!has_room(volume, &name, contents.length, save->site, diagnostics))
            continue;
        add_file(volume, &name, &contents);
        buffer_printf(&lines, "  %-12s %3zuK", amsdos_name_text(lines.arena, &name),
                      units_for(contents.length, BLOCK_SIZE));
        if (save->kind <= SAVE_FILE && !save->has_no_address)
            buffer_printf(&lines, "  load &%04X  entry &%04X", save->load, save->exec);
        buffer_add_byte(&lines, '\n');
    }
    buffer_printf(&dsk.description, "Disc: %zu file%s, %zuK used, %zuK free\n%s", volume->files,
                  plural((long long)volume->files), volume->blocks - DIRECTORY_BLOCKS,
                  BLOCKS - volume->blocks, buffer_text(&lines));
    static const uint8_t shape[] = {TRACKS, 1, TRACK_SIZE & 0xFF, TRACK_SIZE >> 8};
    add_info(&dsk.image, "MV - CPCEMU Disk-File\r\nDisk-Info\r\nbeamlock", 0x30, shape,
             sizeof shape);
    for (unsigned track = 0; track < TRACKS; track++)
        add_track(&dsk.image, volume, (uint8_t)track);
    return dsk;
}
