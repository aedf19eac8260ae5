#include "lsp/documents.h"

#include <string.h>

#include "base/files.h"
#include "base/text.h"
#include "lsp/uri.h"

enum { LONGEST_TEXT = 32 << 20 };

Document *documents_with_path(const Documents *documents, const char *path) {
    Document *document = documents->first;
    while (document && !path_equal(document->path, path))
        document = document->next;
    return document;
}

Document *documents_with_uri(const Documents *documents, const char *uri) {
    for (Document *document = documents->first; document && uri; document = document->next)
        if (!strcmp(document->uri, uri))
            return document;
    return NULL;
}

// Puts `text` in the place of the `old` bytes.
static void splice(Document *document, Extent old, const Json *text) {
    const Source *before = document->text;
    Arena old_arena = document->text_arena;
    document->text_arena = (Arena){0};
    Buffer after = {.arena = &document->text_arena};
    if (before)
        buffer_add(&after, before->text, old.start);
    buffer_add(&after, text->text, text->length);
    if (before)
        buffer_add(&after, before->text + old.end, before->length - old.end);
    document->text = source_new(document->path, after);
    arena_free(&old_arena);
}

// In the working directory, so that its INCLUDEs are looked for there.
static const char *made_up_path(Arena *arena, const char *uri) {
    char *name = arena_printf(arena, "%.100s", uri);
    for (char *at = name; *at; at++)
        if (!text_is_word(*at))
            *at = '-';
    return path_in_full(arena, name);
}

Document *documents_open(Documents *documents, const Json *params) {
    const char *uri = json_string(json_at(params, "textDocument.uri"));
    const Json *text = json_at(params, "textDocument.text");
    if (!uri || !json_string(text))
        return NULL;
    Document *document = documents_with_uri(documents, uri);
    if (!document) {
        Arena arena = {0};
        document = NEW(&arena, Document);
        document->uri = arena_copy(&arena, uri, strlen(uri));
        const char *path = uri_to_path(&arena, uri);
        document->is_on_disc = path;
        document->path = path ? path : made_up_path(&arena, uri);
        document->arena = arena;
        document->next = documents->first;
        documents->first = document;
    }
    json_count(json_at(params, "textDocument.version"), &document->version);
    splice(document, (Extent){0, document->text ? document->text->length : 0}, text);
    return document;
}

bool document_change(Document *document, const Json *params) {
    json_count(json_at(params, "textDocument.version"), &document->version);
    for (const Json *change = json_items(json_at(params, "contentChanges")); change;
         change = change->next) {
        const Json *text = json_at(change, "text"), *range = json_at(change, "range");
        Extent old = {0, document->text->length};
        if (!json_string(text) ||
            (range && range->kind != JSON_NULL && !range_read(document->text, range, &old)) ||
            document->text->length - (old.end - old.start) + text->length > LONGEST_TEXT)
            return false;
        splice(document, old, text);
    }
    return true;
}

void documents_close(Documents *documents, Document *document) {
    Document **link = &documents->first;
    while (*link != document)
        link = &(*link)->next;
    *link = document->next;
    Arena arena = document->arena;
    arena_free(&document->text_arena);
    arena_free(&arena);
}
