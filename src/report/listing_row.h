// The columns of the listing.
#pragma once

#include "assemble/core/assembly.h"

typedef struct Page {
    Buffer *out;
    size_t row_start;
    bool has_beam;
} Page;

void row_headings(Page *page);
void row_begin(Page *page);
// The columns up to the line number.
void row_figures(Page *page, const TraceEntry *entry);
// Ends the row. Text that does not fit runs on below. A line of 0 is not shown.
void row_source(Page *page, int line, unsigned nesting, const char *text, size_t length);
void row_remark(Page *page, const char *text);
// A whole row, such as "-- loop: period 128".
void row_span(Page *page, const char *what, Span span);
