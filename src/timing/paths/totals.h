// What the listing says of each instruction: its cost and phase, its running total, and the times
// of the loop and the routine that start there.
#pragma once

#include "timing/paths/paths.h"

typedef struct Totals {
    Time total, total_if_taken;
    Time period, first_trips;
    Time routine;
    uint32_t loop_bytes, routine_bytes;
    uint32_t timed_until; // the node up to which its trips have been added, counting all sheets
    uint16_t least, most; // `most` is 0 if it never runs
    uint8_t causes, phases;
} Totals;

typedef struct AllTotals {
    VECTOR(Totals) list; // the first is blank, for the cells that never run
    uint32_t *index;     // by cell
} AllTotals;

// Marks the places from which totals are counted.
void totals_mark_starts(const Paths *paths);
// `proved` is NULL, unless these paths are the hopeful ones.
AllTotals totals_add_up(Paths *paths, const AllTotals *proved);

// Of a cell.
static inline const Totals *totals_of(const AllTotals *all, Place place) {
    return &all->list.items[all->index[place - FIRST_CELL]];
}

// A branch counts as not taken, if it ever is.
static inline Time totals_total(const Totals *totals) {
    return time_exists(totals->total) ? totals->total : totals->total_if_taken;
}

static inline Time totals_period(const Totals *totals) {
    return time_exists(totals->period) ? totals->period : totals->first_trips;
}
