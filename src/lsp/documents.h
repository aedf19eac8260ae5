// The files that are open in the editor, with their unsaved text.
#pragma once

#include "lsp/positions.h"

typedef struct Document {
    Arena arena, text_arena; // the second is renewed by each edit
    const char *uri;
    const char *path; // made up, for a document that has never been saved
    bool is_on_disc;
    Source *text;
    uint32_t version;
    struct Project *project; // or NULL until one has been found
    struct Document *next;
} Document;

typedef struct Documents {
    Document *first;
} Documents;

// These take the parameters of didOpen and didChange, and fail if those are malformed.
Document *documents_open(Documents *documents, const Json *params);
bool document_change(Document *document, const Json *params);
void documents_close(Documents *documents, Document *document);

// Each gives NULL if the file is not open. `uri` may be NULL.
Document *documents_with_uri(const Documents *documents, const char *uri);
Document *documents_with_path(const Documents *documents, const char *path);
