// Goes backwards through the block until nothing changes. Everything is live at a call, at an
// opcode that the program patches, and at the end but for the block's clobber.
#include "assemble/schedule/liveness.h"

static bool is_opaque(const BlockByte *byte) {
    return !byte->instruction || byte->is_patched || byte->instruction->control == CONTROL_CALL;
}

static Registers live_at(const Isa *isa, const BlockByte *bytes, uint32_t at) {
    const Instruction *instruction = bytes[at].instruction;
    Usage usage = instruction_usage(isa, instruction);
    Registers after = (instruction_runs_on(instruction) ? bytes[at + instruction->size].live : 0) |
                      (goes_to_target(instruction) ? bytes[bytes[at].target].live : 0);
    return usage.reads | (after & ~usage.writes);
}

void liveness_find(Assembler *a, const Block *block, BlockByte *bytes, uint32_t length) {
    const Isa *isa = block->machine->family->isa;
    for (BlockByte *byte = bytes; byte < bytes + length; byte++) {
        byte->live = is_opaque(byte) ? isa_everything(isa) : 0;
        if (byte->instruction)
            byte->changed = byte->live | instruction_usage(isa, byte->instruction).writes;
    }
    bytes[length].live = isa_everything(isa) & ~block->clobber;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        spend(a, length);
        for (uint32_t at = length; at--;) {
            if (is_opaque(&bytes[at]))
                continue;
            Registers live = live_at(isa, bytes, at);
            has_grown = has_grown || live != bytes[at].live;
            bytes[at].live = live;
        }
    }
}
