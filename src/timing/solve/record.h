// What was seen while following a routine, besides its graph: what it reads, writes and relies on.
#pragma once

#include "timing/program/decode.h"
#include "timing/program/facts.h"
#include "timing/solve/ranges.h"

// The settings that a routine is always followed with exactly, since they change what code costs.
typedef struct Modes {
    Set interrupts, bank, control, decimal;
    uint16_t beam; // these three are as in a Shape
    uint8_t demands, phase;
    Byte target_low, target_high; // 0, unless the routine starts by jumping to them
} Modes;

#define NO_MODES                                                                                   \
    ((Modes){.interrupts = NO_BYTE, .bank = NO_BYTE, .control = NO_BYTE, .decimal = NO_BYTE})

typedef enum EventKind {
    EVENT_MARK,          // `detail` is ByteMarks for the place
    EVENT_LANDS,         // the computed jump at `detail` comes here; of a call, that is its operand
    EVENT_REACHED,       // by a computed jump, which accounts for its address being taken
    EVENT_RUNS_UNKNOWN,  // nothing was assembled there
    EVENT_CALLS_OUTSIDE, // `detail` says whether that may fill in a block of data
    EVENT_SETS_CONTROL,  // `detail` is the bits
    EVENT_MET,           // `detail` is an ASSUME, for these three
    EVENT_REFUTED,
    EVENT_CERTAINLY_REFUTED,
} EventKind;

typedef struct Event {
    EventKind kind;
    Place place;
    uint32_t detail;
    uint32_t low, high; // what was found in place of the ASSUME's values
} Event;

// A call or jump that was not followed from here, so its target must be followed by itself.
typedef struct Cut {
    struct Routine *routine;
    Modes modes;
    bool is_call;
} Cut;

// What a caller needs to know of a routine, and of all that it calls.
typedef struct Traits {
    uint32_t input_registers; // those that it may read before it writes them
    int16_t lowest_slot;      // of the stack that it may change
    bool forgets_memory;      // it runs code that cannot be seen
    bool runs_unknown;        // at an address where the caller may have put some
    bool blurs_stack, lets_interrupts, pages_memory;
    bool takes_cases, has_anchor, has_lost_jump;
    bool ends_interrupt; // its own code has a return from one
    bool has_doubts;     // a hopeful look would find something else
} Traits;

// Another look that was consulted, as it was then.
typedef struct Reliance {
    struct Look *look;
    uint32_t version;
} Reliance;

typedef struct Record {
    VECTOR(Store) stores;
    VECTOR(Event) events;
    VECTOR(Cut) cuts;
    Ranges inputs; // keys that it may read before it writes them
    Traits traits;
    Beliefs beliefs; // of its own code
    VECTOR(Reliance) reliances;
    uint32_t code_stores; // computed ones, to exact addresses that were assembled or are run
    uint32_t computed_stores;
    uint64_t extra_work; // spent on running what is known, which its allowance does not pay for
    int16_t lowest_read; // slot of the stack
    bool has_waited;     // for something unseen to change memory
} Record;

// Adds those of an inset, which was entered with these registers unwritten.
void traits_include(Traits *traits, const Traits *more, uint32_t unwritten);

void record_store(Arena *arena, Record *record, const Store *store);
void record_event(Arena *arena, Record *record, Event event);
void record_free(Arena *arena, Record *record);

static inline void record_mark(Arena *arena, Record *record, Place place, unsigned marks) {
    record_event(arena, record, (Event){.kind = EVENT_MARK, .place = place, .detail = marks});
}
