// The order of the listing's rows: what was executed, with the rest of the source in place.
#include <string.h>

#include "base/text.h"
#include "cpu/m6502/disassemble.h"
#include "report/causes.h"
#include "report/listing_row.h"
#include "report/report.h"

enum { LONGEST_DATA = 8, DATA_SHOWN = 4 };

// A file that is being listed.
typedef struct OpenFile {
    const Frame *frame;
    uint32_t shown; // the offset up to which its text has been listed
} OpenFile;

typedef struct Listing {
    Page page;
    VECTOR(OpenFile) files;
    Buffer text;
    const char *heading;
    const Machine *machine;
    bool is_folding;
    const TraceEntry *entries;
    size_t *offsets; // of each entry's row, or NULL
} Listing;

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == ':' || c == '\r' || c == '\n';
}

static void show_heading(Listing *listing, const Frame *frame) {
    if (listing->heading != frame->shown_name && !listing->is_folding)
        buffer_printf(listing->page.out, "\n== %s\n", listing->heading = frame->shown_name);
}

// Lists the text that emitted nothing, up to `end`.
static void catch_up(Listing *listing, OpenFile *file, uint32_t end) {
    const Source *source = file->frame->source;
    for (uint32_t start = file->shown, stop = 0; start < end && !listing->is_folding;
         start = stop) {
        while (start < end && is_blank(source->text[start]))
            start++;
        stop = MIN(source_line_end(source, start), end);
        uint32_t last = stop;
        while (last > start && is_blank(source->text[last - 1]))
            last--;
        if (last == start)
            continue;
        show_heading(listing, file->frame);
        row_begin(&listing->page);
        row_source(&listing->page, site_line((Site){file->frame, start}), 0, source->text + start,
                   last - start);
    }
    file->shown = MAX(file->shown, end);
}

static void close_files(Listing *listing, uint32_t kept) {
    for (; listing->files.count > kept; listing->files.count--)
        catch_up(listing, &LAST(listing->files), LAST(listing->files).frame->source->length);
}

// Brings the listing to `site` in each file on the way to it. Returns how many files that is.
static uint32_t go_to(Listing *listing, Site site, bool is_include) {
    if (!site.frame)
        return 0;
    bool is_file = !site.frame->macro && !site.frame->source->is_library;
    uint32_t depth = go_to(listing, site_caller(site), is_file);
    if (!is_file)
        return depth;
    if (depth < listing->files.count) {
        const Frame *open = listing->files.items[depth].frame;
        if (open->source != site.frame->source || open->call_offset != site.frame->call_offset)
            close_files(listing, depth);
    }
    if (depth == listing->files.count)
        PUSH(listing->page.out->arena, listing->files, (OpenFile){site.frame, 0});
    OpenFile *file = &listing->files.items[depth];
    uint32_t end = is_include ? source_line_end(site.frame->source, site.offset) : site.offset;
    file->frame = site.frame;
    if (end > file->shown)
        close_files(listing, depth + 1);
    catch_up(listing, file, end);
    return depth + 1;
}

// The end of a statement, or of the comment that follows it.
static uint32_t end_with_comment(const TraceEntry *entry) {
    const Source *source = entry->site.frame->source;
    const char *after = source->text + entry->end + strspn(source->text + entry->end, " \t");
    return *after == ';' || *after == '\\' ? source_line_end(source, entry->end) : entry->end;
}

// Tabs and runs of spaces before a comment would push it off the page.
static void add_statement(Buffer *text, const TraceEntry *entry) {
    const char *source = entry->site.frame->source->text;
    uint32_t comment = entry->end + (uint32_t)strspn(source + entry->end, " \t"),
             end = end_with_comment(entry);
    text->length = 0;
    buffer_fill(text, ' ', entry->kind == TRACE_LABEL ? 0 : 2);
    // The library's workings mean little here, and ASM or FITPAGE does not show what it emitted.
    bool is_library = entry->site.frame->source->is_library;
    bool is_made = entry->opcode && (text_same_letters(source + entry->site.offset, "ASM", 3) ||
                                     text_same_letters(source + entry->site.offset, "FITPAGE", 7));
    if (entry->opcode && (is_library || is_made))
        disassemble(text, entry->opcode, entry->opcode->mnemonic, entry->bytes, entry->address);
    if (entry->opcode && is_library)
        return;
    buffer_add_text(text, is_made ? " <- " : "");
    buffer_add(text, source + entry->site.offset, entry->end - entry->site.offset);
    if (end > comment) {
        buffer_fill(text, ' ', 2);
        buffer_add(text, source + comment, end - comment);
    }
}

static void show_entry(Listing *listing, const TraceEntry *entry) {
    const Frame *frame = entry->site.frame;
    uint32_t depth = go_to(listing, entry->site, false);
    unsigned nesting = 0;
    for (const Frame *outer = frame; outer->caller; outer = outer->caller)
        nesting += outer->macro && !outer->caller->source->is_library;
    if (!frame->macro && !frame->source->is_library && depth) {
        OpenFile *file = &listing->files.items[depth - 1];
        nesting += entry->site.offset < file->shown; // a later trip of a loop
        file->shown = MAX(file->shown, end_with_comment(entry));
    }
    if (listing->is_folding || (frame->source->is_library && entry->kind >= TRACE_LABEL))
        return;
    if (!frame->macro)
        show_heading(listing, frame);
    if (entry->kind == TRACE_REMARK) {
        row_remark(&listing->page, entry->remark);
        return;
    }
    if (entry->machine && entry->machine != listing->machine)
        buffer_printf(listing->page.out, "     -- machine %s\n",
                      (listing->machine = entry->machine)->name);
    row_span(&listing->page, "routine: total", entry->context.routine);
    row_span(&listing->page, "loop: period", entry->context.period);
    add_statement(&listing->text, entry);
    if (listing->offsets)
        listing->offsets[entry - listing->entries] = listing->page.out->length;
    row_begin(&listing->page);
    row_figures(&listing->page, entry);
    row_source(&listing->page, frame->source->is_library ? 0 : site_line(entry->site), nesting,
               listing->text.data, listing->text.length);
}

static void show_data(Listing *listing, const TraceEntry *entries, uint32_t count) {
    uint32_t shown = count > LONGEST_DATA ? DATA_SHOWN : count, folded = 0;
    for (uint32_t i = 0; i < count; i++) {
        listing->is_folding = i >= shown;
        folded += i >= shown ? entries[i].length : 0;
        show_entry(listing, &entries[i]);
    }
    listing->is_folding = false;
    if (shown < count)
        buffer_printf(listing->page.out, "%04X ... %u more bytes of data\n", entries[shown].address,
                      folded);
}

static void show_legend(Buffer *out, unsigned causes) {
    buffer_add_text(
        out, "\ncycles  2/3 is a branch not taken/taken; 4-5 is a range; 12+ has no upper bound\n"
             "total   since the last label, calls included\n"
             "ph      the phase of the 1 MHz clock as the instruction starts\n");
    for (unsigned bit = 0; bit < CAUSE_COUNT; bit++)
        if (causes >> bit & 1)
            buffer_printf(out, "why %c   %s\n", cause_names[bit].mark, cause_names[bit].meaning);
}

void report_listing(const Assembly *assembly, Buffer *out) {
    report_listing_and_rows(assembly, out, NULL);
}

void report_listing_and_rows(const Assembly *assembly, Buffer *out, size_t *offsets) {
    const TraceEntry *entries = assembly->trace.items;
    Listing listing = {
        .page.out = out, .text.arena = out->arena, .entries = entries, .offsets = offsets};
    unsigned causes = 0;
    EACH (const TraceEntry, entry, assembly->trace) {
        causes |= entry->cost.causes;
        listing.page.has_beam |=
            entry->context.beam.kind == BEAM_POSITION || entry->context.beam.kind == BEAM_COLUMN;
    }
    row_headings(&listing.page);
    for (uint32_t i = 0, end = 0; i < assembly->trace.count; i = end) {
        // A macro call that leads to more data is part of the run.
        for (uint32_t at = end = i;
             at < assembly->trace.count && entries[i].kind == TRACE_DATA &&
             (entries[at].kind == TRACE_DATA || entries[at].kind == TRACE_CALL);
             at++)
            end = entries[at].kind == TRACE_DATA ? at + 1 : end;
        if (end > i)
            show_data(&listing, entries + i, end - i);
        else
            show_entry(&listing, &entries[end++]);
    }
    close_files(&listing, 0);
    show_legend(out, causes);
}
