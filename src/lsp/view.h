// A source of a build, as the editor has it now. The build may be older than the text, or mended,
// so every place passes through here on its way to or from the editor.
#pragma once

#include "lsp/build.h"
#include "lsp/line_map.h"

typedef struct View {
    const BuiltFile *file;
    Source *built;
    const char *uri;
    Cursor shown;
    LineMap lines; // zeroed if the two texts are the same
} View;

// The views of one build, each made when it is first needed.
typedef struct Views {
    Arena *arena;
    const Workshop *workshop;
    const Build *build; // may be NULL
    VECTOR(View *) made;
} Views;

// Each gives NULL if the build did not read it.
View *views_of_source(Views *views, const Source *source);
View *views_of_path(Views *views, const char *path);

// Each is false for a place on a line that has changed since the build.
bool view_to_shown(View *view, uint32_t offset, Position *position);
bool view_to_built(const View *view, uint32_t shown_offset, uint32_t *offset);
// For a line that has changed, the end of the last line before it that has not.
uint32_t view_near_built(const View *view, uint32_t shown_offset);

// These add nothing, and return false, if the place has changed.
bool view_add_range(Buffer *out, View *view, Extent extent);
bool view_add_location(Buffer *out, View *view, Extent extent);
