// A hover has up to two parts: what the word under the pointer means, and why the statement costs
// what it does.
#include "lsp/copies.h"
#include "lsp/features.h"
#include "lsp/instruction_set.h"
#include "lsp/manual.h"
#include "lsp/meanings.h"
#include "report/causes.h"

enum { MOST_COMMENT_LINES = 20, MOST_COPIES_SHOWN = 12, MOST_IFS_SHOWN = 4 };

// So that a name with underscores, or a * in a comment, is not taken for Markdown.
static void add_plain(Buffer *out, const char *text, size_t length) {
    Buffer shown = {.arena = out->arena};
    source_add_display_text(&shown, text, length);
    bool is_code = false;
    for (const char *at = buffer_text(&shown); *at; at++) {
        is_code ^= *at == '`';
        buffer_fill(out, '\\', !is_code && strchr("\\*_<[#&", *at));
        buffer_add_byte(out, *at);
    }
}

// The text after the comment mark, if the line has nothing else from `start` on; or NULL.
static const char *comment_from(const Source *source, uint32_t start) {
    const char *text = source->text + start;
    text += strspn(text, " \t");
    return strspn(text, ";\\") ? text + strspn(text, ";\\ \t") : NULL;
}

static void add_comment_line(Buffer *out, const char *text) {
    if (text) {
        add_plain(out, text, strcspn(text, "\r\n"));
        buffer_add_byte(out, '\n');
    }
}

// The comment lines straight above a definition, and the one beside it.
static void add_comments(Buffer *out, const Mention *definition) {
    Source *source = definition->source;
    uint32_t line = source_line_index(source, definition->offset), first = line;
    while (first && line - first < MOST_COMMENT_LINES &&
           comment_from(source, line_extent(source, first - 1).start))
        first--;
    for (; first < line; first++)
        add_comment_line(out, comment_from(source, line_extent(source, first).start));
    add_comment_line(out, comment_from(source, definition->statement->end));
}

static void describe_name(Buffer *out, const Mention *mention) {
    const Meaning *meaning = mention->senses->meaning;
    const Mention *definition = meaning->definition;
    buffer_add_text(out, "```beamlock\n");
    if (meaning->role >= ROLE_MACRO && definition) {
        meaning_add_heading(out, definition);
    } else {
        buffer_printf(out, "%s%s%s", meaning->role == ROLE_LABEL ? "." : "", mention->name->text,
                      meaning->has_value ? " = " : "");
        meaning_add_value(out, meaning);
    }
    buffer_add_text(out, "\n```\n");
    if (mention->senses->next)
        buffer_add_text(out, "In other calls of this macro, it is another symbol.\n\n");
    if (definition && meaning->role != ROLE_PARAMETER)
        add_comments(out, definition);
    if (definition && definition->source->is_library && meaning->role >= ROLE_MACRO)
        manual_describe(out, mention->name->text);
}

static void add_note(Buffer *out, const char *what, const Note *note, const TraceEntry *entry) {
    Site site = note_site(note, entry);
    const char *text =
        arena_printf(out->arena, "%s:%d: %s", site.frame->shown_name, site_line(site), note->text);
    buffer_printf(out, "  - %s ", what);
    add_plain(out, text, strlen(text));
    buffer_add_byte(out, '\n');
}

static void add_time_item(Buffer *out, const char *what, Span time, const TraceEntry *entry,
                          const Doubt *doubt) {
    if (!time.exists)
        return;
    buffer_printf(out, "- %s: ", what);
    add_time(out, time, doubt);
    buffer_add_byte(out, '\n');
    if (!doubt)
        return;
    add_note(out, "no upper bound:", &doubt->why, entry);
    for (uint32_t i = 0; has_likely(doubt) && i < MIN(doubt->if_count, MOST_IFS_SHOWN); i++)
        add_note(out, "likely if:", &doubt->ifs[i], entry);
    if (has_likely(doubt) && doubt->if_count > MOST_IFS_SHOWN)
        buffer_printf(out, "  - and if %u more, which the listing gives\n",
                      doubt->if_count - MOST_IFS_SHOWN);
}

static void add_context(Buffer *out, const Figures *figures) {
    const TraceEntry *first = figures->first, *last = figures->last;
    if (last && last->context.is_unreached)
        buffer_add_text(out, "- nothing leads here\n");
    else if (last)
        add_time_item(out, "total since the last label", last->context.total, last,
                      last->total_doubt);
    if (!first)
        return;
    const Context *context = &first->context;
    add_time_item(out, "the routine that starts here", context->routine, first,
                  first->routine_doubt);
    add_time_item(out, "one trip of the loop that starts here", context->period, first,
                  first->period_doubt);
    if (context->phase >= 0 && first->machine && first->machine->phases > 1)
        buffer_printf(out, "- starts in phase %d\n", context->phase);
    if (context->beam.kind == BEAM_POSITION || context->beam.kind == BEAM_COLUMN) {
        buffer_add_text(out, "- starts with the beam at `");
        add_beam(out, context);
        buffer_add_text(out, "`\n");
    }
}

static void describe_copy(Buffer *out, const TraceEntry *entry, const char *unit) {
    Figures figures = copy_figures(entry);
    buffer_add_text(out, "**");
    add_cycles(out, &figures);
    buffer_printf(out, " %s**, %u byte%s at &%04X\n\n", unit, entry->length, plural(entry->length),
                  entry->address);
    if (entry->kind == TRACE_INSTRUCTION) {
        buffer_add_text(out, "- ");
        instruction_set_describe(out, entry);
        buffer_add_byte(out, '\n');
    }
    for (unsigned bit = 0; bit < CAUSE_COUNT; bit++)
        if (figures.causes >> bit & 1)
            buffer_printf(out, "- `%c`: %s\n", cause_names[bit].mark, cause_names[bit].meaning);
    if (figures.cycles_doubt)
        add_time_item(out, "this call", figures.cycles, entry, figures.cycles_doubt);
    add_context(out, &figures);
}

static void tabulate_copies(Buffer *out, Copies copies, const char *unit) {
    buffer_printf(out, "\nThat is the first of %u copies.\n\n", copies.count);
    buffer_printf(out, "| address | %s | total | beam |\n|---|---|---|---|\n", unit);
    for (uint32_t i = 0; i < MIN(copies.count, MOST_COPIES_SHOWN); i++) {
        Figures figures = copy_figures(copies.entries[i]);
        buffer_printf(out, "| &%04X | ", figures.address);
        add_cycles(out, &figures);
        buffer_add_text(out, " | ");
        if (figures.last)
            add_time(out, figures.last->context.total, figures.last->total_doubt);
        buffer_add_text(out, " | ");
        if (figures.first)
            add_beam(out, &figures.first->context);
        buffer_add_text(out, " |\n");
    }
}

static void describe_cost(const Request *request, Buffer *out) {
    const Project *project = request->document->project;
    Views views = request_views(request, project_figures(project));
    View *view = views_of_path(&views, request->document->path);
    uint32_t offset = 0;
    if (!view || !view_to_built(view, request->extent.start, &offset))
        return;
    CopiesList list = copies_within(&views, view, (Extent){offset, offset});
    if (!list.count)
        return;
    const char *unit = instruction_set_time_unit(&views.build->assembly);
    buffer_add_text(out, out->length ? "\n\n---\n" : "");
    if (views.build != project->latest)
        buffer_add_text(out, "The source has an error, so these figures may change.\n\n");
    describe_copy(out, LAST(list).entries[0], unit);
    if (LAST(list).count > 1)
        tabulate_copies(out, LAST(list), unit);
}

// A directive starts its statement, and a function has a bracket after it.
static void describe_built_in(const Request *request, Buffer *out, const View *view, Extent word) {
    const char *text = request->document->text->text;
    uint32_t offset = 0;
    const Stmt *statement = view && view_to_built(view, word.start, &offset)
                                ? build_statement_at(view->file, offset)
                                : NULL;
    if (statement && offset < statement->end &&
        (offset == statement->start
             ? statement->kind != STMT_INSTRUCTION && statement->kind != STMT_Z80_INSTRUCTION
             : text[word.end] == '('))
        manual_describe(out, arena_copy(request->arena, text + word.start, word.end - word.start));
}

void answer_hover(Request *request) {
    Views views = request_views(request, project_names(request->document->project));
    Sighting name = meanings_at(request, &views);
    Buffer text = {.arena = request->arena}, *out = &request->result;
    if (name.mention)
        describe_name(&text, name.mention);
    else
        describe_built_in(request, &text, name.view,
                          word_around(request->document->text, request->extent.start));
    describe_cost(request, &text);
    if (!text.length)
        return;
    buffer_add_text(out, "{\"contents\":{\"kind\":\"markdown\",\"value\":");
    json_add_string(out, text.data);
    buffer_add_text(out, "}}");
}
