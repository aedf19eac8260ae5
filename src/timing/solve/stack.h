// The stack: pushes and pulls, and loads and stores in its page.
#pragma once

#include "timing/solve/stepper.h"

void stack_push(Stepper *s, State *state, Byte byte);
Byte stack_pull(Stepper *s, State *state);
Byte stack_read_pointer(Stepper *s, const State *state);
void stack_write_pointer(Stepper *s, State *state, const Byte *pointer);

// Whether the address is worked out from the stack pointer, as in `TSX : LDA &101,X`.
bool stack_is_addressed(const Stepper *s, const Address *address);
// False if the address is not known to be one slot of the stack.
bool stack_find_slot(const Stepper *s, const State *state, const Address *address, int *slot);
Byte stack_read(Stepper *s, State *state, int slot);
void stack_write(Stepper *s, State *state, int slot, Byte byte);
// After a store somewhere in its page, only the return address and pushed flags are still known.
void stack_blur(Stepper *s, State *state);
