// Which registers and flags hold a value that will be used, at each instruction of a block.
#pragma once

#include "assemble/schedule/plan.h"

// One byte of a bare block. Positions in the block count from its first byte.
typedef struct BlockByte {
    const Instruction *instruction; // that runs from here, or NULL
    uint32_t target;                // of a branch or jump
    bool is_patched;                // in its opcode
    uint32_t atom;
    Registers live, changed;
} BlockByte;

static inline bool goes_to_target(const Instruction *instruction) {
    return instruction->control == CONTROL_BRANCH || instruction->control == CONTROL_JUMP;
}

// Fills in `live` and `changed`. There is one more of `bytes` than `length`, for the end.
void liveness_find(Assembler *a, const Block *block, BlockByte *bytes, uint32_t length);
