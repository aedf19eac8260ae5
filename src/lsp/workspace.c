// A document's project is the first of these whose build reads it: a line of the project file, a
// source that seems to include it, any other project that is open, and the document itself.
#include "lsp/workspace.h"

#include "lsp/uri.h"

enum { MOST_GUESSES = 8, LEVELS_WITHOUT_FOLDER = 2 };

typedef struct Search {
    Workspace *workspace;
    Arena *arena;
    IncludeMap includes;
    const Document *document;
    Project *found;
    Project *broken; // the first that stopped at an error, perhaps before it came to the document
} Search;

static Project *project_for(Workspace *workspace, const Recipe *recipe) {
    Project **link = &workspace->projects;
    while (*link && !recipe_equal(&(*link)->recipe, recipe))
        link = &(*link)->next;
    if (!*link)
        *link = project_new(recipe);
    return *link;
}

static void try_project(Search *search, Project *project) {
    if (search->found || search->workspace->workshop.was_cancelled ||
        !project_refresh(&search->workspace->workshop, project))
        return;
    if (project_reads(project, search->document->path))
        search->found = project;
    else if (!search->broken && !build_is_complete(project->latest) && project->latest->files.count)
        search->broken = project;
}

// The editor's folder that holds `path`, or NULL.
static const char *folder_around(const Search *search, const char *path) {
    EACH (const char *const, folder, search->workspace->folders)
        if (strlen(path) > strlen(*folder) &&
            path_equal(arena_copy(search->arena, path, strlen(*folder)), *folder))
            return *folder;
    return NULL;
}

// How far up to look for the files that go with `path`.
static const char *top_above(const Search *search, const char *path) {
    if (folder_around(search, path))
        return folder_around(search, path);
    const char *top = path_folder(search->arena, path);
    for (int level = 0; level < LEVELS_WITHOUT_FOLDER && path_parent(search->arena, top); level++)
        top = path_parent(search->arena, top);
    return top;
}

static Project *project_rooted_at(Search *search, const char *path) {
    Recipe recipe = recipe_guess(search->arena, path, top_above(search, path));
    return project_for(search->workspace, &recipe);
}

// All of its programs are kept, so that their errors are shown and a rename reaches them.
static void try_project_file(Search *search) {
    Recipes recipes = recipes_from_project_file(search->arena,
                                                path_folder(search->arena, search->document->path));
    EACH (const Recipe, recipe, recipes) {
        Project *project = project_for(search->workspace, recipe);
        project->is_wanted = true;
        try_project(search, project);
    }
}

static void try_includers(Search *search) {
    const char *path = search->document->path;
    PathList includers = includers_find(&search->includes, path, top_above(search, path),
                                        folder_around(search, path));
    for (uint32_t i = 0; i < MIN(includers.count, MOST_GUESSES) && !search->found; i++)
        try_project(search, project_rooted_at(search, includers.items[i]));
}

// For an INCLUDE whose name is worked out, and for a file of the library.
static void try_open_projects(Search *search) {
    for (Project *each = search->workspace->projects; each && !search->found; each = each->next) {
        const BuiltFile *file = build_file_at(each->latest, search->document->path);
        if (file && file != each->latest->files.items)
            try_project(search, each);
    }
}

static Project *find_project(Search *search, const Document *document) {
    search->document = document;
    search->found = search->broken = NULL;
    const char *library = search->workspace->workshop.library_folder;
    bool is_users = document->is_on_disc && strncmp(document->path, library, strlen(library)) != 0;
    if (is_users)
        try_project_file(search);
    if (is_users && !search->found)
        try_includers(search);
    try_open_projects(search);
    if (search->found || search->broken)
        return search->found ? search->found : search->broken;
    return project_rooted_at(search, document->path);
}

static void drop_unwanted(Workspace *workspace) {
    for (Project **link = &workspace->projects; *link;) {
        Project *project = *link;
        if (project->is_wanted) {
            link = &project->next;
        } else {
            *link = project->next;
            project_free(project);
        }
    }
}

static void find_projects(Workspace *workspace) {
    Arena arena = {0};
    const Documents *documents = &workspace->workshop.documents;
    Search search = {workspace, &arena, .includes = {.arena = &arena, .documents = documents}};
    for (Project *project = workspace->projects; project; project = project->next)
        project->is_wanted = false;
    for (Document *each = documents->first; each; each = each->next) {
        Project *project = find_project(&search, each);
        if (workspace->workshop.was_cancelled)
            break;
        each->project = project;
        project->is_wanted = true;
    }
    workspace->needs_search = workspace->workshop.was_cancelled;
    if (!workspace->needs_search)
        drop_unwanted(workspace);
    arena_free(&arena);
}

// Returns whether any project reads the file.
static bool note_change(Workspace *workspace, const char *path) {
    bool is_read = false;
    for (Project *project = workspace->projects; project; project = project->next) {
        is_read |= project_reads(project, path);
        // One that has errors may be waiting for this very file.
        if (project_reads(project, path) || !project->latest || !project->latest->assembly.is_whole)
            project_note_change(project);
    }
    return is_read;
}

bool workspace_open(Workspace *workspace, const Json *params) {
    const Document *document = documents_open(&workspace->workshop.documents, params);
    if (document) {
        note_change(workspace, document->path);
        workspace->needs_search = true;
    }
    return document;
}

static Document *document_named(const Workspace *workspace, const Json *params) {
    return documents_with_uri(&workspace->workshop.documents,
                              json_string(json_at(params, "textDocument.uri")));
}

bool workspace_edit(Workspace *workspace, const Json *params) {
    Document *document = document_named(workspace, params);
    if (!document)
        return false;
    uint64_t includes = includers_fingerprint(document->text);
    bool is_well_formed = document_change(document, params);
    note_change(workspace, document->path);
    workspace->needs_search |= includes != includers_fingerprint(document->text);
    return is_well_formed;
}

void workspace_close(Workspace *workspace, const Json *params) {
    Document *document = document_named(workspace, params);
    if (!document)
        return;
    note_change(workspace, document->path);
    workspace->needs_search = true;
    documents_close(&workspace->workshop.documents, document);
}

// Not every editor reports changes on the disc, so a save is the time to look at everything again.
void workspace_note_save(Workspace *workspace) {
    workspace->needs_search = true;
    for (Project *project = workspace->projects; project; project = project->next)
        project_note_change(project);
}

void workspace_note_files(Workspace *workspace, const Json *params) {
    for (const Json *change = json_items(json_at(params, "changes")); change;
         change = change->next) {
        Arena arena = {0};
        const char *uri = json_string(json_at(change, "uri"));
        const char *path = uri ? uri_to_path(&arena, uri) : NULL;
        if (path)
            workspace->needs_search |= note_change(workspace, path) || includers_may_read(path) ||
                                       recipes_is_project_file(path);
        arena_free(&arena);
    }
}

bool workspace_is_stale(const Workspace *workspace) {
    for (const Project *project = workspace->projects; project; project = project->next)
        if (project->is_stale)
            return true;
    return workspace->needs_search;
}

bool workspace_sketch(Workspace *workspace) {
    bool has_news = false;
    for (Project *each = workspace->projects; each && !workspace->needs_search; each = each->next)
        has_news |= project_sketch(&workspace->workshop, each);
    return has_news;
}

bool workspace_refresh(Workspace *workspace) {
    if (workspace->needs_search)
        find_projects(workspace);
    for (Project *each = workspace->projects; each && !workspace->workshop.was_cancelled;
         each = each->next)
        project_refresh(&workspace->workshop, each);
    return !workspace->workshop.was_cancelled;
}

void workspace_free(Workspace *workspace) {
    Documents *documents = &workspace->workshop.documents;
    while (documents->first)
        documents_close(documents, documents->first);
    for (Project *project = workspace->projects; project; project = project->next)
        project->is_wanted = false;
    drop_unwanted(workspace);
}
