#include "report/listing_folds.h"

enum { LONGEST_DATA = 8, DATA_SHOWN = 4 };
// A loop is folded if that hides this many trips and rows.
enum { FEWEST_TRIPS_HIDDEN = 2, FEWEST_ROWS_HIDDEN = 24 };

// Of the rows before an entry. The difference of two describes the entries between them.
typedef struct Tally {
    uint32_t rows, remarks, not_data;
} Tally;

static bool is_plain_data(const TraceEntry *entry) {
    return entry->kind == TRACE_DATA && !entry->runs;
}

// The call of a user's macro that leads to more data is part of a run of data.
static bool continues_data(const TraceEntry *entry) {
    return is_plain_data(entry) || (entry->kind == TRACE_CALL && !entry->is_built_in);
}

static void add_fold(Fold *at, Fold fold) {
    if (fold.end > at->end)
        *at = fold;
}

static const Tally *fold_calls(const Assembly *assembly, Fold *folds, Arena *arena) {
    Tally *before = NEW_ARRAY(arena, Tally, assembly->trace.count + 1);
    for (uint32_t i = 0, hidden_until = 0; i < assembly->trace.count; i++) {
        const TraceEntry *entry = &assembly->trace.items[i];
        before[i + 1] = before[i];
        if (i < hidden_until)
            continue;
        before[i + 1].rows++;
        before[i + 1].remarks += entry->kind == TRACE_REMARK;
        before[i + 1].not_data += !continues_data(entry);
        if (entry->is_built_in && !entry->is_scattered) {
            hidden_until = i + 1 + entry->expansion;
            folds[i] = (Fold){.kind = FOLD_CALL, .end = hidden_until};
        }
    }
    return before;
}

// The last trip stays, since its totals are those of the whole loop.
static void fold_trips(const Assembly *assembly, const Tally *before, Fold *folds) {
    EACH (const Unrolled, loop, assembly->unrolled) {
        if (loop->trips < FEWEST_TRIPS_HIDDEN + 2)
            continue;
        Tally from = before[loop->second], to = before[loop->last];
        if (to.rows - from.rows >= FEWEST_ROWS_HIDDEN && to.remarks == from.remarks &&
            to.not_data > from.not_data)
            add_fold(&folds[loop->second], (Fold){FOLD_TRIPS, loop->last, loop->trips - 2});
    }
}

// The entry after the last data that follows on from `start` in memory.
static uint32_t end_of_data(const Assembly *assembly, const Fold *folds, uint32_t start) {
    uint32_t end = start, address = assembly->trace.items[start].address;
    for (uint32_t at = start; at < assembly->trace.count && !folds[at].end; at++) {
        const TraceEntry *entry = &assembly->trace.items[at];
        if (!continues_data(entry) || entry->address != address)
            break;
        if (is_plain_data(entry)) {
            end = at + 1;
            address += entry->length;
        }
    }
    return end;
}

static void fold_data(const Assembly *assembly, Fold *folds) {
    for (uint32_t start = 0, end = 0; start < assembly->trace.count; start = end) {
        end = MAX(start + 1, folds[start].end);
        if (folds[start].end || !is_plain_data(&assembly->trace.items[start]))
            continue;
        end = end_of_data(assembly, folds, start);
        if (end - start > LONGEST_DATA)
            folds[start + DATA_SHOWN] = (Fold){.kind = FOLD_DATA, .end = end};
    }
}

const Fold *folds_find(const Assembly *assembly, Arena *arena) {
    Fold *folds = NEW_ARRAY(arena, Fold, assembly->trace.count + 1);
    fold_trips(assembly, fold_calls(assembly, folds, arena), folds);
    fold_data(assembly, folds);
    return folds;
}
