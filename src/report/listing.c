// The listing goes through the trace in order, and gives a row to each entry or to each fold of
// entries. No row adds proved figures up: each is one that the analysis found.
#include "report/figures.h"
#include "report/listing_folds.h"
#include "report/listing_source.h"
#include "report/listing_table.h"
#include "report/report.h"

typedef struct Listing {
    Page page;
    Reader reader;
    Columns table;
    const Machine *machine;
    const TraceEntry *introduced;
    // Of the labels at this address, the last, and the last of those in the outermost scope.
    const TraceEntry *label, *outer_label;
    const TraceEntry *alias; // the label before outer_label in that scope
} Listing;

static const TraceEntry *if_at(const TraceEntry *label, const TraceEntry *entry) {
    return label && label->address == entry->address ? label : NULL;
}

static void note_label(Listing *listing, const TraceEntry *label) {
    const TraceEntry *outer = listing->outer_label;
    if (!outer || outer->address != label->address || label->depth <= outer->depth) {
        listing->alias = outer && outer->depth == label->depth ? if_at(outer, label) : NULL;
        listing->outer_label = label;
    }
    listing->label = label;
}

// The rows above the code that starts with `entry`.
static void introduce(Listing *listing, const TraceEntry *entry, bool with_loop) {
    Page *page = &listing->page;
    if (entry == listing->introduced)
        return;
    listing->introduced = entry;
    if (entry->machine && entry->machine != listing->machine) {
        listing->machine = entry->machine;
        buffer_printf(row_remark(page), "machine %s", entry->machine->name);
        row_end(page);
    }
    Profile profile = entry->profile ? *entry->profile : (Profile){0};
    if (entry->context.routine.exists) {
        row_forget_doubts(page);
        row_span(page, "routine: total ", entry->context.routine, profile.routine, entry,
                 entry->routine_doubt);
        table_add(&listing->table, TIMED_ROUTINE, entry, if_at(listing->outer_label, entry),
                  listing->alias);
    }
    if (entry->context.period.exists && with_loop) {
        row_span(page, "loop: period ", entry->context.period, profile.period, entry,
                 entry->period_doubt);
        table_add(&listing->table, TIMED_LOOP, entry, if_at(listing->label, entry), NULL);
    }
}

// A loop that is all inside a folded call is the library's business, unless the user has named it.
static bool is_users_loop(const Listing *listing, const TraceEntry *call, const TraceEntry *head) {
    return head->context.loop_bytes > call->length || if_at(listing->label, head);
}

// The instruction that a call of the user's macros starts with, if no label comes first.
static const TraceEntry *opening_of(const TraceEntry *call) {
    const TraceEntry *inner = call;
    while (inner < call + call->expansion && inner->kind == TRACE_CALL && !inner->is_built_in)
        inner++;
    return entry_runs(inner) ? inner : NULL;
}

// Returns the entry's row.
static uint32_t show_entry(Listing *listing, const TraceEntry *entry, bool is_folded) {
    Page *page = &listing->page;
    bool is_library = entry->site.frame->source->is_library;
    unsigned nesting = reader_go_to(&listing->reader, entry);
    if (is_library && (entry->kind == TRACE_LABEL || (entry->kind == TRACE_CALL && !entry->length)))
        return page->columns.rows - 1;
    if (entry->kind == TRACE_REMARK) {
        add_display_string(row_remark(page), entry->remark);
        row_end(page);
        return page->columns.rows - 1;
    }
    Figures figures = figures_of(entry, is_folded);
    if (figures.first)
        introduce(listing, figures.first,
                  !is_folded || is_users_loop(listing, entry, figures.first));
    else if (opening_of(entry))
        introduce(listing, opening_of(entry), true);
    if (entry->kind == TRACE_LABEL)
        note_label(listing, entry);
    else if (entry->length && entry->kind != TRACE_CALL)
        listing->label = listing->outer_label = NULL;
    uint32_t row = page->columns.rows;
    row_figures(page, &figures);
    reader_add_statement(row_source(page, is_library ? 0 : site_line(entry->site), nesting), entry);
    row_end(page);
    reader_show_errors(&listing->reader, entry);
    row_doubt(page, entry, figures.cycles_doubt);
    if (figures.last)
        row_doubt(page, figures.last, figures.last->total_doubt);
    return row;
}

// One row for the `count` entries from `first`, which it returns.
static uint32_t show_gap(Listing *listing, const TraceEntry *first, uint32_t count, Fold fold) {
    Figures figures = {.address = first->address};
    uint32_t length = 0, timed = 0;
    listing->reader.is_skipping = true;
    for (const TraceEntry *entry = first; entry < first + count; entry++) {
        length += entry->kind == TRACE_CALL ? 0 : entry->length;
        figures.causes |= entry->cost.causes;
        gather_profile(&figures, entry);
        if (!entry->site.frame->source->is_library)
            timed += (uint32_t)(entry->context.routine.exists + entry->context.period.exists);
        if (fold.kind == FOLD_DATA)
            reader_go_to(&listing->reader, entry);
    }
    listing->reader.is_skipping = false;
    if (timed)
        table_add_hidden(&listing->table, first, timed);
    figures.length = fold.kind == FOLD_DATA ? 0 : length;
    row_figures(&listing->page, &figures);
    Buffer *text = row_source(&listing->page, 0, 0);
    if (fold.kind == FOLD_DATA)
        buffer_printf(text, "  ... %u more bytes of data", length);
    else
        buffer_printf(text, "  ... %u more trips of FOR", fold.trips);
    row_end(&listing->page);
    return listing->page.columns.rows - 1;
}

// Returns how many rows that takes.
static uint32_t announce_failure(Reader *reader, const Diagnostics *diagnostics, Buffer *out) {
    if (!diagnostics->errors)
        return 0;
    buffer_add_text(
        out, "BUILD FAILED. No program was written. These counts are of the code as it stands.\n");
    EACH (Diagnostic *, each, diagnostics->list) {
        if ((*each)->severity != SEVERITY_ERROR)
            continue;
        if ((*each)->site.frame) {
            PUSH(out->arena, reader->errors, *each);
            add_place(out, (*each)->site);
            buffer_add_text(out, ": ");
        }
        add_display_string(out, buffer_text(&(*each)->message));
        buffer_add_byte(out, '\n');
    }
    buffer_add_byte(out, '\n');
    return diagnostics->errors + 2;
}

void report_listing(const Assembly *assembly, bool expands, Buffer *out, uint32_t *rows) {
    const TraceEntry *entries = assembly->trace.items;
    const Fold *folds = expands ? NULL : folds_find(assembly, out->arena);
    Listing listing = {.page = page_new(out->arena, expands), .table = table_new(out->arena)};
    listing.reader.page = &listing.page;
    uint32_t rows_above = announce_failure(&listing.reader, &assembly->diagnostics, out) + 1;
    for (uint32_t i = 0; i < assembly->trace.count;) {
        Fold fold = folds && folds[i].kind ? folds[i] : (Fold){.kind = FOLD_NONE, .end = i + 1};
        uint32_t row = fold.kind == FOLD_NONE || fold.kind == FOLD_CALL
                           ? show_entry(&listing, &entries[i], fold.kind == FOLD_CALL)
                           : show_gap(&listing, &entries[i], fold.end - i, fold);
        for (; rows && i < fold.end; i++)
            rows[i] = rows_above + row;
        i = fold.end;
    }
    reader_finish(&listing.reader);
    columns_write(&listing.page.columns, out);
    table_write(&listing.table, out);
    page_add_legend(&listing.page, assembly->is_for_cpc, out);
}
