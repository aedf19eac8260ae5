// What the analysis says about one instruction.
#pragma once

#include "machine/machine.h"

// Why an instruction costs, or may cost, more than its plain count.
typedef enum Cause {
    CAUSE_STRETCH = 1,    // a bus cycle waits for the 1 MHz clock
    CAUSE_CROSSING = 2,   // an index or a taken branch crosses a page
    CAUSE_DECIMAL = 4,    // decimal ADC or SBC on a CMOS part
    CAUSE_DISPUTED = 8,   // the sources disagree on whether the address is slow
    CAUSE_CONTENDED = 16, // the Electron's video may hold the RAM
    CAUSE_PATCHED = 32,   // the program writes to this instruction's bytes
    CAUSE_MACHINES = 64,  // its time is not the same on a machine and on its twin
} Cause;

// For a conditional branch, min is not taken and max is taken.
typedef struct Cost {
    unsigned min, max;
    unsigned causes;
} Cost;

#define UNBOUNDED UINT32_MAX

// Bounds on a time. There is no such time unless `exists`.
typedef struct Span {
    uint32_t min, max; // max may be UNBOUNDED
    bool exists;
} Span;

// What keeps a time from having an upper bound.
typedef enum Obstacle {
    OBSTACLE_NONE,
    OBSTACLE_LOOP,
    OBSTACLE_CALL,    // to code outside the source
    OBSTACLE_LEAVES,  // the same by a jump, or by running off the end
    OBSTACLE_JUMP,    // to somewhere that cannot be worked out
    OBSTACLE_OPCODE,  // patched with something unknown
    OBSTACLE_DATA,    // a branch or call is followed by data
    OBSTACLE_RETURN,  // to a caller that is out of sight
    OBSTACLE_RESTART, // the program resets its stack
    OBSTACLE_RECURSION,
    OBSTACLE_ENDLESS, // a routine that never returns
    OBSTACLE_WAIT,    // for an interrupt
    OBSTACLE_LIMIT,
} Obstacle;

// One fact that a likely time needs, and that the analysis could not prove.
typedef enum HopeKind {
    HOPE_STORE_MISSES,   // the store at `place` leaves the byte at `address` alone
    HOPE_HANDLER_MISSES, // the same, of a store or call in an interrupt handler
    HOPE_SYSTEM_MISSES,  // the same, of the operating system's interrupts
    HOPE_TARGETS,        // the jump at `place` goes only to the labels that it was followed to
    HOPE_AVOIDS_DATA,    // the branch or call at `place` does not run on into data
} HopeKind;

typedef struct Hope {
    uint32_t kind, place, address;
} Hope;

typedef enum BeamKind { BEAM_UNSEEN, BEAM_POSITION, BEAM_COLUMN, BEAM_UNKNOWN } BeamKind;

// Cycles since the start of vsync: from `first` to `first + spread`.
typedef struct Beam {
    BeamKind kind;
    uint32_t first, spread;
} Beam;

typedef struct Context {
    int phase;    // as it starts, or -1
    Span total;   // from the last label to its end, with any routine that it calls
    Span period;  // of the loop that starts here
    Span routine; // from here to the end of the return, if it is an entry point
    // As it starts. In a loop that keeps its column, the first and last trips.
    Beam beam;
    uint32_t last_beam, line_cycles;
    bool is_unreached; // nothing leads here, so only its cost is known
    bool starts_total;
    uint32_t loop_bytes, routine_bytes; // of the code that the period and the routine run through
} Context;
