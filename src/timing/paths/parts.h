// A program's raster interrupts, and what they make of the frame. A *part* is the handlers that run
// in one frame: a demo has one for each effect. Times are beam positions, and go on counting into
// the next frame.
#pragma once

#include "base/buffer.h"
#include "base/vector.h"
#include "timing/program/cost.h"

// Bounds on a time. `likely` is the most if each loop whose count is not known makes its fewest
// trips, and each call out of the source takes no time; so it always has a bound.
typedef struct Lapse {
    uint32_t least, likely, most;
    uint32_t blame; // if `most` is UNBOUNDED
    bool exists;
} Lapse;

static inline void lapse_include(Lapse *into, Lapse more) {
    if (!into->exists)
        *into = more;
    else if (more.exists)
        *into = (Lapse){MIN(into->least, more.least), MAX(into->likely, more.likely),
                        MAX(into->most, more.most), into->blame ? into->blame : more.blame, true};
}

// For example "100:6", "100:6 to 101:20" or "100:6 or later".
static inline const char *positions_text(Arena *arena, uint32_t line, uint32_t first,
                                         uint32_t last) {
    const char *text = arena_printf(arena, "%u:%u", first / line, first % line);
    if (last == UNBOUNDED)
        return arena_printf(arena, "%s or later", text);
    return last == first ? text
                         : arena_printf(arena, "%s to %u:%u", text, last / line, last % line);
}

// A handler that moves is worked out at both ends of its range.
typedef enum Extreme { HIGHEST, LOWEST, EXTREMES } Extreme;

typedef struct Handler {
    uint32_t place;
    uint32_t starts[EXTREMES]; // where its own code does
    uint32_t lead;             // its interrupt comes this long before that
    uint32_t window;           // for which the interrupt may be held off
    // What is found:
    Lapse ends[EXTREMES];
    Lapse lets_in[EXTREMES]; // the next interrupt, which is sooner if it turns them on itself
} Handler;

// Code that waits for a position, however long the code before it took.
typedef struct Wait {
    uint32_t place, position;
    uint32_t needs; // in hand as it starts
    // What is found:
    uint32_t late_by; // likely
    bool may_be_in_time;
} Wait;

typedef struct VideoWrite {
    uint32_t place; // 0 if there is none
    uint32_t earliest, latest;
    uint16_t value;
    uint8_t setting;
    bool is_timed;
} VideoWrite;

typedef enum FaultKind {
    FAULT_NONE,
    FAULT_LENGTH, // of a frame, from vsync to vsync
    FAULT_NO_VSYNC,
    FAULT_MANY_VSYNCS,
    FAULT_SHIFT, // one frame has another length, so vsync moves for good
    FAULT_INTERLACE,
} FaultKind;

enum { MOST_RESTARTS = 6, NO_MODE = -1 };

typedef struct FrameFault {
    FaultKind kind;
    uint32_t cycles; // of the frame
    uint32_t vsyncs; // in each frame's time
    VideoWrite culprit;
    int passed; // the counter, if it had already passed the culprit's value; or -1
    int mode;   // if the culprit is the call that selects this screen mode; or NO_MODE
    // Where the 6845 starts frames of its own, in the first frame that goes wrong.
    uint32_t restarts[MOST_RESTARTS], restart_count;
} FrameFault;

// A stretch of time in which the 6845 gives one CrtcSignal.
typedef struct Pulse {
    uint32_t start, end;
    unsigned signal;
} Pulse;

typedef VECTOR(Pulse) Pulses;

typedef struct DemoPart {
    VECTOR(Handler) handlers; // in order; none if main code follows the beam by itself
    // What is found:
    Lapse free; // cycles in each frame
    FrameFault fault;
    uint32_t unfollowed; // a write to the 6845 whose register, value or time is not known; or 0
    Pulses pulses;       // in one frame
} DemoPart;

typedef enum CueKind { CUE_START, CUE_SWITCH, CUE_STOP, CUE_NARROW } CueKind;

// Code that changes which part is running, or only finds the beam: from `first` up to `end`.
typedef struct Cue {
    CueKind kind;
    uint32_t first, end;
    uint32_t part;
    FrameFault fault; // that keeps a start from locking to the frame
} Cue;

// Main code turns interrupts off for too long while a part is running.
typedef struct Blackout {
    uint32_t off_at, on_at; // places
    Lapse time;
    uint32_t window;
} Blackout;

typedef struct Production {
    VECTOR(DemoPart) parts;
    VECTOR(Cue) cues;
    VECTOR(Wait) waits;
    uint32_t grace; // after a start, in which no interrupt comes
    // What is found:
    VECTOR(Blackout) blackouts;
    uint32_t line, frame; // in cycles
} Production;

// When the interrupt comes for the handler after `handler`, counting on from where that one starts.
static inline uint32_t handler_next_due(const Handler *handler, Extreme own, const Handler *next,
                                        Extreme other, uint32_t frame) {
    bool wraps = next->starts[LOWEST] <= handler->starts[HIGHEST];
    uint32_t start =
        next == handler ? handler->starts[own] + frame : next->starts[other] + (wraps ? frame : 0);
    return start - MIN(start, next->lead);
}
