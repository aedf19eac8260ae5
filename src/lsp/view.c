#include "lsp/view.h"

#include "lsp/uri.h"
#include "report/json.h"

static View *view_of(Views *views, const BuiltFile *file) {
    if (!file)
        return NULL;
    EACH (View *, made, views->made)
        if ((*made)->file == file)
            return *made;
    const Document *open = documents_with_path(&views->workshop->documents, file->path);
    Source *built = file->indexed->source, *shown = open ? open->text : built;
    View *view = NEW(views->arena, View);
    *view = (View){file, built, open ? open->uri : uri_from_path(views->arena, file->path),
                   .shown.source = shown};
    if (shown->length != built->length || memcmp(shown->text, built->text, built->length) != 0)
        view->lines = line_map_make(views->arena, built, shown);
    PUSH(views->arena, views->made, view);
    return view;
}

View *views_of_source(Views *views, const Source *source) {
    return view_of(views, build_file_of(views->build, source));
}

View *views_of_path(Views *views, const char *path) {
    return view_of(views, build_file_at(views->build, path));
}

static bool carry(Source *from, Source *to, const uint32_t *twins, uint32_t *offset) {
    if (!twins)
        return true;
    uint32_t line = source_line_index(from, *offset);
    if (twins[line] == NO_LINE)
        return false;
    uint32_t start = line_extent(from, line).start;
    Extent twin = line_extent(to, twins[line]);
    *offset = MIN(twin.start + (MAX(*offset, start) - start), twin.end);
    return true;
}

bool view_to_shown(View *view, uint32_t offset, Position *position) {
    if (!carry(view->built, view->shown.source, view->lines.to_new, &offset))
        return false;
    *position = cursor_find(&view->shown, offset);
    return true;
}

bool view_to_built(const View *view, uint32_t shown_offset, uint32_t *offset) {
    *offset = shown_offset;
    return carry(view->shown.source, view->built, view->lines.to_old, offset);
}

uint32_t view_near_built(const View *view, uint32_t shown_offset) {
    uint32_t offset = 0;
    if (view_to_built(view, shown_offset, &offset))
        return offset;
    for (uint32_t line = source_line_index(view->shown.source, shown_offset); line--;)
        if (view->lines.to_old[line] != NO_LINE)
            return line_extent(view->built, view->lines.to_old[line]).end;
    return 0;
}

bool view_add_range(Buffer *out, View *view, Extent extent) {
    Position start, end;
    if (!view || !view_to_shown(view, extent.start, &start))
        return false;
    range_add(out, start, view_to_shown(view, extent.end, &end) ? end : start);
    return true;
}

bool view_add_location(Buffer *out, View *view, Extent extent) {
    Position start;
    if (!view || !view_to_shown(view, extent.start, &start))
        return false;
    buffer_add_text(out, "{\"uri\":");
    json_add_string(out, view->uri);
    buffer_add_text(out, ",\"range\":");
    view_add_range(out, view, extent);
    buffer_add_byte(out, '}');
    return true;
}
