// Which bytes of memory a state tracks, and when it must let go of them.
#pragma once

#include "timing/solve/stepper.h"

// What the facts say of keeping track of an address, as of some epoch and on some machine.
typedef struct Handling {
    uint16_t epoch;
    uint8_t machine;
    bool is_named : 1, is_generated : 1, may_run : 1;
    bool needs_contents : 1; // whether a store reaches it depends on what else it may hold
    bool is_shared : 1;      // an interrupt may change it
    bool is_volatile : 1;    // or at least, one that the program has enabled may
} Handling;

Handling tracking_learn(const Stepper *s, unsigned address);

static inline Handling tracking_of(const Stepper *s, unsigned address) {
    Handling handling = s->facts->handling[address];
    return handling.epoch == s->facts->epoch && handling.machine == s->machine_index
               ? handling
               : tracking_learn(s, address);
}

// To keep track of a byte relies on no store reaching it unseen, but not on what it held before.
static inline Handling tracking_believe(const Stepper *s, unsigned address) {
    Handling handling = tracking_of(s, address);
    footprint_add(s->believed, ASPECT_SHARING, address);
    if (handling.needs_contents)
        footprint_add(s->believed, ASPECT_CONTENTS, address);
    return handling;
}

// Makes room if it can, and returns NULL if the byte is not worth keeping.
Byte *tracking_add(Stepper *s, State *state, unsigned address, const Byte *byte, bool is_computed);

// Whether a store that misses code, or one by an unknown pointer, may change this address.
bool tracking_is_reached(const Stepper *s, unsigned address, Aim aim);
// A vague store may have hit this tracked byte. False means that it is hoped to have missed.
bool tracking_gives_up(Stepper *s, Tracked *tracked, HopeKind kind, Place store);

// Whether an interrupt may change it. `is_enabled` adds what only the program's own CLI lets in.
static inline bool tracking_is_volatile(const Stepper *s, unsigned address, bool is_enabled) {
    Handling handling = tracking_of(s, address);
    return is_enabled ? handling.is_volatile : handling.is_shared;
}

void tracking_allow_interrupts(Stepper *s, State *state, bool is_enabled);
void tracking_meet_interrupts(Stepper *s, State *state, Set interrupts_before);

// At the end of an instruction that started with this state of interrupts.
static inline void tracking_end_instruction(Stepper *s, State *state, Set interrupts_before) {
    if (state->registers[REG_INTERRUPTS].set != interrupts_before || state->trail.has_volatile)
        tracking_meet_interrupts(s, state, interrupts_before);
}

// After code that cannot be seen, only the stack and the modes are known.
void tracking_forget(Stepper *s, State *state);
