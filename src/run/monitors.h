// A monitor for each standing assumption of docs/timing.md. A proved count holds for every run, up
// to the step at which one of them fires.
//
// They see only Steps and the marks that the analysis left on each byte (marks.h), so they know
// nothing of any one CPU or of how the analysis works.
#pragma once

#include "run/placement.h"

typedef enum Standing {
    STANDING_ENTRY,
    STANDING_INTERRUPTS,
    STANDING_POINTERS,
    STANDING_OUTSIDE,
    STANDING_IN_PLACE,
    STANDING_STACK,
    STANDING_COUNT,
} Standing;

extern const char *const standing_names[STANDING_COUNT];

// The first assumption that a run broke.
typedef struct Breach {
    const char *what; // NULL while all of them hold
    Standing standing;
    uint16_t address;       // of the instruction
    const MarkedByte *byte; // its first byte, or NULL if it is outside the source
} Breach;

typedef struct Monitors {
    Placement *placement;
    Breach breach;

    // What the latest step was, for the caller as well.
    const MarkedByte *byte; // its first; NULL if it is in the MOS or another program
    bool is_return;         // from a call, and not to an address that the program pushed
    bool is_plain_return;   // and that address has not been changed
    bool is_entry;          // outside code came in here, and not by returning
    unsigned open_interrupts;

    VECTOR(struct Absence) absences;
    unsigned last_marks, last_address;
    bool has_jumped, is_coming_from_outside;
    bool is_quiet_broken; // there has been an interrupt since the entry or the last SEI or CLI
    bool has_moved_stack;
    bool is_invited; // the next entry may be anywhere, in any mode
    uint8_t stack_use[ADDRESS_COUNT];
} Monitors;

// Starts a run. `monitors` must be zeroed at first, and the caller loads files into `placement`.
void monitors_reset(Monitors *monitors, Placement *placement);
// Outside code has called the source, with nothing else in progress, and the caller answers for
// where and how it comes in. The stack was at `stack` before the call.
void monitors_note_call(Monitors *monitors, uint16_t stack);
// To be called from the board's `watch` hook. It also keeps the placement up to date.
void monitors_watch(Monitors *monitors, const Step *step);
