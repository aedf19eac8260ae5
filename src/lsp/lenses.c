// A line above each routine and loop, with its time. It goes on the label, if there is one.
#include <stdlib.h>

#include "lsp/copies.h"
#include "lsp/features.h"
#include "lsp/instruction_set.h"

typedef struct Lens {
    Extent extent;
    bool is_loop;
    Span time;
    const Doubt *doubt;
    uint32_t bytes;
} Lens;

typedef struct Finder {
    Arena *arena;
    const Source *source;
    VECTOR(Lens) lenses;
    // Of the user's labels since the last bytes: the last, and the last in the outermost scope.
    const TraceEntry *label, *outer_label;
} Finder;

static void add_lens(Finder *finder, const TraceEntry *label, const TraceEntry *entry, Lens lens) {
    const TraceEntry *home = label && label->address == entry->address ? label : entry;
    lens.extent = (Extent){home->site.offset, home->end};
    if (lens.time.exists && home->site.frame->source == finder->source)
        PUSH(finder->arena, finder->lenses, lens);
}

// `code` is the entry itself, or the first instruction of a library macro.
static void add_lenses(Finder *finder, const TraceEntry *entry, const TraceEntry *code) {
    const Context *context = &code->context;
    add_lens(finder, finder->outer_label, entry,
             (Lens){.time = context->routine, code->routine_doubt, context->routine_bytes});
    // As in the listing, a loop that is all inside a library macro needs a label to be shown.
    if (code == entry || finder->label || context->loop_bytes > entry->length)
        add_lens(finder, finder->label, entry,
                 (Lens){.is_loop = true, context->period, code->period_doubt, context->loop_bytes});
}

static void find_lenses(Finder *finder, const Assembly *assembly) {
    EACH (const TraceEntry, entry, assembly->trace) {
        bool is_folded = entry->is_built_in && !entry->is_scattered;
        const TraceEntry *code = figures_of(entry, is_folded).first, *outer = finder->outer_label;
        if (code)
            add_lenses(finder, entry, code);
        if (entry->kind == TRACE_LABEL) {
            finder->label = entry;
            if (!outer || outer->address != entry->address || entry->depth <= outer->depth)
                finder->outer_label = entry;
        } else if (entry->length && (entry->kind != TRACE_CALL || is_folded)) {
            finder->label = finder->outer_label = NULL;
        }
        entry += is_folded ? entry->expansion : 0;
    }
}

static int by_place(const void *left, const void *right) {
    const Lens *a = left, *b = right;
    if (a->extent.start != b->extent.start)
        return a->extent.start < b->extent.start ? -1 : 1;
    return a->is_loop - b->is_loop;
}

// For the `count` copies of one routine or loop.
static void add_title(Buffer *out, const Lens *lenses, uint32_t count, const char *unit) {
    Span time = lenses->time;
    for (uint32_t i = 1; i < count; i++)
        time = span_around(time, lenses[i].time);
    buffer_add_text(out, lenses->is_loop ? "loop: " : "routine: ");
    add_span(out, time);
    buffer_printf(out, " %s%s", unit, lenses->is_loop ? " a trip" : "");
    if (count > 1) {
        buffer_printf(out, ", over %u copies", count);
        return;
    }
    if (has_likely(lenses->doubt)) {
        buffer_add_text(out, ", likely ");
        add_likely(out, lenses->doubt);
    }
    buffer_printf(out, ", %u byte%s", lenses->bytes, plural(lenses->bytes));
}

void answer_code_lenses(Request *request) {
    const Project *project = request->document->project;
    Views views = request_views(request, project_figures(project));
    View *view = views_of_path(&views, request->document->path);
    Finder finder = {request->arena, .source = view ? view->built : NULL};
    if (view)
        find_lenses(&finder, &views.build->assembly);
    if (finder.lenses.count)
        qsort(finder.lenses.items, finder.lenses.count, sizeof(Lens), by_place);
    Buffer *out = &request->result, title = {.arena = request->arena};
    buffer_add_byte(out, '[');
    for (uint32_t first = 0, end = 0; first < finder.lenses.count; first = end) {
        const Lens *lens = &finder.lenses.items[first];
        while (end < finder.lenses.count && !by_place(lens, &finder.lenses.items[end]))
            end++;
        if (!view_to_shown(view, lens->extent.start, &(Position){0}))
            continue;
        bool is_provisional = views.build != project->latest;
        title.length = 0;
        buffer_fill(&title, '(', is_provisional);
        add_title(&title, lens, end - first, instruction_set_time_unit(&views.build->assembly));
        buffer_fill(&title, ')', is_provisional);
        add_comma(out);
        buffer_add_text(out, "{\"range\":");
        view_add_range(out, view, lens->extent);
        buffer_add_text(out, ",\"command\":{\"command\":\"\",\"title\":");
        json_add_string(out, title.data);
        buffer_add_text(out, "}}");
    }
    buffer_add_byte(out, ']');
}
