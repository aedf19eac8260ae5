// Where an instruction may go next, as far as its own bytes say.
#pragma once

#include "timing/program/program.h"

// A place to go to. A jump passes over what stands before its label at that address: `rank`
// labels and ASSUMEs.
typedef struct Destination {
    Place place;
    uint32_t rank;
    bool is_jump; // as against running on
} Destination;

typedef struct Decoded {
    const Instruction *instruction;
    Place place;
    Place host; // a cell that says which machine this is: the place itself, if that is a cell
    uint8_t operands[MOST_OPERANDS];
    bool is_as_assembled;
} Decoded;

// False if the bytes there were not assembled, or are no instruction.
bool decode_assembled(Program *program, Place place, Decoded *decoded);

static inline Place decode_operand_place(const Program *program, const Decoded *decoded,
                                         int index) {
    return layout_step(program->layout, decoded->place,
                       1 + decoded->instruction->prefix_size + index);
}

static inline unsigned decode_address(const Decoded *decoded) {
    return decoded->operands[0] |
           (instruction_last_operand(decoded->instruction) ? decoded->operands[1] * 256U : 0U);
}

static inline Destination decode_next(const Program *program, const Decoded *decoded) {
    return (Destination){layout_step(program->layout, decoded->place, decoded->instruction->size),
                         0, false};
}

// Of a branch, or of a jump or call that names an address.
Destination decode_target(const Program *program, const Decoded *decoded);
// Of a jump that is worked out as the program runs.
Destination decode_computed(const Program *program, Place place);

// The places that follow it within its routine; a call is stepped over. Returns how many.
unsigned decode_successors(const Program *program, const Decoded *decoded, Destination out[2]);
// Whether an instruction is there, or a few harmless ones written as data and then an instruction.
bool decode_leads_to_code(Program *program, Place place);
// Whether the code there sets the stack pointer to a constant, as `LDX #&FF : TXS` does.
bool decode_resets_stack(Program *program, Place place);
// Where an ASSUME TARGET says that a jump in `host` may go.
Destination decode_assumed_target(const Program *program, Place host, const Assumption *given);
