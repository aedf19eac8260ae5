// What each feature is given, and where it puts its answer.
#pragma once

#include "lsp/messages.h"
#include "lsp/view.h"
#include "lsp/workspace.h"
#include "report/json.h"

typedef struct Request {
    Arena *arena;
    const Workspace *workspace;
    const Json *params;
    const Document *document; // that the parameters name
    Extent extent;            // of their position or range, in the document's text
    Buffer result;            // as JSON; null if it is left empty
    const char *notice;       // to show to the user, or NULL
    RpcError error;
    const char *problem;
} Request;

static inline void request_fail(Request *request, RpcError error, const char *problem) {
    request->error = error;
    request->problem = problem;
}

static inline Views request_views(const Request *request, const Build *build) {
    return (Views){request->arena, &request->workspace->workshop, build, {0}};
}

// Call before each item of a JSON array or object.
static inline void add_comma(Buffer *out) {
    if (out->data[out->length - 1] != '[' && out->data[out->length - 1] != '{')
        buffer_add_byte(out, ',');
}
