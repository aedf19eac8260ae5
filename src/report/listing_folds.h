// Which entries of the trace share one row of the listing, so that the user's own code stands out.
#pragma once

#include "assemble/core/assembly.h"

typedef enum FoldKind {
    FOLD_NONE,
    FOLD_CALL,  // a library macro or a pad, with its expansion
    FOLD_TRIPS, // the middle trips of a long FOR loop
    FOLD_DATA,  // the rest of a long run of data
} FoldKind;

typedef struct Fold {
    FoldKind kind;
    uint32_t end; // the entry after its last; 0 if there is no fold
    uint32_t trips;
} Fold;

// For each entry, the longest fold that starts there.
const Fold *folds_find(const Assembly *assembly, Arena *arena);
