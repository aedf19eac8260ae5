// The rows of the listing: the figures in their columns, and the notes between them.
#pragma once

#include "report/columns.h"
#include "report/figures.h"

typedef struct Page {
    Columns columns;
    bool expands;
    // What the notes above have said, which is not said again.
    const Doubt *explained;
    VECTOR(const Note *) stated;
    // What the legend has to explain.
    unsigned causes;
    bool has_likely, has_profile;
} Page;

Page page_new(Arena *arena, bool expands);

// The columns up to the line number.
void row_figures(Page *page, const Figures *figures);
// Returns where to add the source text. A line of 0 is not shown.
Buffer *row_source(Page *page, int line, unsigned nesting);
// Starts a row that has no columns, and returns where to add its text.
Buffer *row_remark(Page *page);
void row_end(Page *page);

// Whole rows: why a time of `entry` has no upper bound, and what its likely figure rests on.
// They say only what has changed since the last such rows. `doubt` may be NULL.
void row_doubt(Page *page, const TraceEntry *entry, const Doubt *doubt);
// Makes the next doubt be explained in full.
void row_forget_doubts(Page *page);
// A whole row, such as "-- loop: period 128", and those for its doubt.
void row_span(Page *page, const char *what, Span span, Measured measured, const TraceEntry *entry,
              const Doubt *doubt);

void page_add_legend(const Page *page, bool is_in_nops, Buffer *out);
