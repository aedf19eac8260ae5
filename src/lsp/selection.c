// A selection is timed as a macro call is: from its first byte until the program leaves it, with
// its loops and calls. One inside a macro or a FOR loop has many copies, and its time covers all.
#include "assemble/timing/figures.h"
#include "lsp/copies.h"
#include "lsp/features.h"
#include "lsp/instruction_set.h"

typedef struct SelectionTime {
    Span time; // does not exist if it could not be timed
    uint32_t bytes, copies;
    const char *text; // the time, or why there is none
} SelectionTime;

// Entries of the trace that have bytes.
typedef struct Stretch {
    const TraceEntry *first, *last;
} Stretch;

typedef VECTOR(Stretch) Stretches;

// The selected statement that an entry comes from, or a site with no frame.
static Site selected_site(Site site, const Source *source, Extent selected) {
    while (site.frame && !(site.frame->source == source && site.offset >= selected.start &&
                           site.offset < selected.end))
        site = site_caller(site);
    return site;
}

// Widens it to the start of any statement that it cuts.
static Extent whole_statements(const View *view, Extent extent) {
    const Stmt *first = build_statement_at(view->file, extent.start);
    if (first && extent.start < first->end)
        extent.start = first->start;
    extent.end = MAX(extent.end, extent.start + 1);
    return extent;
}

// Whether a new trip of a FOR loop, or call of a macro, around the selection starts at an entry.
static bool *find_fresh_starts(const Views *views, const View *view, Extent selected) {
    const Assembly *assembly = &views->build->assembly;
    bool *starts = NEW_ARRAY(views->arena, bool, assembly->trace.count + 1);
    EACH (const TraceEntry, entry, assembly->trace)
        if (entry->kind == TRACE_CALL && !selected_site(entry->site, view->built, selected).frame)
            starts[entry - assembly->trace.items] = true;
    EACH (const Trip, trip, assembly->index->trips)
        if (!selected_site(trip->loop, view->built, selected).frame)
            starts[trip->entry] = true;
    return starts;
}

static Stretches find_stretches(const Views *views, const View *view, Extent selected) {
    const Assembly *assembly = &views->build->assembly;
    const bool *starts_afresh = find_fresh_starts(views, view, selected);
    Stretches stretches = {0};
    bool is_open = false;
    EACH (const TraceEntry, entry, assembly->trace) {
        is_open = is_open && !starts_afresh[entry - assembly->trace.items];
        if (!entry->length || entry->kind == TRACE_CALL)
            continue;
        bool is_selected = selected_site(entry->site, view->built, selected).frame;
        if (is_selected && !is_open && entry_runs(entry)) {
            PUSH(views->arena, stretches, (Stretch){entry, entry});
            is_open = true;
        }
        is_open = is_open && is_selected;
        if (is_open && entry_runs(entry))
            LAST(stretches).last = entry;
    }
    return stretches;
}

static bool is_in_one_piece(Stretch stretch) {
    uint32_t address = stretch.first->address;
    for (const TraceEntry *entry = stretch.first; entry <= stretch.last; entry++) {
        if (!entry->length || entry->kind == TRACE_CALL)
            continue;
        if (entry->address != address)
            return false;
        address += entry->length;
    }
    return true;
}

static const char *put_in_words(const Request *request, const Build *build, SelectionTime found,
                                const Doubt *doubt) {
    Buffer text = {.arena = request->arena};
    add_span(&text, found.time);
    buffer_printf(&text, " %s", instruction_set_time_unit(&build->assembly));
    if (has_likely(doubt) && found.copies == 1) {
        buffer_add_text(&text, ", likely ");
        add_likely(&text, doubt);
    }
    if (found.copies == 1)
        buffer_printf(&text, ", %u byte%s", found.bytes, plural(found.bytes));
    else
        buffer_printf(&text, ", for each of %u copies", found.copies);
    Site site = doubt ? site_outside_library(doubt->why.site) : (Site){0};
    if (site.frame)
        buffer_printf(&text, "; no upper bound: %s:%d: %s", site.frame->shown_name, site_line(site),
                      doubt->why.text);
    return text.data;
}

static SelectionTime selection_time(const Request *request) {
    const Project *project = request->document->project;
    Views views = request_views(request, project ? project->latest : NULL);
    const View *view = views_of_path(&views, request->document->path);
    if (!view || !views.build->assembly.is_whole)
        return (SelectionTime){.text = "the source must build before a selection can be timed"};
    Extent selected = {view_near_built(view, request->extent.start),
                       view_near_built(view, request->extent.end)};
    Stretches stretches = find_stretches(&views, view, whole_statements(view, selected));
    if (!stretches.count)
        return (SelectionTime){.text = "the selection has no code"};
    SelectionTime found = {.copies = stretches.count};
    const Assembly *assembly = &views.build->assembly;
    const Doubt *first_doubt = NULL;
    EACH (const Stretch, stretch, stretches) {
        if (!is_in_one_piece(*stretch))
            return (SelectionTime){.text = "the selection is not in one piece in memory"};
        const Doubt *doubt = NULL;
        Span time =
            figures_time_between(assembly, (uint32_t)(stretch->first - assembly->trace.items),
                                 (uint32_t)(stretch->last - assembly->trace.items), &doubt);
        found.time = span_around(found.time, time);
        found.bytes = stretch->last->address + stretch->last->length - stretch->first->address;
        first_doubt = first_doubt ? first_doubt : doubt;
    }
    found.text = found.time.exists ? put_in_words(request, views.build, found, first_doubt)
                                   : "the program never comes to the selection, or never leaves it";
    return found;
}

void answer_time(Request *request) {
    SelectionTime found = selection_time(request);
    Buffer *out = &request->result;
    request->notice = found.text;
    buffer_add_text(out, "{\"text\":");
    json_add_string(out, found.text);
    if (found.time.exists) {
        json_add_number(out, ",\"copies\":", found.copies);
        json_add_number(out, ",\"min\":", found.time.min);
        if (found.time.max == UNBOUNDED)
            buffer_add_text(out, ",\"max\":null");
        else
            json_add_number(out, ",\"max\":", found.time.max);
    }
    buffer_add_byte(out, '}');
}
