// Which bytes of memory a state tracks, and when it must let go of them.
#pragma once

#include "timing/solve/stepper.h"

static inline bool tracking_may_run(const Stepper *s, unsigned address) {
    return facts_at(s->facts, address)->may_run || program_has_code_at(s->program, address);
}

// Makes room if it can, and returns NULL if the byte is not worth keeping.
Byte *tracking_add(Stepper *s, State *state, unsigned address, Byte byte, bool is_computed);

// Whether a store that misses code, or one by an unknown pointer, may change this address.
bool tracking_is_reached(Stepper *s, unsigned address, Aim aim);
// A vague store may have hit this tracked byte. False means that it is hoped to have missed.
bool tracking_gives_up(Stepper *s, Tracked *tracked, HopeKind kind, Place store);

// Whether an interrupt may change it. `is_enabled` adds what only the program's own CLI lets in.
bool tracking_is_volatile(Stepper *s, unsigned address, bool is_enabled);
void tracking_allow_interrupts(Stepper *s, State *state, bool is_enabled);
// At the end of an instruction that started with this state of interrupts.
void tracking_end_instruction(Stepper *s, State *state, Set interrupts_before);

// After code that cannot be seen, only the stack and the modes are known.
void tracking_forget(Stepper *s, State *state);
