// The errors and warnings of every project, as the editor is told of them.
#pragma once

#include "lsp/channel.h"
#include "lsp/request.h"

// The URIs that were last given problems, so that they can be cleared. Starts zeroed.
typedef struct Published {
    Arena arena;
    PathList uris;
} Published;

void problems_publish(const Workspace *workspace, Published *published, Channel *channel);

// What to underline: the word at a site, or the whole statement if the site is its start.
Extent problem_extent(const View *view, uint32_t offset);
// The protocol's form of one that has a site.
void problem_add(Buffer *out, Views *views, const Diagnostic *diagnostic);
