#include "assemble/costs.h"

#include "assemble/assembler.h"

static unsigned operand_of(const TraceEntry *entry) {
    return entry->length == 3 ? (unsigned)(entry->bytes[1] | entry->bytes[2] << 8)
                              : entry->bytes[1];
}

// Banks share addresses, so a store counts against all of them. An indexed store is taken to
// patch code only if its base is an operand; it then may reach any operand in range.
static uint8_t *find_patches(Assembly *result) {
    uint8_t *marks = arena_alloc(&result->arena, MEMORY_SIZE + 0x100);
    uint8_t *is_operand = arena_alloc(&result->arena, MEMORY_SIZE);
    EACH (const TraceEntry, entry, result->trace)
        if (entry->kind == TRACE_INSTRUCTION)
            memset(is_operand + entry->address + 1, 1, entry->length - 1);
    EACH (const TraceEntry, entry, result->trace) {
        if (entry->kind != TRACE_INSTRUCTION || !opcode_writes_memory(entry->opcode))
            continue;
        Mode mode = entry->opcode->mode;
        unsigned base = operand_of(entry);
        if (mode == MODE_ZP || mode == MODE_ABS)
            marks[base] = 1;
        else if (mode < MODE_IND_ZP && is_operand[base])
            for (unsigned at = base; at < MIN(base + 0x100, MEMORY_SIZE); at++)
                marks[at] |= is_operand[at];
    }
    return marks;
}

void costs_add_to_trace(Assembly *result) {
    if (!result->trace.count)
        return;
    const uint8_t *patched = find_patches(result);
    bool sets_decimal = false;
    EACH (const TraceEntry, entry, result->trace)
        sets_decimal = sets_decimal || (entry->opcode && entry->opcode->mnemonic == OP_SED);
    EACH (TraceEntry, entry, result->trace) {
        if (entry->kind != TRACE_INSTRUCTION)
            continue;
        Instruction instruction = {.opcode = entry->opcode,
                                   .machine = entry->machine,
                                   .cpu = entry->cpu,
                                   .address = entry->address,
                                   .may_be_decimal = sets_decimal};
        for (uint32_t i = 0; i < entry->length; i++)
            instruction.bytes[i] = patched[entry->address + i] ? PATCHED_BYTE : entry->bytes[i];
        entry->cost = cost_of(&instruction);
    }
}
