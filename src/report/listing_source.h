// Puts the source that emitted nothing, and the errors, in their places among the listing's rows.
#pragma once

#include "report/listing_row.h"

typedef struct Reader {
    Page *page;
    VECTOR(struct OpenFile) files;
    const char *heading;
    VECTOR(const Diagnostic *) errors; // those that have no row yet
    bool is_skipping;                  // the text that is passed is part of a fold
} Reader;

// Lists the text up to and including the statement of `entry`, but for the statement itself.
// Returns how deep the entry is in macros and in later trips of loops.
unsigned reader_go_to(Reader *reader, const TraceEntry *entry);
// The statement, with its comment.
void reader_add_statement(Buffer *out, const TraceEntry *entry);
// A row for each error in that statement.
void reader_show_errors(Reader *reader, const TraceEntry *entry);
void reader_finish(Reader *reader);
