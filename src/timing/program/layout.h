// The emitted bytes as the analysis sees them. Banks and overlays reuse addresses, so each byte
// is a cell of its own, alive for some generations; a CLEAR or COPYBLOCK starts a generation.
#pragma once

#include "base/cancel.h"
#include "base/vector.h"
#include "machine/machine.h"

// Below FIRST_CELL, an address at which no byte is known. From there on, a cell.
typedef uint32_t Place;
enum { FIRST_CELL = 0x10000, ADDRESS_MASK = 0xFFFF };

// An address as the source named it.
typedef struct Reference {
    uint32_t address;    // of the label
    uint32_t generation; // 0 for a plain number
    int32_t offset;      // added to the label
    uint32_t rank;       // how many labels and ASSUMEs stand before the label at its address
} Reference;

typedef enum CellKind { CELL_OPCODE, CELL_OPERAND, CELL_DATA, CELL_FILL } CellKind;

typedef struct Cell {
    uint16_t address;
    uint8_t value, kind;
    uint8_t machine, cpu; // an index into `machines`, and the part that runs it
    uint8_t twin_cpu;     // see machine_twin_cpu
    bool is_labelled, starts_total, is_saved;
    uint32_t image;      // the SAVE or COPYBLOCK that first took it, or 0
    uint32_t born, died; // its first and last generations
    uint32_t run;        // cells emitted one after another share this
    Place older;         // an earlier cell at this address, or 0
    Place far_older;     // a much earlier one, for searching; `age` counts those before this
    uint32_t age;
    uint32_t tag;        // the assembler's own name for the statement
    uint32_t reference;  // an opcode's operand, or the label whose address this byte holds part of
    uint32_t assumption; // the first one here, plus 1
    uint32_t label_rank; // of the last label here
} Cell;

typedef enum Subject {
    ABOUT_REGISTER,
    ABOUT_PHASE,
    ABOUT_BEAM,
    ABOUT_DECIMAL,
    ABOUT_CONTROL,
    ABOUT_MODE,
    ABOUT_TRIPS,
    ABOUT_CALL,
    ABOUT_BYTE,
    ABOUT_POINTER,
    ABOUT_TARGET,
    ABOUT_ENTRY,
    ABOUT_INTERRUPT,
} Subject;

typedef struct Assumption {
    Subject subject;
    uint8_t reg;
    uint32_t low, high;
    bool keeps_column; // BEAM: the positions from low to high are whole lines apart
    Reference about;   // the byte, pointer or target
    uint32_t address, rank, tag;
    Place place; // of the next byte emitted, or 0
    // What the analysis found:
    bool met, refuted, certainly_refuted;
    uint32_t found_low, found_high;
    bool found_column; // BEAM: only the column was known
    Place outer_jump;  // TRIPS: a jump back to its label that seems to belong to an outer loop
} Assumption;

// Code that only waits, until `target` cycles after `from`, or until the beam is at `target`.
typedef struct Pad {
    Reference from;
    bool follows_beam;
    int32_t target;
    int32_t wait; // as assembled
    Place start;
    uint32_t size;
    bool is_measured; // by the search; and then:
    int32_t needed;
} Pad;

// A file that is loaded at other addresses than it was assembled for.
typedef struct DisplacedLoad {
    Area loaded;
    Reference start;
} DisplacedLoad;

typedef struct Layout {
    Arena *arena;
    VECTOR(Cell) cells;
    Place *newest; // by address
    VECTOR(Assumption) assumptions;
    VECTOR(Pad) pads; // in order of place
    VECTOR(Reference) entries, displaced_entries;
    VECTOR(DisplacedLoad) displaced_loads;
    const Reference *references; // what Cell.reference indexes; 0 is none
    uint32_t next_address, run, generation;
    Cell pending;               // the label marks for the next byte
    unsigned allowance_percent; // scales how closely the analysis looks; 0 means 100
    uint64_t most_steps;        // after which it looks as roughly as it can; 0 for no limit
    Cancel cancel;
    bool has_saves, has_overlaps;
} Layout;

void layout_init(Layout *layout, Arena *arena);

// `first` describes the first cell. Operands follow an opcode. NULL bytes are zeros.
void layout_add(Layout *layout, Cell first, const uint8_t *bytes, uint32_t length);
void layout_add_label(Layout *layout, uint32_t address, uint32_t rank, bool starts_total);
void layout_clear(Layout *layout, uint32_t start, uint32_t end);
// `memory` is what was saved, which may have been patched since the cells were emitted.
// It is NULL for bytes that are only copied elsewhere. `image` is a number that no other call has.
void layout_save(Layout *layout, uint32_t start, uint32_t end, const uint8_t *memory,
                 uint32_t image);
// The code at `address` is run from wherever its file was loaded, until it jumps.
void layout_add_displaced_entry(Layout *layout, uint32_t address);

static inline Cell *layout_cell(const Layout *layout, Place place) {
    return place >= FIRST_CELL ? &layout->cells.items[place - FIRST_CELL] : NULL;
}

static inline unsigned layout_address(const Layout *layout, Place place) {
    return place >= FIRST_CELL ? layout->cells.items[place - FIRST_CELL].address : place;
}

Place layout_step_beyond_run(const Layout *layout, Place place, int distance);

// The byte that comes `distance` on from `place`, in the same image.
static inline Place layout_step(const Layout *layout, Place place, int distance) {
    uint32_t own = place - FIRST_CELL, other = own + (uint32_t)distance;
    const Cell *cells = layout->cells.items;
    return MAX(own, other) < layout->cells.count && cells[own].run == cells[other].run
               ? FIRST_CELL + other
               : layout_step_beyond_run(layout, place, distance);
}

// What code at `from` finds at `address`. `hint` is how its operand named that, or NULL.
Place layout_seen_from(const Layout *layout, Place from, unsigned address, const Reference *hint);
// The cell that a displaced file has at this address once it is loaded, or 0.
Place layout_loaded_at(const Layout *layout, const DisplacedLoad *file, unsigned address);
Place layout_resolve(const Layout *layout, Reference reference);
