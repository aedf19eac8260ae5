// What can be read off an instruction's actions, whatever the CPU.
#include "cpu/isa.h"

static uint32_t bit_of(unsigned slot) {
    return slot >= FIRST_CPU_REGISTER && slot < MOST_REGISTERS ? 1U << slot : 0;
}

uint32_t isa_flags(const Isa *isa) {
    uint32_t flags = 0;
    for (unsigned reg = FIRST_CPU_REGISTER; reg < isa->register_count; reg++)
        flags |= (uint32_t)isa->registers[reg].is_flag << reg;
    return flags;
}

Usage instruction_usage(const Isa *isa, const Instruction *instruction) {
    Usage usage = {0};
    for (unsigned i = 0; i < instruction->action_count; i++) {
        const Action *action = &instruction->actions[i];
        uint32_t reads = bit_of(action->left) | bit_of(action->right) | bit_of(action->third) |
                         (action->may_be_decimal ? bit_of(isa->decimal_flag) : 0) |
                         (action->kind == ACT_PACK_FLAGS ? isa_flags(isa) : 0);
        uint32_t swapped = action->kind == ACT_SWAP ? bit_of(action->to) | bit_of(action->left) : 0;
        reads |= swapped;
        if (action->left == SLOT_UNKNOWN) // it may have come from anything
            reads = isa_everything(isa);
        usage.reads |= reads & ~usage.writes;
        usage.writes |= swapped | bit_of(action->to) | bit_of(action->carry_out) |
                        bit_of(action->overflow_out) |
                        (action->kind == ACT_UNPACK_FLAGS ? isa_flags(isa) : 0);
        usage.uses_memory |=
            action->kind != ACT_MOVE && action->kind != ACT_COMPUTE && action->kind != ACT_TEST;
    }
    if (instruction->control == CONTROL_BRANCH || instruction->is_conditional)
        usage.reads |= bit_of(instruction->condition) & ~usage.writes;
    return usage;
}
