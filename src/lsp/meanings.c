#include "lsp/meanings.h"

#include <stdlib.h>

Extent mention_extent(const Mention *mention) {
    return (Extent){mention->offset, mention->offset + mention->name->length};
}

static const Mention *mention_at(const IndexedFile *file, uint32_t offset) {
    const Mention *touched = NULL;
    EACH (const Mention, mention, file->mentions) {
        if (!mention->senses || mention->offset > offset)
            continue;
        if (offset < mention_extent(mention).end)
            return mention;
        touched = offset == mention_extent(mention).end ? mention : touched;
    }
    return touched;
}

Sighting meanings_at(const Request *request, Views *views) {
    View *view = views_of_path(views, request->document->path);
    uint32_t offset = 0;
    if (!view || !view_to_built(view, request->extent.start, &offset))
        return (Sighting){view, NULL};
    return (Sighting){view, mention_at(view->file->indexed, offset)};
}

typedef VECTOR(const Meaning *) Families;

static bool is_among(Families families, const Mention *mention) {
    EACH (const Meaning *const, family, families)
        if (mention->senses && (*family)->key.name == mention->name &&
            *family == index_family(mention->senses->meaning))
            return true;
    return false;
}

static void add_mentions(Sightings *all, Views *views, Families families) {
    EACH (const BuiltFile, file, views->build->files)
        EACH (const Mention, mention, file->indexed->mentions)
            if (is_among(families, mention))
                PUSH(views->arena, *all,
                     (Sighting){views_of_source(views, mention->source), mention});
}

static int by_place(const void *left, const void *right) {
    const Sighting *a = left, *b = right;
    int order = strcmp(a->view->file->path, b->view->file->path);
    uint32_t first = a->mention->offset, second = b->mention->offset;
    return order ? order : (first > second) - (first < second);
}

static void sort_without_repeats(Sightings *all) {
    if (!all->count)
        return;
    qsort(all->items, all->count, sizeof(Sighting), by_place);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < all->count; i++)
        if (by_place(&all->items[kept - 1], &all->items[i]))
            all->items[kept++] = all->items[i];
    all->count = kept;
}

// The families of another project that have a mention in one of the places found so far.
static Families families_that_meet(Sightings found, Views *views) {
    Families families = {0};
    EACH (const Sighting, sighting, found) {
        const View *view = views_of_path(views, sighting->view->file->path);
        const Mention *twin =
            view ? mention_at(view->file->indexed, sighting->mention->offset) : NULL;
        if (twin && !strcmp(twin->name->text, sighting->mention->name->text) &&
            !is_among(families, twin))
            PUSH(views->arena, families, index_family(twin->senses->meaning));
    }
    return families;
}

Sightings meanings_family(const Request *request, Views *views, Sighting name) {
    Sightings all = {0};
    Families own = {0};
    PUSH(request->arena, own, index_family(name.mention->senses->meaning));
    add_mentions(&all, views, own);
    sort_without_repeats(&all);
    for (uint32_t before = 0; before != all.count;) {
        before = all.count;
        for (const Project *each = request->workspace->projects; each; each = each->next) {
            Views others = request_views(request, project_names(each));
            if (others.build && request->workspace->projects->next)
                add_mentions(&all, &others, families_that_meet(all, &others));
            sort_without_repeats(&all);
        }
    }
    return all;
}

void meaning_add_value(Buffer *out, const Meaning *meaning) {
    if (!meaning->has_value)
        return;
    Value value = meaning->value;
    bool is_whole = value.kind == VALUE_NUMBER && value.number >= 0 && value.number <= UINT32_MAX &&
                    value.number == (uint32_t)value.number;
    if (is_whole && meaning->role == ROLE_LABEL)
        buffer_printf(out, "&%04X", (uint32_t)value.number);
    else if (is_whole && value.number > 9)
        buffer_printf(out, "&%02X (%u)", (uint32_t)value.number, (uint32_t)value.number);
    else if (is_whole)
        buffer_add_decimal(out, (uint32_t)value.number);
    else
        buffer_add_text(out, value_text(out->arena, value));
    if (meaning->has_other_values)
        buffer_add_text(out, " the first time");
}

void meaning_add_heading(Buffer *out, const Mention *definition) {
    const Stmt *statement = definition->statement;
    source_add_display_text(out, definition->source->text + statement->start,
                            statement->end - statement->start);
}
