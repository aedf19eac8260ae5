// Renames a name's whole family. The source is then built with the new name, and the rename is
// refused unless that gives the same program: the new name might hide another, start like a
// keyword, or be missing from a name that a macro puts together.
#include "lsp/features.h"
#include "lsp/meanings.h"

// The name's family, if it can be renamed. Otherwise the request fails.
static Sightings family_to_rename(Request *request, Sighting *name) {
    const Project *project = request->document->project;
    Views views = request_views(request, project ? project->latest : NULL);
    *name = meanings_at(request, &views);
    Sightings family = name->mention ? meanings_family(request, &views, *name) : (Sightings){0};
    bool is_defined = false, is_in_library = false;
    EACH (const Sighting, each, family) {
        is_defined |= each->mention->kind == MENTION_DEFINITION;
        is_in_library |= each->mention->source->is_library;
    }
    const char *problem =
        !build_is_complete(views.build) ? "mend the error that stops the build first"
        : !name->mention                ? "there is no symbol, macro or function here"
        : is_in_library && is_defined   ? "the built-in library has this name"
        : !is_defined ? "this name is built in, given by a flag, or put together by a macro"
                      : NULL;
    if (problem)
        request_fail(request, RPC_FAILED, problem);
    return family;
}

void answer_prepare_rename(Request *request) {
    Sighting name;
    family_to_rename(request, &name);
    if (!request->error)
        view_add_range(&request->result, name.view, mention_extent(name.mention));
}

static uint64_t hash_of_bytes(const Assembly *assembly) {
    uint64_t hash = 0;
    EACH (const TraceEntry, entry, assembly->trace) {
        hash = hash_mix(hash, entry->address);
        for (uint32_t i = 0; entry->kind <= TRACE_DATA && i < entry->length; i++)
            hash = hash_mix(hash, entry->bytes[i]);
    }
    return hash;
}

static const char *first_error(const Assembly *assembly) {
    EACH (Diagnostic *const, each, assembly->diagnostics.list)
        if ((*each)->severity == SEVERITY_ERROR)
            return buffer_text(&(*each)->message);
    return "";
}

// At the same time by the clock, which RND and TIME$ follow.
static Build *build_with(const Workshop *workshop, const Build *model, Edits edits) {
    Build *build = build_new(workshop, model->recipe);
    build->options.wants_costs = false;
    build->options.cancel = (Cancel){0};
    build->options.start_time = model->options.start_time;
    edits_supply(edits, model, build);
    build_run(workshop, build);
    return build;
}

static void check_project(Request *request, const Build *before, Edits edits) {
    bool is_touched = false;
    EACH (const Edit, edit, edits)
        is_touched = is_touched || build_file_at(before, edit->file->path);
    if (!is_touched)
        return;
    Build *after = build_with(&request->workspace->workshop, before, edits);
    if (!build_is_complete(before))
        request_fail(request, RPC_FAILED, "another program that has this name does not build");
    else if (after->assembly.diagnostics.errors > before->assembly.diagnostics.errors)
        request_fail(request, RPC_FAILED,
                     arena_printf(request->arena, "that name would cause an error: %s",
                                  first_error(&after->assembly)));
    else if (hash_of_bytes(&after->assembly) != hash_of_bytes(&before->assembly))
        request_fail(request, RPC_FAILED,
                     "that name would change the program, as it has another meaning somewhere");
    build_free(after);
}

static void add_changes(Buffer *out, Sightings family, const char *new_name) {
    buffer_add_text(out, "{\"changes\":{");
    EACH (const Sighting, each, family) {
        if (each == family.items || strcmp(each[-1].view->uri, each->view->uri) != 0) {
            buffer_add_text(out, each == family.items ? "" : "],");
            json_add_string(out, each->view->uri);
            buffer_add_text(out, ":[");
        }
        add_comma(out);
        buffer_add_text(out, "{\"range\":");
        view_add_range(out, each->view, mention_extent(each->mention));
        buffer_add_text(out, ",\"newText\":");
        json_add_string(out, new_name);
        buffer_add_byte(out, '}');
    }
    buffer_add_text(out, "]}}");
}

void answer_rename(Request *request) {
    const char *new_name = json_string(json_at(request->params, "newName"));
    if (!new_name || !*new_name || name_length(new_name) != strlen(new_name)) {
        request_fail(request, RPC_INVALID_PARAMS,
                     "a name has letters, digits and _, and no digit first");
        return;
    }
    Sighting name;
    Sightings family = family_to_rename(request, &name);
    Edits edits = {0};
    EACH (const Sighting, each, family)
        PUSH(request->arena, edits,
             (Edit){each->view->file, mention_extent(each->mention), new_name});
    for (const Project *each = request->workspace->projects; each && !request->error;
         each = each->next)
        check_project(request, each->latest, edits);
    if (!request->error)
        add_changes(&request->result, family, new_name);
}
