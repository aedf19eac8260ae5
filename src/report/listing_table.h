// The table of routines and loops that ends the listing.
#pragma once

#include "assemble/core/assembly.h"
#include "report/columns.h"

typedef enum Timed { TIMED_ROUTINE, TIMED_LOOP } Timed;

Columns table_new(Arena *arena);
// `label` is NULL if there is none, and so is `alias`, a second name for the same place.
void table_add(Columns *table, Timed timed, const TraceEntry *entry, const TraceEntry *label,
               const TraceEntry *alias);
// Stands for `count` routines and loops that a fold hides, from `entry` on.
void table_add_hidden(Columns *table, const TraceEntry *entry, uint32_t count);
void table_write(const Columns *table, Buffer *out);
