// Puts the assembled program into a board's memory.
//
// A *part* is what one SAVE or COPYBLOCK took, or what was assembled between two CLEARs and never
// saved. Parts that share addresses are banks if they are in sideways memory, and else overlays.
#pragma once

#include "run/placement.h"
#include "timing/program/layout.h"

enum { NO_BANK = -1 };

typedef struct Part {
    uint32_t image;      // as in its cells
    uint32_t generation; // of its first cell
    VECTOR(uint32_t) cells;
    uint32_t low, high;    // its first and last addresses
    int usual_bank, bank;  // NO_BANK unless it is in sideways memory
    uint32_t displaced_at; // a location of its own that a later load took, plus 1; or 0
} Part;

typedef struct Parts {
    const Layout *layout;
    Board *board;
    Placement *placement;
    VECTOR(Part) all;
    uint32_t *part_of; // by cell: an index into `all`, plus 1; or 0 for one that is only reserved
    uint64_t work;     // bytes loaded
} Parts;

// The placement's bytes are the layout's cells, in the same order.
Parts parts_find(const Layout *layout, Board *board, Placement *placement);
// Where parts share addresses, the last one that was assembled by `generation` is left in place.
void parts_load_all(Parts *parts, uint32_t generation);
// Loads it afresh, in its bank or under the present paging.
void parts_load(Parts *parts, Part *part);
// Loads it unless it is there, as far as can be told from one of its addresses.
void parts_bring_in(Parts *parts, Part *part, unsigned address);
void parts_page_in(Parts *parts, unsigned bank);

// The part that a label is in, or NULL. A plain number is in none.
Part *parts_named_by(const Parts *parts, Reference label);
// Where an address is: in the bank of `part`, or else under the present paging. `part` may be NULL.
uint32_t parts_location(const Parts *parts, const Part *part, unsigned address);
