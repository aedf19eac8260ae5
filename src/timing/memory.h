// Reading and writing memory along one path.
#pragma once

#include "timing/flow.h"

// The addresses base + index, for every member of each set.
typedef struct Address {
    Set low, high, index;
    bool wraps;       // within page zero
    bool is_ordinary; // an unknown pointer, taken not to reach I/O
    bool indexed_by_x;
    bool is_direct; // named outright by the instruction
    const Reference *hint;
} Address;

Byte memory_read_place(Analysis *flow, State *state, Place place);
Byte memory_read(Analysis *flow, State *state, const Address *address);
// Whether this is certainly a byte that the path has pushed.
bool memory_is_on_stack(State *state, const Address *address);
// Returns the place written if that is certain and it can be tracked, else NO_PLACE.
Place memory_write(Analysis *flow, State *state, const Address *address, Byte byte);
// Interrupts may now run, and change what their handlers write.
void memory_allow_interrupts(Analysis *flow, State *state);

#define NO_PLACE UINT32_MAX
