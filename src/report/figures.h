// How the reports write times, names and places.
#pragma once

#include "assemble/core/assembly.h"

// What one row says of the entries that it stands for.
typedef struct Figures {
    uint32_t address, length;
    const uint8_t *bytes; // or NULL
    Span cycles;
    bool is_branch;
    unsigned causes;
    const Doubt *cycles_doubt;
    const TraceEntry *first; // gives the phase and the beam; or NULL
    const TraceEntry *last;  // gives the total; or NULL
    bool is_profiled;
    Measured measured; // only `runs` and `sum` if it stands for several instructions
} Figures;

// A folded call also stands for the entries of its expansion.
Figures figures_of(const TraceEntry *entry, bool is_folded);
// A row for several entries has the runs of the first, and the cycles spent in them all.
void gather_profile(Figures *figures, const TraceEntry *entry);

// A span, or 2/3 for a branch.
void add_cycles(Buffer *out, const Figures *figures);
// 40:96 and the like; nothing if the beam is not known.
void add_beam(Buffer *out, const Context *context);
// 4, 4-5 or 12+; nothing if there is no such time.
void add_span(Buffer *out, Span span);
// A likely time always ends in '?'. Adds nothing if `doubt` is NULL or has none.
void add_likely(Buffer *out, const Doubt *doubt);
// As a span; nothing if it never ran.
void add_measured(Buffer *out, Measured measured);
void add_count(Buffer *out, uint64_t count);
void add_address(Buffer *out, uint32_t address);
// Text from the user, which may hold tabs or line ends.
void add_display_string(Buffer *out, const char *text);
// file:line
void add_place(Buffer *out, Site site);

static inline bool has_likely(const Doubt *doubt) {
    return doubt && doubt->likely.exists;
}

static inline bool entry_runs(const TraceEntry *entry) {
    return entry->kind == TRACE_INSTRUCTION || (entry->runs && entry->kind != TRACE_CALL);
}

// The user's own line for a note. One that blames no line gets that of the entry it is about.
static inline Site note_site(const Note *note, const TraceEntry *entry) {
    return site_outside_library(note->site.frame ? note->site : entry->site);
}
