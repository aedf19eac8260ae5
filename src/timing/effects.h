// What an instruction that does not jump does to registers, flags, the stack and memory.
#pragma once

#include "timing/memory.h"

typedef struct Decoded {
    const Opcode *opcode;
    Byte operand[2];
    Address address;
    bool has_address, is_patched;
    Place next;
    uint32_t node;
} Decoded;

void effects_apply(Analysis *flow, State *state, const Decoded *in);
void effects_pull_flags(Analysis *flow, State *state);
