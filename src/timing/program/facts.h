// What is true of memory at all times: the values that each byte may ever have, and which bytes an
// interrupt may change. Facts start as the assembled bytes and only grow, as stores are found.
// Whatever relied on a fact that has grown is worked out again, until nothing changes.
#pragma once

#include "timing/program/footprint.h"
#include "timing/program/reach.h"

typedef struct Fact {
    Set values;        // of a cell; an address may hold anything
    Set sure;          // its values if vague stores miss it, which is what a likely time hopes
    List labels;       // the places in code whose address it may hold part of
    Place vague_by;    // a vague store that may reach it, or 0
    List hope;         // that it misses, once something has hoped so
    uint16_t grown_in; // the round
    uint8_t growths, hints;
    bool is_written;
    uint16_t weighed_in, opcodes_hit,
        operands_hit; // of a store: a round, and the code that it changed
    bool is_reused; // it is code that a computed store puts unknown bytes on, or replaces wholesale
    bool is_overrun; // and that store is a patch, so the unknown bytes may be run
} Fact;

// What interrupts may do to an address.
typedef enum Sharing { SHARED_NOT, SHARED_VAGUELY, SHARED_SURELY } Sharing;

typedef struct AddressFact {
    uint32_t weighing;
    Place shared_by; // the store that makes it SHARED_VAGUELY
    uint8_t sharing;
    bool may_run; // code may be generated here
} AddressFact;

typedef struct Facts {
    Program *program;
    // Both in pages of 256. Those that nothing has been learnt of share one blank page.
    Fact **places, *blank_places;
    AddressFact *addresses[256], *blank_addresses;
    Set exposed_pages;   // where an unknown store or an outside call may change exposed bytes
    Place handler_store; // one of those in a handler, which may change any variable; or 0
    bool has_cells[256], has_overlaps[256]; // by page
    uint16_t changed_in[256];               // the epoch
    Bits unspoilt[256];                     // the data that may not yet be anything
    Store *recent_stores;                   // some that have been added
    struct Row *rows;                       // whole pages of facts, kept for loads from tables
    struct Prepared **prepared;             // by cell
    struct Handling *handling;              // by address
    VECTOR(Place) vectors;                  // of the system, that may hold the address of a label
    uint32_t root_changes;                  // counts what may add a root, or change how one starts
    uint8_t control_set; // the bits of the control latch that the program may set
    uint16_t round;
    uint16_t epoch;    // moves on once a round's facts have grown, the last round's too
    bool is_hurried;   // an opcode that grows again goes straight to "anything"
    Footprint changed; // this round
} Facts;

void facts_init(Facts *facts, Program *program);

static inline const Fact *facts_of(const Facts *facts, Place place) {
    return &facts->places[place >> 8][place & 0xFF];
}

static inline const AddressFact *facts_at(const Facts *facts, unsigned address) {
    return &facts->addresses[address >> 8][address & 0xFF];
}

// Whether it is a cell that has one value, and that nothing writes.
static inline bool facts_is_fixed(const Facts *facts, Place place) {
    const Fact *fact = facts_of(facts, place);
    return place >= FIRST_CELL && !fact->is_written && set_is_single(fact->values);
}

// What a load finds there. `is_hopeful` leaves out vague stores, and says so in the byte's hopes.
Byte facts_read(Facts *facts, Place place, bool is_hopeful);
// The same, but its hopes only say whether it has any.
Byte facts_peek(const Facts *facts, Place place, bool is_hopeful);
// What the CPU finds there as part of an instruction.
Byte facts_fetch(Facts *facts, Place place, bool is_hopeful);

// Give it all of a round's stores before adding any.
void facts_weigh_store(Facts *facts, const Store *store);
void facts_add_store(Facts *facts, const Store *store);
// The store or call at `by` may write anything to any exposed byte in these pages.
void facts_expose(Facts *facts, Place by, Set pages);
void facts_share(Facts *facts, unsigned address, Sharing sharing, Place by);
void facts_share_all(Facts *facts, Place by);
// The program runs from this address, where nothing was assembled.
void facts_allow_running(Facts *facts, unsigned address);
// What is known of this address, or of the routine that starts there, has grown.
void facts_note_change(Facts *facts, unsigned address);
void facts_start_round(Facts *facts);
