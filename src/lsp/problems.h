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

// The protocol's form of one that has a site.
void problem_add(Buffer *out, Views *views, const Diagnostic *diagnostic);
