#include "lsp/problems.h"

#include "lsp/uri.h"

enum { MOST_CALLERS = 8 };

// The problems of one file, as the items of a JSON array.
typedef struct Sheet {
    const char *uri;
    const Document *document; // or NULL
    const Project *author;    // the first that had any for it, so that none is said twice
    Buffer items;
} Sheet;

typedef struct Sheets {
    Arena *arena;
    const Workshop *workshop;
    VECTOR(Sheet) list;
} Sheets;

// What to underline: the word at a site, or the whole statement if the site is its start.
static Extent problem_extent(const View *view, uint32_t offset) {
    const Source *source = view->built;
    const Stmt *statement = build_statement_at(view->file, offset);
    const char *text = source->text + offset;
    // What is missing from the end of a statement has no text of its own.
    if (statement && (offset == statement->start || offset >= statement->end) &&
        statement->end > statement->start && source_line_end(source, statement->end) >= offset)
        return (Extent){statement->start, MAX(statement->end, offset)};
    if (*text == '"') {
        size_t length = 1 + strcspn(text + 1, "\"\r\n");
        return (Extent){offset, offset + (uint32_t)length + (text[length] == '"')};
    }
    uint32_t character = 0, end = offset;
    if (offset < source_line_end(source, offset))
        end += (uint32_t)text_read_character(text, source->length - offset, &character);
    bool starts_word = text_is_word(*text) || (*text && strchr("&$%", *text));
    return (Extent){offset, starts_word ? word_around(source, end).end : end};
}

static void add_related(Buffer *out, Views *views, Site site, const char *text) {
    View *view = site.frame ? views_of_source(views, site.frame->source) : NULL;
    if (!view || !view_to_shown(view, site.offset, &(Position){0}))
        return;
    add_comma(out);
    buffer_add_text(out, "{\"location\":");
    view_add_location(out, view, problem_extent(view, site.offset));
    buffer_add_text(out, ",\"message\":");
    json_add_string(out, text);
    buffer_add_byte(out, '}');
}

// Everything after the range.
static void add_fields(Buffer *out, Views *views, const Diagnostic *diagnostic) {
    bool is_error = diagnostic->severity == SEVERITY_ERROR;
    Buffer message = {.arena = out->arena};
    buffer_add_text(&message, buffer_text(&diagnostic->message));
    EACH (const Note, note, diagnostic->notes) {
        buffer_add_byte(&message, '\n');
        if (note->site.frame)
            buffer_printf(&message, "%s:%d: ", note->site.frame->shown_name, site_line(note->site));
        buffer_add_text(&message, note->text);
    }
    json_add_number(out, ",\"source\":\"beamlock\",\"severity\":", is_error ? 1 : 2);
    if (diagnostic->warning != WARNING_COUNT)
        buffer_printf(out, ",\"code\":\"%s\"", warning_name(diagnostic->warning));
    buffer_add_text(out, ",\"message\":");
    json_add_string(out, message.data);
    buffer_add_text(out, ",\"relatedInformation\":[");
    EACH (const Note, note, diagnostic->notes)
        add_related(out, views, note->site, note->text);
    Site site = diagnostic->site;
    for (int i = 0; i < MOST_CALLERS && site.frame && site.frame->macro; i++) {
        const char *text = arena_printf(out->arena, "in this call of %s", site.frame->macro);
        site = site_caller(site);
        add_related(out, views, site, text);
    }
    buffer_add_text(out, "]}");
}

void problem_add(Buffer *out, Views *views, const Diagnostic *diagnostic) {
    View *view = views_of_source(views, diagnostic->site.frame->source);
    buffer_add_text(out, "{\"range\":");
    if (!view || !view_add_range(out, view, problem_extent(view, diagnostic->site.offset)))
        range_add(out, (Position){0}, (Position){0});
    add_fields(out, views, diagnostic);
}

static Sheet *sheet_for(Sheets *sheets, const char *uri) {
    EACH (Sheet, sheet, sheets->list)
        if (!strcmp(sheet->uri, uri))
            return sheet;
    Sheet sheet = {uri, documents_with_uri(&sheets->workshop->documents, uri),
                   .items.arena = sheets->arena};
    buffer_add_byte(&sheet.items, '[');
    PUSH(sheets->arena, sheets->list, sheet);
    return &LAST(sheets->list);
}

// Where to add a problem that this project has with a file, or NULL if another has spoken for it.
static Buffer *room_for(Sheets *sheets, const char *path, const Project *project) {
    const Document *open = documents_with_path(&sheets->workshop->documents, path);
    Sheet *sheet = sheet_for(sheets, open ? open->uri : uri_from_path(sheets->arena, path));
    if (sheet->author && sheet->author != project && path != project->recipe.project_file)
        return NULL;
    sheet->author = project;
    add_comma(&sheet->items);
    return &sheet->items;
}

// One that blames no line goes on the line of the project file, or at the top of the main source.
static void add_unplaced(Sheets *sheets, Views *views, const Project *project,
                         const Diagnostic *diagnostic, bool is_about_flags) {
    const Recipe *recipe = &project->recipe;
    const Build *build = views->build;
    bool is_in_project_file = recipe->project_file && (is_about_flags || !build->files.count);
    if (!is_in_project_file && !build->files.count)
        return;
    uint32_t line = is_in_project_file ? recipe->line : 0;
    Buffer *out = room_for(
        sheets, is_in_project_file ? recipe->project_file : build->files.items->path, project);
    if (!out)
        return;
    buffer_add_text(out, "{\"range\":");
    range_add(out, (Position){line, 0}, (Position){line + is_in_project_file, 0});
    add_fields(out, views, diagnostic);
}

static void add_project(Sheets *sheets, const Project *project) {
    const Build *build = project_problems(project);
    Views views = {sheets->arena, sheets->workshop, build, {0}};
    EACH (Diagnostic *const, each, build->flag_problems.list)
        add_unplaced(sheets, &views, project, *each, true);
    EACH (Diagnostic *const, each, build->assembly.diagnostics.list) {
        const Frame *frame = (*each)->site.frame;
        const BuiltFile *file = frame ? build_file_of(build, frame->source) : NULL;
        Buffer *out = file ? room_for(sheets, file->path, project) : NULL;
        if (out)
            problem_add(out, &views, *each);
        else if (!file)
            add_unplaced(sheets, &views, project, *each, false);
    }
}

static void send_sheet(Channel *channel, const Sheet *sheet) {
    Buffer out = {.arena = sheet->items.arena};
    buffer_add_text(&out, "\"method\":\"textDocument/publishDiagnostics\",\"params\":{\"uri\":");
    json_add_string(&out, sheet->uri);
    if (sheet->document)
        json_add_number(&out, ",\"version\":", sheet->document->version);
    buffer_printf(&out, ",\"diagnostics\":%s]}", sheet->items.data);
    channel_send(channel, &out);
}

void problems_publish(const Workspace *workspace, Published *published, Channel *channel) {
    Arena arena = {0};
    Sheets sheets = {&arena, &workspace->workshop, {0}};
    for (const Document *open = workspace->workshop.documents.first; open; open = open->next)
        sheet_for(&sheets, open->uri);
    EACH (const char *const, uri, published->uris)
        sheet_for(&sheets, *uri);
    for (const Project *project = workspace->projects; project; project = project->next)
        add_project(&sheets, project);
    Published now = {0};
    EACH (const Sheet, sheet, sheets.list) {
        send_sheet(channel, sheet);
        if (sheet->author)
            PUSH(&now.arena, now.uris, arena_copy(&now.arena, sheet->uri, strlen(sheet->uri)));
    }
    arena_free(&published->arena);
    *published = now;
    arena_free(&arena);
}
