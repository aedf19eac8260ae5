// The addresses that an instruction may use.
#pragma once

#include "timing/flow.h"

enum { MOST_ADDRESSES = 1024 };
#define NO_PLACE UINT32_MAX

// The addresses base + index, for every member of each set.
typedef struct Address {
    Set low, high, index;
    bool wraps;       // within page zero
    bool is_ordinary; // an unknown pointer, taken not to reach I/O
    bool indexed_by_x;
    bool is_direct; // named outright by the instruction
    const Reference *hint;
} Address;

unsigned address_count(const Sets *sets, const Address *address);
// Returns how many, which must be no more than MOST_ADDRESSES.
unsigned address_list(Analysis *flow, const Address *address, uint16_t list[MOST_ADDRESSES]);
// After TSX, &101,X and so on are slots of the stack. NULL for those that are not being followed.
bool address_is_stack_slot(State *state, const Address *address, Byte **slot);
// Whether this is certainly a byte that the path has pushed.
bool address_is_on_stack(State *state, const Address *address);
// Names this instruction's use of these addresses, as a loop uses one table over and over.
uint64_t address_key(const Analysis *flow, const State *state, const Address *address);
