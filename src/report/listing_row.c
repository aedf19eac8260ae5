#include "report/listing_row.h"

#include <string.h>

#include "report/causes.h"
#include "report/figures.h"

enum {
    ADDRESS,
    BYTES,
    CYCLES,
    WHY,
    TOTAL,
    LIKELY,
    PHASE,
    BEAM,
    RUNS,
    MEASURED,
    SPENT,
    LINE,
    SOURCE,
    COLUMN_COUNT
};
enum { SHOWN_BYTES = 3, DEEPEST_SHOWN = 4, MOST_IFS_SHOWN = 4, MOST_IFS_RECALLED = 64 };

static const Column listing_columns[COLUMN_COUNT] = {
    [ADDRESS] = {.heading = "addr"},
    [BYTES] = {.heading = "bytes"},
    [CYCLES] = {.heading = "cycles"},
    [WHY] = {.heading = "why"},
    [TOTAL] = {.heading = "total"},
    [LIKELY] = {.heading = "likely", .is_optional = true},
    [PHASE] = {.heading = "ph"},
    [BEAM] = {.heading = "beam", .is_optional = true},
    [RUNS] = {.heading = "runs", .is_optional = true, .is_right_aligned = true},
    [MEASURED] = {.heading = "measured", .is_optional = true, .is_right_aligned = true},
    [SPENT] = {.heading = "spent", .is_optional = true, .is_right_aligned = true},
    [LINE] = {.heading = "line", .is_right_aligned = true},
    [SOURCE] = {.heading = " source"},
};

Page page_new(Arena *arena, bool expands) {
    return (Page){.columns = {listing_columns, COLUMN_COUNT, {.arena = arena}}, .expands = expands};
}

static void add_bytes(Buffer *out, const Figures *figures) {
    bool is_instruction = figures->first && figures->first->kind == TRACE_INSTRUCTION;
    if (!figures->bytes || (figures->length > SHOWN_BYTES && !is_instruction)) {
        buffer_add_decimal(out, figures->length);
        buffer_add_text(out, " byte");
        buffer_add_text(out, plural(figures->length));
        return;
    }
    for (uint32_t i = 0; i < figures->length; i++) {
        buffer_fill(out, ' ', i > 0);
        buffer_add_hex(out, figures->bytes[i], 2);
    }
}

static void add_profile(Page *page, Measured measured) {
    page->has_profile = true;
    add_count(columns_cell(&page->columns, RUNS), measured.runs);
    if (measured.max)
        add_measured(columns_cell(&page->columns, MEASURED), measured);
    if (measured.sum)
        add_count(columns_cell(&page->columns, SPENT), measured.sum);
}

void row_figures(Page *page, const Figures *figures) {
    Columns *columns = &page->columns;
    const TraceEntry *first = figures->first, *last = figures->last;
    add_address(columns_cell(columns, ADDRESS), figures->address);
    if (figures->length)
        add_bytes(columns_cell(columns, BYTES), figures);
    add_cycles(columns_cell(columns, CYCLES), figures);
    page->causes |= figures->causes;
    for (unsigned bit = 0; figures->causes >> bit; bit++)
        buffer_fill(columns_cell(columns, WHY), cause_names[bit].mark, figures->causes >> bit & 1);
    if (last && last->context.is_unreached) {
        buffer_add_text(columns_cell(columns, TOTAL), "unreached");
    } else if (last) {
        add_span(columns_cell(columns, TOTAL), last->context.total);
        add_likely(columns_cell(columns, LIKELY), last->total_doubt);
    }
    if (first && first->context.phase >= 0 && first->machine && first->machine->phases > 1)
        buffer_add_decimal(columns_cell(columns, PHASE), (unsigned)first->context.phase);
    if (first)
        add_beam(columns_cell(columns, BEAM), &first->context);
    if (figures->is_profiled)
        add_profile(page, figures->measured);
}

Buffer *row_source(Page *page, int line, unsigned nesting) {
    if (line > 0)
        buffer_add_decimal(columns_cell(&page->columns, LINE), (unsigned)line);
    Buffer *out = columns_cell(&page->columns, SOURCE);
    buffer_add_byte(out, ' ');
    if (nesting) {
        buffer_fill(out, '|', MIN(nesting, DEEPEST_SHOWN));
        buffer_add_byte(out, ' ');
    }
    return out;
}

Buffer *row_remark(Page *page) {
    Buffer *out = columns_cell(&page->columns, BYTES);
    buffer_add_text(out, "-- ");
    return out;
}

void row_end(Page *page) {
    columns_end_row(&page->columns);
}

static bool is_same_note(const Note *a, const Note *b) {
    Site left = site_outside_library(a->site), right = site_outside_library(b->site);
    return left.offset == right.offset &&
           (left.frame ? left.frame->source : NULL) == (right.frame ? right.frame->source : NULL) &&
           !strcmp(a->text, b->text);
}

static void row_note(Page *page, const char *what, const Note *note, const TraceEntry *entry) {
    Buffer *out = row_remark(page);
    buffer_add_text(out, what);
    add_place(out, note_site(note, entry));
    buffer_add_text(out, ": ");
    add_display_string(out, note->text);
    row_end(page);
}

// Returns whether it is new.
static bool recall(Page *page, const Note *note) {
    EACH (const Note *, stated, page->stated)
        if (is_same_note(*stated, note))
            return false;
    if (page->stated.count < MOST_IFS_RECALLED)
        PUSH(page->columns.text.arena, page->stated, note);
    return true;
}

void row_doubt(Page *page, const TraceEntry *entry, const Doubt *doubt) {
    if (!doubt || doubt == page->explained)
        return;
    if (!page->explained || !is_same_note(&page->explained->why, &doubt->why))
        row_note(page, "no bound: ", &doubt->why, entry);
    page->explained = doubt;
    if (!has_likely(doubt))
        return;
    page->has_likely = true;
    uint32_t news = 0;
    for (uint32_t i = 0; i < doubt->if_count; i++)
        if (recall(page, &doubt->ifs[i]) && (++news <= MOST_IFS_SHOWN || page->expands))
            row_note(page, "likely if: ", &doubt->ifs[i], entry);
    if (news > MOST_IFS_SHOWN && !page->expands) {
        buffer_printf(row_remark(page), "likely if: %u more, which --lst-expand lists",
                      news - MOST_IFS_SHOWN);
        row_end(page);
    }
}

void row_forget_doubts(Page *page) {
    page->explained = NULL;
    page->stated.count = 0;
}

void row_span(Page *page, const char *what, Span span, Measured measured, const TraceEntry *entry,
              const Doubt *doubt) {
    Buffer *out = row_remark(page);
    buffer_add_text(out, what);
    add_span(out, span);
    if (has_likely(doubt)) {
        buffer_add_text(out, ", likely ");
        add_likely(out, doubt);
    }
    if (measured.runs) {
        buffer_add_text(out, ", measured ");
        add_measured(out, measured);
    }
    row_end(page);
    row_doubt(page, entry, doubt);
}

void page_add_legend(const Page *page, bool is_in_nops, Buffer *out) {
    buffer_add_text(
        out, "\ncycles  2/3 is a branch not taken/taken; 4-5 is a range; 12+ has no upper bound\n"
             "total   since the start of the routine or loop, or the last label, calls included\n");
    buffer_add_text(
        out, is_in_nops
                 ? "        all in NOPs; for LDIR and its kin, 5/6 is the last trip/a repeat\n"
                 : "ph      the phase of the 1 MHz clock as the instruction starts\n");
    if (page->has_likely)
        buffer_add_text(
            out, "likely  120? is NOT PROVED: it holds only if each \"likely if\" is true\n");
    if (page->has_profile)
        buffer_add_text(
            out, "runs    in all the tests; measured is the least and most cycles seen, and spent\n"
                 "        their sum, calls included\n");
    for (unsigned bit = 0; bit < CAUSE_COUNT; bit++)
        if (page->causes >> bit & 1)
            buffer_printf(out, "why %c   %s\n", cause_names[bit].mark, cause_names[bit].meaning);
}
