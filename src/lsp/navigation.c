// Definition, references, and the highlighting of a name's other mentions.
#include "lsp/features.h"
#include "lsp/library_copy.h"
#include "lsp/meanings.h"

enum { HIGHLIGHT_READ = 2, HIGHLIGHT_WRITE = 3 };

static void add_location(Request *request, View *view, Extent extent) {
    if (!view || !view_to_shown(view, extent.start, &(Position){0}))
        return;
    library_copy_write(request->arena, view->file);
    add_comma(&request->result);
    view_add_location(&request->result, view, extent);
}

// The definition of an INCLUDE is the top of its file.
static void add_included_file(Request *request, Views *views, const View *view) {
    uint32_t offset = 0;
    if (!view || !view_to_built(view, request->extent.start, &offset))
        return;
    const Stmt *statement = build_statement_at(view->file, offset);
    if (!statement || statement->kind != STMT_INCLUDE || statement->is_faulty ||
        offset > statement->end || statement->arguments->kind != EXPR_STRING)
        return;
    const char *name = string_for_host(statement->arguments->string);
    EACH (const BuiltFile, file, views->build->files) {
        if (includers_may_name(request->arena, name, file->path)) {
            View *included = views_of_source(views, file->indexed->source);
            add_location(request, included, (Extent){0, 0});
        }
    }
}

void answer_definition(Request *request) {
    Views views = request_views(request, project_names(request->document->project));
    Sighting name = meanings_at(request, &views);
    buffer_add_byte(&request->result, '[');
    if (!name.mention)
        add_included_file(request, &views, name.view);
    for (const Sense *sense = name.mention ? name.mention->senses : NULL; sense;
         sense = sense->next) {
        const Mention *definition = sense->meaning->definition;
        if (definition)
            add_location(request, views_of_source(&views, definition->source),
                         mention_extent(definition));
    }
    buffer_add_byte(&request->result, ']');
}

static Sightings family_asked_for(const Request *request) {
    Views views = request_views(request, project_names(request->document->project));
    Sighting name = meanings_at(request, &views);
    return name.mention ? meanings_family(request, &views, name) : (Sightings){0};
}

void answer_references(Request *request) {
    bool wants_definitions = json_is_true(json_at(request->params, "context.includeDeclaration"));
    Sightings family = family_asked_for(request);
    buffer_add_byte(&request->result, '[');
    EACH (const Sighting, each, family)
        if (wants_definitions || each->mention->kind != MENTION_DEFINITION)
            add_location(request, each->view, mention_extent(each->mention));
    buffer_add_byte(&request->result, ']');
}

void answer_highlights(Request *request) {
    Buffer *out = &request->result;
    Sightings family = family_asked_for(request);
    buffer_add_byte(out, '[');
    EACH (const Sighting, each, family) {
        if (!path_equal(each->view->file->path, request->document->path) ||
            !view_to_shown(each->view, each->mention->offset, &(Position){0}))
            continue;
        add_comma(out);
        json_add_number(out, "{\"kind\":",
                        each->mention->kind == MENTION_DEFINITION ? HIGHLIGHT_WRITE
                                                                  : HIGHLIGHT_READ);
        buffer_add_text(out, ",\"range\":");
        view_add_range(out, each->view, mention_extent(each->mention));
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}
