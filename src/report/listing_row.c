#include "report/listing_row.h"

#include <string.h>

#include "report/causes.h"

// Where each column starts; a figure that overflows pushes the rest along.
enum { BYTES = 5, CYCLES = 14, WHY = 21, TOTAL = 25, PHASE = 35, BEAM = 38, BEAM_WIDTH = 11 };
enum { LINE_WIDTH = 6, PAGE_WIDTH = 100, SHOWN_BYTES = 3, DEEPEST_SHOWN = 4 };

static void move_to(Page *page, size_t column) {
    size_t at = page->out->length - page->row_start;
    buffer_fill(page->out, ' ',
                at < column ? column - at : at && page->out->data[page->out->length - 1] != ' ');
}

static size_t line_column(const Page *page) {
    return BEAM + (page->has_beam ? BEAM_WIDTH : 0);
}

void row_begin(Page *page) {
    page->row_start = page->out->length;
}

void row_headings(Page *page) {
    buffer_printf(page->out, "addr bytes    cycles why total     ph %sline  source\n",
                  page->has_beam ? "beam       " : "");
}

static void add_span(Buffer *out, Span span, char between) {
    if (!span.exists)
        return;
    buffer_add_decimal(out, span.min);
    if (span.max == span.min)
        return;
    buffer_add_byte(out, span.max == UNBOUNDED ? '+' : between);
    if (span.max != UNBOUNDED)
        buffer_add_decimal(out, span.max);
}

static void add_beam(Buffer *out, const Context *context) {
    Beam beam = context->beam;
    if (beam.kind == BEAM_POSITION)
        buffer_printf(out, "%u%s", beam.first / LINE_CYCLES,
                      context->last_beam == beam.first ? "" : "+");
    else if (beam.kind == BEAM_COLUMN)
        buffer_add_byte(out, '*');
    else
        return;
    buffer_printf(out, ":%u", beam.first % LINE_CYCLES);
    if (beam.spread)
        buffer_printf(out, "~%u", beam.spread);
}

void row_figures(Page *page, const TraceEntry *entry) {
    Buffer *out = page->out;
    buffer_add_hex(out, entry->address, entry->address > 0xFFFF ? 5 : 4);
    for (uint32_t i = 0;
         entry->kind != TRACE_LABEL && entry->bytes && i < MIN(entry->length, SHOWN_BYTES); i++) {
        move_to(page, BYTES);
        buffer_add_hex(out, entry->bytes[i], 2);
    }
    if (entry->kind != TRACE_INSTRUCTION) {
        if (entry->length > (entry->bytes ? SHOWN_BYTES : 0)) {
            move_to(page, CYCLES);
            buffer_printf(out, "(%u byte%s)", entry->length, plural(entry->length));
        }
        return;
    }
    move_to(page, CYCLES);
    add_span(out, (Span){entry->cost.min, entry->cost.max, true},
             opcode_is_conditional(entry->opcode) ? '/' : '-');
    move_to(page, WHY);
    for (unsigned bit = 0; bit < CAUSE_COUNT; bit++)
        buffer_fill(out, cause_names[bit].mark, entry->cost.causes >> bit & 1);
    move_to(page, TOTAL);
    add_span(out, entry->context.total, '-');
    move_to(page, PHASE);
    if (entry->context.phase >= 0 && entry->machine->phases > 1)
        buffer_add_decimal(out, (unsigned)entry->context.phase);
    move_to(page, BEAM);
    add_beam(out, &entry->context);
}

// How much of `text` goes on a row with room for `width`: up to a space, if there is one.
static size_t fitting(const char *text, size_t length, size_t width) {
    if (length <= width)
        return length;
    for (size_t end = width; end > width / 2; end--)
        if (text[end] == ' ')
            return end;
    while (width > 1 && (text[width] & 0xC0) == 0x80)
        width--;
    return width;
}

void row_source(Page *page, int line, unsigned nesting, const char *text, size_t length) {
    size_t column = line_column(page) + LINE_WIDTH, marks = MIN(nesting, DEEPEST_SHOWN);
    // A long comment takes the room that figures would, rather than wrap.
    if (page->out->length == page->row_start && column + length > PAGE_WIDTH)
        column = CYCLES + LINE_WIDTH;
    move_to(page, column - LINE_WIDTH);
    if (line > 0)
        buffer_add_decimal(page->out, (unsigned)line);
    move_to(page, column);
    buffer_fill(page->out, '|', marks);
    for (column += marks + (marks > 0); length;) {
        size_t shown = fitting(text, length, PAGE_WIDTH - column);
        move_to(page, column);
        source_add_display_text(page->out, text, shown);
        for (text += shown, length -= shown; length && (*text == ' ' || *text == '\t'); length--)
            text++;
        if (length) {
            buffer_add_byte(page->out, '\n');
            row_begin(page);
        }
    }
    buffer_add_byte(page->out, '\n');
}

static void begin_remark(Page *page, const char *text) {
    row_begin(page);
    move_to(page, BYTES);
    buffer_add_text(page->out, "-- ");
    source_add_display_text(page->out, text, strlen(text));
}

void row_remark(Page *page, const char *text) {
    begin_remark(page, text);
    buffer_add_byte(page->out, '\n');
}

void row_span(Page *page, const char *what, Span span) {
    if (!span.exists)
        return;
    begin_remark(page, what);
    buffer_add_byte(page->out, ' ');
    add_span(page->out, span, '-');
    buffer_add_byte(page->out, '\n');
}
