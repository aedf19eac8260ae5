// Makes a draft's ASSUMEs true. The generator leaves a "?" for the value, as in "ASSUME X, ?". The
// program is run without them, and each is then given the range that was seen there. An ASSUME
// emits no byte, so the same runs can be made again, and every ASSUME holds in them.
//
// "ASSUME TRIPS, ? name" counts arrivals from one "\ left name" to the next. If there is a
// "\ trip name", arrivals are counted there.
#pragma once

#include "runner.h"

typedef struct Blanks {
    Arena *arena;
    const Draft *draft;
    const Program *program;
    VECTOR(struct Blank) blanks;
    VECTOR(struct Probe) probes;
    uint32_t *first_probe; // for each instruction, plus 1

    // Of the present run:
    BeamOffsets beam;
    uint32_t first_beam; // where the first ASSUME BEAM after each entry is to find it
    // The operand of the last step, if that was a jump: outside a handler, and inside one.
    const char *jumped_to[2];
    bool has_skipped[2]; // by changing a return address
    bool has_lost_beam;  // an interrupt has come since the first ASSUME BEAM
    uint64_t interrupted_time;
    bool was_in_interrupt;
    uint8_t acccon;
    Demand demand;
} Blanks;

// The draft with each blank replaced by what `blanks_prepare` needs in order to find it.
Draft blanks_leave_out(Arena *arena, const Draft *draft);
// `program` was built from what `blanks_leave_out` gave.
void blanks_prepare(Blanks *blanks, Arena *arena, const Draft *draft, const Program *program);

void blanks_begin_run(Blanks *blanks, uint32_t first_beam);
void blanks_observe(Blanks *blanks, const Runner *runner, const Step *step, int32_t instruction);
void blanks_end_run(Blanks *blanks);

// The draft with its blanks filled in. One that no run reached is left out.
Draft blanks_fill(const Blanks *blanks, const Draft *draft);
