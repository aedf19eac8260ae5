// The page is page/map.html, with the style, the script and these facts put in. page/facts.js reads
// them.
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "machine/cpc.h"
#include "machine/electron.h"
#include "report/json.h"
#include "report/report.h"

enum { IS_FREE = 1, IS_INEXACT = 2, IS_OPTIONAL = 4, IS_UNCOUNTED = 8 };

static const double ROUNDING = 1e-13;

// The instructions that one statement of the user's emitted, or a stretch of time spent in them.
typedef struct Piece {
    uint32_t entry, part;
    uint32_t start, end;
    unsigned flags;
} Piece;

typedef struct Map {
    const Assembly *assembly;
    Buffer *out;
    uint32_t *statements; // for each entry of the trace, the first of its statement
    uint32_t *numbers;    // for each such entry that is drawn, its place in `drawn` plus 1
    VECTOR(uint32_t) drawn;
} Map;

static bool is_padding(const TraceEntry *entry) {
    if (!entry->site.frame->source->is_library)
        return entry->z80_form ? entry->z80_form->operation == Z80_NOP
                               : entry->opcode && entry->opcode->mnemonic == OP_NOP;
    for (const Frame *frame = entry->site.frame; frame && frame->source->is_library;
         frame = frame->caller)
        if (frame->macro && (!strcmp(frame->macro, "DELAY") || !strcmp(frame->macro, "DELAY__PAD")))
            return true;
    return false;
}

// The library's instructions belong to the call that the user wrote.
static void find_statements(Map *map) {
    const TraceEntry *entries = map->assembly->trace.items;
    for (uint32_t i = 0, call = 0; i < map->assembly->trace.count; i++) {
        call = entries[i].site.frame->source->is_library ? call : i;
        map->statements[i] = call;
    }
}

static unsigned statement_number(Map *map, uint32_t entry) {
    if (!map->numbers[entry]) {
        PUSH(map->out->arena, map->drawn, entry);
        map->numbers[entry] = map->drawn.count;
    }
    return map->numbers[entry] - 1;
}

static unsigned flags_of(const Moment *moment) {
    return (moment->last_start > moment->first_start ? IS_INEXACT : 0U) |
           (moment->share < 1 - ROUNDING ? IS_OPTIONAL : 0U) |
           (moment->is_uncounted ? IS_UNCOUNTED : 0U);
}

static void begin_item(Buffer *out, unsigned first) {
    json_add_number(out, out->data[out->length - 1] == '[' ? "[" : ",[", first);
}

static int by_entry_then_time(const void *left, const void *right) {
    const Piece *a = left, *b = right;
    if (a->part != b->part)
        return a->part < b->part ? -1 : 1;
    if (a->entry != b->entry)
        return a->entry < b->entry ? -1 : 1;
    return (a->start > b->start) - (a->start < b->start);
}

static void add_pieces(Map *map) {
    const Timeline *timeline = &map->assembly->timeline;
    uint32_t count = timeline->moments.count;
    Piece *pieces = NEW_ARRAY(map->out->arena, Piece, count);
    for (uint32_t i = 0; i < count; i++) {
        const Moment *moment = &timeline->moments.items[i];
        pieces[i] = (Piece){
            map->statements[moment->place], moment->part, moment->first_start, moment->last_end,
            flags_of(moment) |
                (is_padding(&map->assembly->trace.items[moment->place]) ? IS_FREE : 0U)};
    }
    qsort(pieces, count, sizeof *pieces, by_entry_then_time);
    for (uint32_t i = 0; i < count;) {
        Piece piece = pieces[i++];
        for (; i < count && pieces[i].entry == piece.entry && pieces[i].part == piece.part &&
               pieces[i].start <= piece.end && !((pieces[i].flags ^ piece.flags) & IS_FREE);
             i++) {
            piece.end = MAX(piece.end, pieces[i].end);
            piece.flags |= pieces[i].flags;
        }
        begin_item(map->out, statement_number(map, piece.entry));
        json_add_number(map->out, ",", piece.start);
        json_add_number(map->out, ",", piece.end);
        json_add_number(map->out, ",", piece.flags);
        json_add_number(map->out, ",", piece.part);
        buffer_add_byte(map->out, ']');
    }
}

static void add_writes(Map *map) {
    EACH (const Moment, moment, map->assembly->timeline.moments) {
        if (!moment->first_written)
            continue;
        const unsigned fields[] = {moment->first_end, moment->last_end,      flags_of(moment),
                                   moment->part,      moment->first_written, moment->last_written,
                                   moment->value};
        begin_item(map->out, statement_number(map, map->statements[moment->place]));
        for (size_t i = 0; i < COUNT_OF(fields); i++)
            json_add_number(map->out, ",", fields[i]);
        buffer_add_byte(map->out, ']');
    }
}

static void add_statements(const Map *map, const uint32_t *rows) {
    EACH (const uint32_t, index, map->drawn) {
        const TraceEntry *entry = &map->assembly->trace.items[*index];
        uint32_t last = *index;
        while (last + 1 < map->assembly->trace.count && map->statements[last + 1] == *index)
            last++;
        Buffer text = {.arena = map->out->arena};
        source_add_display_text(&text, entry->site.frame->source->text + entry->site.offset,
                                entry->end - entry->site.offset);
        begin_item(map->out, rows[*index]);
        json_add_number(map->out, ",", rows[last]);
        buffer_add_byte(map->out, ',');
        json_add_string(map->out, arena_printf(text.arena, "%s:%d", entry->site.frame->shown_name,
                                               site_line(entry->site)));
        buffer_add_byte(map->out, ',');
        json_add_string(map->out, buffer_text(&text));
        buffer_add_byte(map->out, ']');
    }
}

static void add_handler(Buffer *out, const Handler *handler, const char *name) {
    Lapse end = handler->ends[HIGHEST];
    lapse_include(&end, handler->ends[LOWEST]);
    buffer_add_text(out, "{\"name\":");
    json_add_string(out, name);
    json_add_number(out, ",\"lead\":", handler->lead);
    json_add_number(out, ",\"firstStart\":", handler->starts[HIGHEST]);
    json_add_number(out, ",\"lastStart\":", handler->starts[LOWEST]);
    json_add_number(out, ",\"firstEnd\":", end.exists ? end.least : handler->starts[HIGHEST]);
    if (end.exists && end.most != UNBOUNDED)
        json_add_number(out, ",\"lastEnd\":", end.most);
    buffer_add_byte(out, '}');
}

static void add_part(Buffer *out, const DemoPart *part, const PartCaption *caption) {
    buffer_add_text(out, "{\"free\":");
    json_add_string(out, part->handlers.count ? caption->free : "");
    buffer_add_text(out, ",\"unfollowed\":");
    json_add_string(out, caption->unfollowed ? caption->unfollowed : "");
    json_add_number(out, ",\"isFaulty\":", part->fault.kind != FAULT_NONE);
    buffer_add_text(out, ",\"handlers\":[");
    for (uint32_t i = 0; i < part->handlers.count; i++) {
        buffer_add_text(out, i ? "," : "");
        add_handler(out, &part->handlers.items[i], caption->names[i]);
    }
    buffer_add_text(out, "],\"pulses\":[");
    EACH (const Pulse, pulse, part->pulses) {
        begin_item(out, pulse->start);
        json_add_number(out, ",", pulse->end);
        json_add_number(out, ",", pulse->signal);
        buffer_add_byte(out, ']');
    }
    buffer_add_text(out, "]}");
}

static void add_production(Buffer *out, const Assembly *assembly) {
    const Production *production = &assembly->production;
    bool has_frame = production->frame;
    json_add_number(out, ",\"line\":",
                    has_frame              ? production->line
                    : assembly->is_for_cpc ? CPC_LINE_NOPS
                                           : LINE_CYCLES);
    json_add_number(out,
                    ",\"lines\":", has_frame ? production->frame / production->line : FRAME_LINES);
    json_add_number(out,
                    ",\"firstPart\":", production->cues.count ? production->cues.items[0].part : 0);
    buffer_add_text(out, ",\n\"parts\":[");
    for (uint32_t i = 0; i < production->parts.count; i++) {
        buffer_add_text(out, i ? ",\n" : "");
        add_part(out, &production->parts.items[i], &assembly->captions[i]);
    }
    buffer_add_byte(out, ']');
}

static bool is_for_electron(const Assembly *assembly) {
    const Timeline *timeline = &assembly->timeline;
    return timeline->moments.count &&
           assembly->trace.items[timeline->moments.items[0].place].machine->family ==
               &electron_family;
}

static void add_facts(const Assembly *assembly, bool expands, Buffer *out) {
    uint32_t count = assembly->trace.count;
    Map map = {assembly,
               out,
               NEW_ARRAY(out->arena, uint32_t, count),
               NEW_ARRAY(out->arena, uint32_t, count),
               {0}};
    Buffer listing = {.arena = out->arena};
    uint32_t *rows = NEW_ARRAY(out->arena, uint32_t, count);
    report_listing(assembly, expands, &listing, rows);
    find_statements(&map);
    buffer_add_text(out, "{\"title\":");
    json_add_string(out, assembly->inputs.count ? assembly->inputs.items[0].path : "");
    json_add_number(out, ",\"isCpc\":", assembly->is_for_cpc);
    json_add_number(out, ",\"isElectron\":", is_for_electron(assembly));
    json_add_number(out, ",\"hasFailed\":", assembly->diagnostics.errors > 0);
    json_add_number(out, ",\"hasAnchor\":", assembly->timeline.has_anchor);
    json_add_number(out, ",\"isCutShort\":", assembly->timeline.is_cut_short);
    add_production(out, assembly);
    buffer_add_text(out, ",\n\"pieces\":[");
    add_pieces(&map);
    buffer_add_text(out, "],\n\"writes\":[");
    add_writes(&map);
    buffer_add_text(out, "],\n\"statements\":[");
    add_statements(&map, rows);
    buffer_add_text(out, "],\n\"listing\":");
    json_add_text(out, listing.data, listing.length);
    buffer_add_byte(out, '}');
}

static const char *page_file(Arena *arena, const char *name, size_t length) {
    return (const char *)embedded_find(
               page_files, arena_printf(arena, "src/report/page/%.*s", (int)length, name))
        ->text;
}

void report_raster_map(const Assembly *assembly, bool expands, Buffer *out) {
    const char *text = page_file(out->arena, "map.html", strlen("map.html"));
    for (const char *gap = strstr(text, "{{"); gap; gap = strstr(text, "{{")) {
        const char *name = gap + 2, *end = strstr(name, "}}");
        buffer_add(out, text, (size_t)(gap - text));
        if (!strncmp(name, "facts}}", strlen("facts}}")))
            add_facts(assembly, expands, out);
        else
            buffer_add_text(out, page_file(out->arena, name, (size_t)(end - name)));
        text = end + 2;
    }
    buffer_add_text(out, text);
}
