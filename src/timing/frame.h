// Checks a program's frame as a whole: its handlers against each other and against main code, and
// its writes to the 6845 against a model of that chip.
#pragma once

#include "timing/analysis.h"
#include "timing/paths/parts.h"

// Fills in when the production's handlers end, and the time that they leave free.
void frame_measure(Analysis *analysis, Production *production);
// Why there is no bound on the time of a handler of this part.
Excuse frame_excuse(const DemoPart *part);
// Fills in all the rest. The pulses are found only if they are to be drawn.
void frame_check(Analysis *analysis, Production *production, bool is_drawn);
// As analysis_timeline, but each handler is unrolled by itself, and its moments have its part.
Timeline frame_timeline(Analysis *analysis, const Production *production);

// The columns in which the instruction may start, whether or not its line is known.
Span frame_column(const Analysis *analysis, Reference instruction);

typedef struct KnownStore {
    Place by, to;
} KnownStore;

typedef VECTOR(KnownStore) KnownStores;

// Each store that is aimed at an assembled byte, by its address or by a label.
KnownStores frame_list_stores(Analysis *analysis);
