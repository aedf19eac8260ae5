#include "lsp/copies.h"

#include <stdlib.h>

static int by_place(const void *left, const void *right) {
    const TraceEntry *a = *(const TraceEntry *const *)left, *b = *(const TraceEntry *const *)right;
    if (a->site.offset != b->site.offset)
        return a->site.offset < b->site.offset ? -1 : 1;
    return (a > b) - (a < b);
}

static bool takes_time(const TraceEntry *entry) {
    return entry->kind == TRACE_CALL ? entry->context.total.exists : entry_runs(entry);
}

CopiesList copies_within(const Views *views, const View *view, Extent extent) {
    VECTOR(const TraceEntry *) entries = {0};
    EACH (const TraceEntry, entry, views->build->assembly.trace) {
        if (entry->site.frame->source != view->built || entry->site.offset > extent.end ||
            entry->end < extent.start || !takes_time(entry))
            continue;
        PUSH(views->arena, entries, entry);
        // The code that FITPAGE or a pad makes has the same site, and is no copy of its own.
        if (entry->expansion && entry[1].site.offset == entry->site.offset &&
            entry[1].site.frame == entry->site.frame)
            entry += entry->expansion;
    }
    if (entries.count)
        qsort(entries.items, entries.count, sizeof *entries.items, by_place);
    CopiesList list = {0};
    EACH (const TraceEntry *, entry, entries) {
        if (!list.count || LAST(list).entries[0]->site.offset != (*entry)->site.offset)
            PUSH(views->arena, list, (Copies){entry, 0});
        LAST(list).count++;
    }
    return list;
}

Figures copy_figures(const TraceEntry *entry) {
    return figures_of(entry, true);
}

Span span_around(Span left, Span right) {
    if (!left.exists || !right.exists)
        return left.exists ? left : right;
    return (Span){MIN(left.min, right.min), MAX(left.max, right.max), true};
}

void add_time(Buffer *out, Span span, const Doubt *doubt) {
    add_span(out, span);
    if (has_likely(doubt)) {
        buffer_add_text(out, ", likely ");
        add_likely(out, doubt);
    }
}
