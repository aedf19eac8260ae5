#include <math.h>
#include <string.h>

#include "base/files.h"
#include "base/hash.h"
#include "report/json.h"
#include "report/report.h"

typedef struct MappedFile {
    const char *name, *path;
    unsigned id;
    UT_hash_handle hh;
} MappedFile;

// The debugger merges maps by id, so that comes from the path. It takes 0 to mean none.
static unsigned file_id(MappedFile **files, Arena *hash_arena, const char *name) {
    MappedFile *file = NULL;
    HASH_FIND(hh, *files, name, (unsigned)strlen(name), file);
    if (!file) {
        file = NEW(hash_arena, MappedFile);
        file->name = name;
        file->path = path_relative(hash_arena, name);
        uint64_t hash = 0;
        for (const char *c = file->path; *c; c++)
            hash = hash_mix(hash, (uint8_t)*c);
        file->id = (unsigned)(hash % INT32_MAX) + 1;
        HASH_ADD_KEYPTR(hh, *files, name, (unsigned)strlen(name), file);
    }
    return file->id;
}

static bool is_second_spelling(const MappedFile *files, const MappedFile *file) {
    while (files->id != file->id)
        files = files->hh.next;
    return files != file;
}

static void add_site(Buffer *out, MappedFile **files, Site site) {
    site = site_outside_library(site);
    if (!site.frame) {
        buffer_add_text(out, "null");
        return;
    }
    json_add_number(out, "{\"file\": ", file_id(files, out->arena, site.frame->shown_name));
    json_add_number(out, ", \"line\": ", (unsigned)MAX(site_line(site), 0));
    json_add_number(
        out, ", \"column\": ", site.offset - source_line_start(site.frame->source, site.offset));
    buffer_add_text(out, ", \"parent\": ");
    add_site(out, files, site_caller(site));
    buffer_add_byte(out, '}');
}

static void begin_member(Buffer *out, const char *name) {
    buffer_add_text(out, out->data[out->length - 1] == '{' ? "\n" : ",\n");
    json_add_string(out, name);
    buffer_add_text(out, ": ");
}

// Where banks share an address, the last one assembled has it.
static void add_addresses(const Assembly *assembly, Buffer *out, MappedFile **files) {
    const TraceEntry **latest = NEW_ARRAY(out->arena, const TraceEntry *, MEMORY_SIZE);
    EACH (const TraceEntry, entry, assembly->trace)
        for (uint32_t i = 0; entry->kind == TRACE_INSTRUCTION && i < entry->length; i++)
            latest[entry->address + i] = i ? NULL : entry;
    EACH (const TraceEntry, entry, assembly->trace) {
        char name[16];
        if (entry->kind != TRACE_INSTRUCTION || latest[entry->address] != entry)
            continue;
        snprintf(name, sizeof name, "%u", entry->address);
        begin_member(out, name);
        add_site(out, files, entry->site);
    }
}

void report_source_map(const Assembly *assembly, Buffer *out) {
    MappedFile *files = NULL;
    buffer_add_text(out, "{\"addresses\": {");
    add_addresses(assembly, out, &files);
    buffer_add_text(out, "},\n\"labels\": {");
    EACH (const Label, label, assembly->labels) {
        if (!label->is_in_library) {
            begin_member(out, label->is_global ? arena_printf(out->arena, ".%s", label->name)
                                               : label->path);
            buffer_add_decimal(out, label->address);
        }
    }
    buffer_add_text(out, "},\n\"symbols\": {");
    EACH (const Constant, constant, assembly->constants) {
        if (fabs(constant->value) < HUGE_VAL) {
            begin_member(out, constant->name);
            buffer_printf(out, "%.17g", constant->value);
        }
    }
    buffer_add_text(out, "},\n\"sources\": {");
    for (const MappedFile *file = files; file; file = file->hh.next) {
        if (is_second_spelling(files, file))
            continue;
        begin_member(out, arena_printf(out->arena, "%u", file->id));
        json_add_string(out, file->path);
    }
    buffer_add_text(out, "}}\n");
}
