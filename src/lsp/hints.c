// The figures after each statement, such as `4  Σ12  @40:96`: cycles, total and beam.
#include "lsp/copies.h"
#include "lsp/features.h"
#include "lsp/sketch.h"
#include "report/causes.h"

#define TIMES "\xC3\x97"
#define SIGMA "\xCE\xA3"
#define ELLIPSIS "\xE2\x80\xA6"

typedef struct Hinter {
    Request *request;
    Buffer label, first, last;
} Hinter;

static void add_total(Buffer *out, const Figures *figures) {
    if (!figures->last || figures->last->context.is_unreached)
        return;
    add_span(out, figures->last->context.total);
    buffer_fill(out, ' ', has_likely(figures->last->total_doubt));
    add_likely(out, figures->last->total_doubt);
}

static void add_first_beam(Buffer *out, const Figures *figures) {
    if (figures->first)
        add_beam(out, &figures->first->context);
}

// One figure if every copy has it, and otherwise those of the first and the last.
static void add_column(Hinter *hinter, const char *mark, Copies copies,
                       void (*add)(Buffer *, const Figures *)) {
    Buffer *first = &hinter->first, *last = &hinter->last;
    bool differs = false;
    for (uint32_t i = 0; i < copies.count; i++) {
        Figures figures = copy_figures(copies.entries[i]);
        Buffer *text = i ? last : first;
        text->length = 0;
        buffer_extend(text, 0);
        add(text, &figures);
        differs = differs || strcmp(text->data, first->data) != 0;
    }
    if (!first->length && !(differs && last->length))
        return;
    buffer_add_text(&hinter->label, mark);
    buffer_add_text(&hinter->label, first->data);
    if (differs)
        buffer_printf(&hinter->label, ELLIPSIS "%s", last->data);
}

static void add_label(Hinter *hinter, Copies copies) {
    Buffer *label = &hinter->label;
    Figures all = copy_figures(copies.entries[0]);
    bool is_unreached = true;
    for (uint32_t i = 0; i < copies.count; i++) {
        Figures one = copy_figures(copies.entries[i]);
        // 2/3 would say that every copy takes just those two times.
        all.is_branch &= one.cycles.min == all.cycles.min && one.cycles.max == all.cycles.max;
        all.cycles = span_around(all.cycles, one.cycles);
        all.causes |= one.causes;
        is_unreached = is_unreached && one.last && one.last->context.is_unreached;
    }
    add_cycles(label, &all);
    buffer_fill(label, ' ', all.causes > 0);
    for (unsigned bit = 0; all.causes >> bit; bit++)
        buffer_fill(label, cause_names[bit].mark, all.causes >> bit & 1);
    if (copies.count > 1)
        buffer_printf(label, " " TIMES "%u", copies.count);
    if (is_unreached)
        buffer_add_text(label, "  unreached");
    add_column(hinter, "  " SIGMA, copies, add_total);
    add_column(hinter, "  @", copies, add_first_beam);
}

// After the statement that ends at this offset of the view's built text.
static void add_hint(Hinter *hinter, Copies copies, View *view, uint32_t end, bool is_provisional) {
    Buffer *out = &hinter->request->result;
    Extent wanted = hinter->request->extent;
    Position position;
    if (!view_to_shown(view, end, &position) || view->shown.offset < wanted.start ||
        view->shown.offset > wanted.end)
        return;
    hinter->label.length = 0;
    buffer_fill(&hinter->label, '(', is_provisional);
    add_label(hinter, copies);
    buffer_fill(&hinter->label, ')', is_provisional);
    add_comma(out);
    buffer_add_text(out, "{\"position\":");
    position_add(out, position);
    buffer_add_text(out, ",\"paddingLeft\":true,\"label\":");
    json_add_string(out, hinter->label.data);
    buffer_add_byte(out, '}');
}

// For the lines that have not changed since the build.
static void add_built(Hinter *hinter, const Views *views, View *view, bool is_provisional) {
    Extent wanted = hinter->request->extent;
    CopiesList list = copies_within(
        views, view,
        (Extent){view_near_built(view, wanted.start), view_near_built(view, wanted.end)});
    EACH (const Copies, copies, list)
        add_hint(hinter, *copies, view, copies->entries[0]->end, is_provisional);
}

// For the lines that have.
static void add_sketched(Hinter *hinter, const Views *sketch, View *view, const View *older) {
    CopiesList list = copies_within(sketch, view, hinter->request->extent);
    EACH (const Copies, copies, list)
        if (!older || !view_to_built(older, copies->entries[0]->end, &(uint32_t){0}))
            add_hint(hinter, *copies, view, copies->entries[0]->end, true);
}

// Only comments and spacing have changed, so each statement keeps its figures.
static void add_moved(Hinter *hinter, const Views *views, const View *older, View *view) {
    CopiesList list = copies_within(views, older, (Extent){0, UINT32_MAX});
    EACH (const Copies, copies, list)
        add_hint(hinter, *copies, view,
                 sketch_carry(older->file, view->file, copies->entries[0]->end), false);
}

void answer_inlay_hints(Request *request) {
    const Project *project = request->document->project;
    if (!project) {
        buffer_add_text(&request->result, "[]");
        return;
    }
    Views views = request_views(request, project_figures(project)),
          sketch = request_views(request, project->sketch);
    View *built = views_of_path(&views, request->document->path),
         *sketched = views_of_path(&sketch, request->document->path);
    Buffer empty = {.arena = request->arena};
    Hinter hinter = {request, empty, empty, empty};
    buffer_add_byte(&request->result, '[');
    if (built && sketched && views.build->fingerprint == sketch.build->fingerprint) {
        add_moved(&hinter, &views, built, sketched);
    } else {
        if (built)
            add_built(&hinter, &views, built, views.build != project->latest || project->is_stale);
        if (sketched)
            add_sketched(&hinter, &sketch, sketched, built);
    }
    buffer_add_byte(&request->result, ']');
}
