// The figures after each statement, such as `4  Σ12  @40:96`: cycles, total and beam.
#include "lsp/copies.h"
#include "lsp/features.h"
#include "report/causes.h"

#define TIMES "\xC3\x97"
#define SIGMA "\xCE\xA3"
#define ELLIPSIS "\xE2\x80\xA6"

typedef struct Hinter {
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

void answer_inlay_hints(Request *request) {
    const Project *project = request->document->project;
    Views views = request_views(request, project_figures(project));
    View *view = views_of_path(&views, request->document->path);
    Buffer *out = &request->result, empty = {.arena = request->arena};
    buffer_add_byte(out, '[');
    Extent wanted = request->extent;
    CopiesList list = {0};
    if (view)
        list = copies_within(
            &views, view,
            (Extent){view_near_built(view, wanted.start), view_near_built(view, wanted.end)});
    Hinter hinter = {empty, empty, empty};
    EACH (const Copies, copies, list) {
        Position position;
        if (!view_to_shown(view, copies->entries[0]->end, &position) ||
            view->shown.offset < wanted.start || view->shown.offset > wanted.end)
            continue;
        bool is_provisional = views.build != project->latest;
        hinter.label.length = 0;
        buffer_fill(&hinter.label, '(', is_provisional);
        add_label(&hinter, *copies);
        buffer_fill(&hinter.label, ')', is_provisional);
        add_comma(out);
        buffer_add_text(out, "{\"position\":");
        position_add(out, position);
        buffer_add_text(out, ",\"paddingLeft\":true,\"label\":");
        json_add_string(out, hinter.label.data);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}
