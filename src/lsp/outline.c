// A file's labels, symbols, macros and functions, each inside the braces or macro that holds it.
#include "lsp/features.h"
#include "lsp/meanings.h"

enum { SYMBOL_METHOD = 6, SYMBOL_FUNCTION = 12, SYMBOL_CONSTANT = 14, SYMBOL_OPERATOR = 25 };
enum { DEEPEST_OUTLINE = 20 };

static bool is_listed(const Mention *mention) {
    return mention->kind == MENTION_DEFINITION && mention->role != ROLE_PARAMETER;
}

// Of several labels before the same braces, the last has them.
static const Block *body_of(const Mention *mention, const IndexedFile *file) {
    bool is_last = mention == &LAST(file->mentions) || mention[1].body != mention->body;
    return is_last ? mention->body : NULL;
}

static void add_symbol(Buffer *out, View *view, const Mention *mention, Extent whole) {
    static const unsigned kinds[] = {[ROLE_LABEL] = SYMBOL_FUNCTION,
                                     [ROLE_SYMBOL] = SYMBOL_CONSTANT,
                                     [ROLE_MACRO] = SYMBOL_METHOD,
                                     [ROLE_FUNCTION] = SYMBOL_OPERATOR};
    Buffer value = {.arena = out->arena};
    if (mention->is_assembled && mention->senses)
        meaning_add_value(&value, mention->senses->meaning);
    add_comma(out);
    json_add_number(out, "{\"kind\":", kinds[mention->role]);
    buffer_add_text(out, ",\"name\":");
    json_add_string(out, mention->name->text);
    buffer_add_text(out, ",\"detail\":");
    json_add_string(out, buffer_text(&value));
    buffer_add_text(out, ",\"range\":");
    view_add_range(out, view, whole);
    buffer_add_text(out, ",\"selectionRange\":");
    view_add_range(out, view, mention_extent(mention));
    buffer_add_text(out, ",\"children\":[");
    arena_release(out->arena, value.data);
}

static void add_symbols(Buffer *out, View *view) {
    const IndexedFile *file = view->file->indexed;
    uint32_t ends[DEEPEST_OUTLINE], depth = 0; // of the symbols that are open
    EACH (const Mention, mention, file->mentions) {
        if (!is_listed(mention) || !view_to_shown(view, mention->offset, &(Position){0}))
            continue;
        for (; depth && (depth == DEEPEST_OUTLINE || ends[depth - 1] <= mention->offset); depth--)
            buffer_add_text(out, "]}");
        const Block *body = body_of(mention, file);
        Extent whole = {mention->statement->start, mention->statement->end};
        if (body && view_to_shown(view, body->end, &(Position){0}))
            whole.end = body->end;
        add_symbol(out, view, mention, whole);
        ends[depth++] = whole.end;
    }
    for (; depth; depth--)
        buffer_add_text(out, "]}");
}

void answer_document_symbols(Request *request) {
    Views views = request_views(request, project_names(request->document->project));
    View *view = views_of_path(&views, request->document->path);
    buffer_add_byte(&request->result, '[');
    if (view)
        add_symbols(&request->result, view);
    buffer_add_byte(&request->result, ']');
}
