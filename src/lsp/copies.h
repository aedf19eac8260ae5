// A statement in a macro or a FOR loop is assembled many times, and each *copy* has figures of its
// own. This gathers the copies of each statement, and puts their figures into words.
#pragma once

#include "lsp/view.h"
#include "report/figures.h"

typedef struct Copies {
    const TraceEntry **entries; // in the order assembled
    uint32_t count;
} Copies;

typedef VECTOR(Copies) CopiesList;

// For each statement of the view that takes time and touches `extent` of the built text, in order.
CopiesList copies_within(const Views *views, const View *view, Extent extent);

// What the listing has for an entry. Any macro call stands for its expansion.
Figures copy_figures(const TraceEntry *entry);

// The least span that holds both.
Span span_around(Span left, Span right);
// Such as "12", "12-15" or "12+, likely 20?".
void add_time(Buffer *out, Span span, const Doubt *doubt);
