#include "lsp/edits.h"

#include <stdlib.h>

static int by_place(const void *left, const void *right) {
    const Edit *a = left, *b = right;
    int order = strcmp(a->file->path, b->file->path);
    return order ? order : (a->old.start > b->old.start) - (a->old.start < b->old.start);
}

void edits_sort(Edits *edits) {
    if (!edits->count)
        return;
    qsort(edits->items, edits->count, sizeof(Edit), by_place);
    uint32_t kept = 1;
    for (uint32_t i = 1; i < edits->count; i++)
        if (by_place(&edits->items[kept - 1], &edits->items[i]))
            edits->items[kept++] = edits->items[i];
    edits->count = kept;
}

void edits_supply(Edits edits, const Build *from, Build *build) {
    EACH (const BuiltFile, file, from->files) {
        const Source *source = file->indexed->source;
        Buffer text = {.arena = &build->arena};
        uint32_t at = 0;
        EACH (const Edit, edit, edits) {
            if (!path_equal(edit->file->path, file->path) || edit->old.start < at ||
                edit->old.end > source->length)
                continue;
            buffer_add(&text, source->text + at, edit->old.start - at);
            buffer_add_text(&text, edit->text);
            at = edit->old.end;
        }
        if (!at && !from->is_patched)
            continue;
        buffer_add(&text, source->text + at, source->length - at);
        inputs_supply(&build->options.inputs, file->path, text);
    }
    build->is_patched = true;
}
