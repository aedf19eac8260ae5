// What the effects of an instruction work with. It holds nothing of the search.
#pragma once

#include "timing/solve/record.h"
#include "timing/values/state.h"

typedef struct Stepper {
    Program *program;
    Domain *domain;
    Facts *facts;
    Record *record;
    Footprint *believed;
    bool is_hopeful;     // vague stores are taken to miss, and the hopes that this needs are noted
    bool is_probing;     // they are ignored: the result is only a guess
    bool is_speculating; // in a trip of a loop that may have ended sooner
    uint32_t symbols;    // the latest that was given out

    // Of the instruction in hand:
    Place place, host;
    unsigned address;
    const Machine *machine;
    const Family *family;
    uint8_t machine_index;
} Stepper;

static inline void stepper_move(Stepper *s, Place place, Place host) {
    s->place = place;
    s->host = host;
    s->address = program_address(s->program, place);
    s->machine_index = program_cell(s->program, host)->machine;
    s->machine = &machines[s->machine_index];
    s->family = s->machine->family;
}

// Gives a symbol to a byte that is not known exactly, so that its copies can be told.
static inline Byte *stepper_name(Stepper *s, Byte *byte) {
    if (!byte->symbol && !set_is_single(byte->set)) {
        byte->symbol = ++s->symbols;
        byte->shift = 0;
    }
    return byte;
}

static inline void stepper_mark(Stepper *s, unsigned marks) {
    record_mark(s->program->arena, s->record, s->place, marks);
}

static inline void stepper_note_input(Stepper *s, uint32_t first_key, uint32_t last_key) {
    ranges_add(s->domain, &s->record->inputs, (Range){first_key, last_key, 0});
}

static inline bool interrupts_may_be(const Stepper *s, const State *state, Interrupts interrupts) {
    return set_has(&s->domain->sets, state->registers[REG_INTERRUPTS].set, interrupts);
}
