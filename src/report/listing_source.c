// Each open file has a mark that only moves forward. Reaching a statement lists the text between
// the mark and it, in its own file and in each that includes it.
#include "report/listing_source.h"

#include <string.h>

#include "base/text.h"
#include "cpu/m6502/disassemble.h"
#include "cpu/z80/disassemble.h"
#include "report/figures.h"

enum { LONGEST_TEXT = 400 }; // since a loop may repeat it on thousands of rows

typedef struct OpenFile {
    const Frame *frame;
    uint32_t shown; // the offset up to which its text has been listed
} OpenFile;

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == ':' || c == '\r' || c == '\n';
}

static void add_text(Buffer *out, const char *text, size_t length) {
    size_t shown = MIN(length, LONGEST_TEXT);
    while (shown && shown < length && (text[shown] & 0xC0) == 0x80)
        shown--;
    source_add_display_text(out, text, shown);
    if (shown < length)
        buffer_add_text(out, " ...");
}

static void show_heading(Reader *reader, const Frame *frame) {
    if (reader->heading == frame->shown_name || reader->is_skipping)
        return;
    reader->heading = frame->shown_name;
    row_forget_doubts(reader->page);
    row_end(reader->page);
    buffer_add_text(&reader->page->columns.text, "== ");
    add_display_string(&reader->page->columns.text, frame->shown_name);
    row_end(reader->page);
}

static void show_errors(Reader *reader, const Source *source, uint32_t start, uint32_t end) {
    uint32_t kept = 0;
    EACH (const Diagnostic *, error, reader->errors) {
        Site site = (*error)->site;
        if (site.frame->source != source || site.offset < start || site.offset >= end) {
            reader->errors.items[kept++] = *error;
            continue;
        }
        Buffer *out = row_remark(reader->page);
        buffer_add_text(out, "ERROR: ");
        add_display_string(out, buffer_text(&(*error)->message));
        row_end(reader->page);
    }
    reader->errors.count = kept;
}

void reader_show_errors(Reader *reader, const TraceEntry *entry) {
    show_errors(reader, entry->site.frame->source, entry->site.offset, entry->end);
}

// Lists the text that emitted nothing, up to `end`.
static void catch_up(Reader *reader, OpenFile *file, uint32_t end) {
    const Source *source = file->frame->source;
    for (uint32_t start = file->shown, stop = 0; start < end && !reader->is_skipping;
         start = stop) {
        while (start < end && is_blank(source->text[start]))
            start++;
        if (start == end)
            break;
        stop = MIN(source_line_end(source, start), end);
        uint32_t last = stop;
        while (is_blank(source->text[last - 1]))
            last--;
        show_heading(reader, file->frame);
        add_text(row_source(reader->page, site_line((Site){file->frame, start}), 0),
                 source->text + start, last - start);
        row_end(reader->page);
        show_errors(reader, source, start, stop);
    }
    file->shown = MAX(file->shown, end);
}

static void close_files(Reader *reader, uint32_t kept) {
    for (; reader->files.count > kept; reader->files.count--)
        catch_up(reader, &LAST(reader->files), LAST(reader->files).frame->source->length);
}

void reader_finish(Reader *reader) {
    close_files(reader, 0);
}

// Brings the listing to `site` in each file on the way to it. Returns how many files that is.
static uint32_t go_to(Reader *reader, Site site, bool is_include) {
    if (!site.frame)
        return 0;
    bool is_file = !site.frame->macro && !site.frame->source->is_library;
    uint32_t depth = go_to(reader, site_caller(site), is_file);
    if (!is_file)
        return depth;
    if (depth < reader->files.count) {
        const Frame *open = reader->files.items[depth].frame;
        if (open->source != site.frame->source || open->call_offset != site.frame->call_offset)
            close_files(reader, depth);
    }
    if (depth == reader->files.count)
        PUSH(reader->page->columns.text.arena, reader->files, (OpenFile){site.frame, 0});
    OpenFile *file = &reader->files.items[depth];
    uint32_t end = is_include ? source_line_end(site.frame->source, site.offset) : site.offset;
    file->frame = site.frame;
    if (end > file->shown)
        close_files(reader, depth + 1);
    catch_up(reader, file, end);
    return depth + 1;
}

static uint32_t comment_start(const TraceEntry *entry) {
    return entry->end + (uint32_t)strspn(entry->site.frame->source->text + entry->end, " \t");
}

// The end of a statement, or of the comment that follows it.
static uint32_t end_with_comment(const TraceEntry *entry) {
    const Source *source = entry->site.frame->source;
    char after = source->text[comment_start(entry)];
    return after == ';' || after == '\\' ? source_line_end(source, entry->end) : entry->end;
}

unsigned reader_go_to(Reader *reader, const TraceEntry *entry) {
    const Frame *frame = entry->site.frame;
    uint32_t depth = go_to(reader, entry->site, false);
    unsigned nesting = 0;
    for (const Frame *outer = frame; outer->caller; outer = outer->caller)
        nesting += outer->macro != NULL;
    if (!frame->macro && !frame->source->is_library && depth) {
        OpenFile *file = &reader->files.items[depth - 1];
        nesting += entry->site.offset < file->shown; // a later trip of a loop
        file->shown = MAX(file->shown, end_with_comment(entry));
        show_heading(reader, frame);
    }
    return nesting;
}

void reader_add_statement(Buffer *out, const TraceEntry *entry) {
    const Source *source = entry->site.frame->source;
    const char *text = source->text + entry->site.offset;
    buffer_fill(out, ' ', entry->kind == TRACE_LABEL ? 0 : 2);
    // The library's workings mean little here, and these words do not show what they emitted.
    if (entry->kind == TRACE_INSTRUCTION &&
        (source->is_library || text_same_letters(text, "ASM", 3) ||
         text_same_letters(text, "FITPAGE", 7) || text_same_letters(text, "ENDPAD", 6))) {
        if (entry->z80_form)
            z80_disassemble(out, entry->z80_form, entry->bytes, entry->address);
        else
            disassemble(out, entry->opcode, entry->opcode->mnemonic, entry->bytes, entry->address);
        if (source->is_library)
            return;
        buffer_add_text(out, " <- ");
    }
    add_text(out, text, entry->end - entry->site.offset);
    // Tabs and runs of spaces before a comment would push it off the page.
    uint32_t comment = comment_start(entry), end = end_with_comment(entry);
    if (end > comment) {
        buffer_fill(out, ' ', 2);
        add_text(out, source->text + comment, end - comment);
    }
}
