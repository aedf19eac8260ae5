#include "report/listing_table.h"

#include "report/figures.h"

enum { ADDRESS, KIND, BYTES, LEAST, MOST, LIKELY, RUNS, MEASURED, NAME, PLACE, COLUMN_COUNT };

static const Column table_columns[COLUMN_COUNT] = {
    [ADDRESS] = {.heading = "addr"},
    [KIND] = {.heading = "kind"},
    [BYTES] = {.heading = "bytes", .is_right_aligned = true},
    [LEAST] = {.heading = " least", .is_right_aligned = true},
    [MOST] = {.heading = "  most", .is_right_aligned = true},
    [LIKELY] = {.heading = "likely", .is_optional = true, .is_right_aligned = true},
    [RUNS] = {.heading = " runs", .is_optional = true, .is_right_aligned = true},
    [MEASURED] = {.heading = "measured", .is_optional = true, .is_right_aligned = true},
    [NAME] = {.heading = " name"},
    [PLACE] = {.heading = " line"},
};

Columns table_new(Arena *arena) {
    return (Columns){table_columns, COLUMN_COUNT, .text.arena = arena};
}

static Buffer *spaced_cell(Columns *table, unsigned column) {
    buffer_add_byte(columns_cell(table, column), ' ');
    return &table->text;
}

void table_add(Columns *table, Timed timed, const TraceEntry *entry, const TraceEntry *label,
               const TraceEntry *alias) {
    const Context *context = &entry->context;
    bool is_loop = timed == TIMED_LOOP;
    Span span = is_loop ? context->period : context->routine;
    const Doubt *doubt = is_loop ? entry->period_doubt : entry->routine_doubt;
    add_address(columns_cell(table, ADDRESS), entry->address);
    buffer_add_text(columns_cell(table, KIND), is_loop ? "loop" : "routine");
    buffer_add_decimal(columns_cell(table, BYTES),
                       is_loop ? context->loop_bytes : context->routine_bytes);
    buffer_add_decimal(columns_cell(table, LEAST), span.min);
    if (span.max == UNBOUNDED)
        buffer_add_text(columns_cell(table, MOST), "none");
    else
        buffer_add_decimal(columns_cell(table, MOST), span.max);
    add_likely(columns_cell(table, LIKELY), doubt);
    const Profile *profile = entry->profile;
    if (profile) {
        add_count(columns_cell(table, RUNS), is_loop ? profile->cost.runs : profile->routine.runs);
        add_measured(columns_cell(table, MEASURED), is_loop ? profile->period : profile->routine);
    }
    if (label && alias)
        buffer_printf(spaced_cell(table, NAME), "%s/%s", alias->name, label->name);
    else if (label)
        buffer_add_text(spaced_cell(table, NAME), label->name);
    add_place(spaced_cell(table, PLACE), site_outside_library(label ? label->site : entry->site));
    if (doubt) {
        buffer_add_text(&table->text, "; no bound: ");
        add_place(&table->text, note_site(&doubt->why, entry));
    }
    columns_end_row(table);
}

void table_add_hidden(Columns *table, const TraceEntry *entry, uint32_t count) {
    add_address(columns_cell(table, ADDRESS), entry->address);
    buffer_printf(columns_cell(table, KIND), "... %u more in folded trips", count);
    columns_end_row(table);
}

void table_write(const Columns *table, Buffer *out) {
    if (!table->rows)
        return;
    buffer_add_text(out, "\n== Cycles for each routine, and for one trip of each loop\n");
    columns_write(table, out);
}
