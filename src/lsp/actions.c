// Quick fixes, which insert the statement that an error or an open time suggests; and the command
// that times a selection, for editors that list commands only here.
#include "lsp/copies.h"
#include "lsp/features.h"
#include "lsp/problems.h"

typedef struct Fixer {
    Buffer *out;
    Views views;
    VECTOR(Fix) offered;
} Fixer;

static bool is_new(Fixer *fixer, Fix fix) {
    EACH (const Fix, earlier, fixer->offered)
        if (earlier->site.frame->source == fix.site.frame->source &&
            earlier->site.offset == fix.site.offset && !strcmp(earlier->statement, fix.statement))
            return false;
    PUSH(fixer->views.arena, fixer->offered, fix);
    return true;
}

// The outermost of the macro calls that start with the code at `site`, or that site itself.
static Site site_after_label(const Assembly *assembly, Site site) {
    EACH (const TraceEntry, entry, assembly->trace) {
        if (entry->site.frame != site.frame || entry->site.offset != site.offset)
            continue;
        while (entry > assembly->trace.items && entry[-1].expansion)
            entry--;
        return entry->site;
    }
    return site;
}

// A line of its own if the statement has one, with the file's own indent and line ends.
static const char *text_to_insert(Arena *arena, Source *source, uint32_t offset, const char *fix) {
    const char *text = source->text;
    uint32_t start = line_extent(source, source_line_index(source, offset)).start;
    if (start + strspn(text + start, " \t") < offset)
        return arena_printf(arena, "%s : ", fix);
    const char *ending = text + strcspn(text, "\r\n");
    ending = *ending ? ending : "\n";
    return arena_printf(arena, "%s%.*s%.*s", fix, (int)text_line_ending(ending), ending,
                        (int)(offset - start), text + start);
}

// `diagnostic` is NULL for an open time that is no error.
static void add_fix(Fixer *fixer, Fix fix, const Diagnostic *diagnostic) {
    Buffer *out = fixer->out;
    if (!fix.statement || !fix.site.frame || !is_new(fixer, fix))
        return;
    Site site =
        fix.follows_label ? site_after_label(&fixer->views.build->assembly, fix.site) : fix.site;
    View *view = views_of_source(&fixer->views, site.frame->source);
    Position position;
    if (!view || view->built->is_library || !view_to_shown(view, site.offset, &position))
        return;
    add_comma(out);
    buffer_add_text(out, "{\"kind\":\"quickfix\",\"title\":");
    json_add_string(out, arena_printf(out->arena, "Insert %s at %s:%u", fix.statement,
                                      view->file->path + path_folder_length(view->file->path),
                                      position.line + 1));
    buffer_add_text(out, ",\"edit\":{\"changes\":{");
    json_add_string(out, view->uri);
    buffer_add_text(out, ":[{\"range\":");
    range_add(out, position, position);
    buffer_add_text(out, ",\"newText\":");
    json_add_string(out, text_to_insert(out->arena, view->built, site.offset, fix.statement));
    buffer_add_text(out, "}]}}");
    if (diagnostic) {
        buffer_add_text(out, ",\"diagnostics\":[");
        problem_add(out, &fixer->views, diagnostic);
        buffer_add_byte(out, ']');
    }
    buffer_add_byte(out, '}');
}

static bool is_within(Site site, const View *view, Extent lines) {
    return site.frame && site.frame->source == view->built && site.offset >= lines.start &&
           site.offset <= lines.end;
}

static void add_fixes_for_errors(Fixer *fixer, const View *view, Extent lines) {
    EACH (Diagnostic *const, each, fixer->views.build->assembly.diagnostics.list)
        EACH (const Note, note, (*each)->notes)
            if ((*each)->site.frame &&
                (is_within((*each)->site, view, lines) || is_within(note->site, view, lines)))
                add_fix(fixer, note->fix, *each);
}

// A fix is offered where the open time is shown, and where its cause is.
static void add_fixes_for_times(Fixer *fixer, const View *view, Extent lines) {
    bool label_is_within = false;
    EACH (const TraceEntry, entry, fixer->views.build->assembly.trace) {
        const Doubt *doubts[] = {entry->total_doubt, entry->period_doubt, entry->routine_doubt};
        bool is_here = label_is_within || is_within(entry->site, view, lines);
        label_is_within = entry->kind == TRACE_LABEL && is_here;
        for (size_t i = 0; i < COUNT_OF(doubts); i++)
            if (doubts[i] && (is_here || is_within(doubts[i]->why.site, view, lines)))
                add_fix(fixer, doubts[i]->why.fix, NULL);
    }
}

static void add_time_command(const Request *request, Buffer *out) {
    Cursor cursor = {.source = request->document->text};
    Position start = cursor_find(&cursor, request->extent.start);
    add_comma(out);
    buffer_add_text(out, "{\"title\":\"Time the selection\",\"command\":\"beamlock.time\","
                         "\"arguments\":[{\"textDocument\":{\"uri\":");
    json_add_string(out, request->document->uri);
    buffer_add_text(out, "},\"range\":");
    range_add(out, start, cursor_find(&cursor, request->extent.end));
    buffer_add_text(out, "}]}");
}

void answer_code_actions(Request *request) {
    const Project *project = request->document->project;
    Fixer fixer = {&request->result, request_views(request, project ? project->latest : NULL), {0}};
    const View *view = views_of_path(&fixer.views, request->document->path);
    buffer_add_byte(fixer.out, '[');
    if (view) {
        Source *built = view->built;
        Extent lines = {source_line_start(built, view_near_built(view, request->extent.start)),
                        source_line_end(built, view_near_built(view, request->extent.end))};
        add_fixes_for_errors(&fixer, view, lines);
        add_fixes_for_times(&fixer, view, lines);
    }
    if (request->extent.start < request->extent.end && !json_at(request->params, "context.only"))
        add_time_command(request, fixer.out);
    buffer_add_byte(fixer.out, ']');
}
