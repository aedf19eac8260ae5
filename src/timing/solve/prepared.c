#include "timing/solve/prepared.h"

#include "timing/values/state.h"

static bool names_variable(const Program *program, const Machine *machine, const Decoded *decoded) {
    const Instruction *instruction = decoded->instruction;
    unsigned address = decode_address(decoded);
    if (!instruction_names_data(instruction) || instruction->actions[0].third != SLOT_ZERO ||
        instruction->control != CONTROL_NEXT || address + 1 >= machine->slow_from ||
        address >> 8 == program->isa->stack_page ||
        address >= MIN(machine->family->devices.first, machine->family->rom_start))
        return false;
    for (unsigned i = 1; i < instruction->action_count; i++) {
        const Action *action = &instruction->actions[i];
        if (action->kind == ACT_ADDRESS ||
            ((action->kind == ACT_LOAD || action->kind == ACT_STORE) && action->constant))
            return false;
    }
    return true;
}

static bool is_fixed(const Facts *facts, const Decoded *decoded) {
    for (int i = 0; i < decoded->instruction->size; i++)
        if (!facts_is_fixed(facts, layout_step(facts->program->layout, decoded->place, i)))
            return false;
    return true;
}

static void prepare(Facts *facts, const Decoded *decoded, Prepared *prepared) {
    Program *program = facts->program;
    const Instruction *instruction = prepared->instruction = decoded->instruction;
    const Machine *machine = program_machine(program, decoded->place);
    unsigned hints = 0;
    prepared->reference = program_reference(program, decoded->place);
    prepared->after = decode_next(program, decoded).place;
    for (unsigned i = 0; i < instruction->size; i++)
        prepared->code |= code_bit(prepared->address + i);
    prepared->values[0] = instruction->implied_operand;
    for (int i = 0; i < instruction_operand_count(instruction); i++) {
        const Fact *fact = facts_of(facts, decode_operand_place(program, decoded, i));
        prepared->values[i] = decoded->operands[i];
        prepared->labels[i] = fact->labels;
        hints |= prepared->hints[i] = fact->hints;
    }
    if (instruction->control >= CONTROL_BRANCH && instruction->control <= CONTROL_CALL)
        prepared->target = decode_target(program, decoded);
    prepared->is_fast =
        !machine->twin && !machine->shared_ram &&
        prepared->address + (unsigned)program->isa->longest_instruction < machine->slow_from;
    prepared->has_variable = prepared->is_fast && names_variable(program, machine, decoded);
    if (prepared->has_variable)
        prepared->variable =
            (Variable){program_find(program, decoded->place, decode_address(decoded),
                                    prepared->reference, hints & HINT_LABEL),
                       (uint16_t)decode_address(decoded), 0};
}

Prepared *prepared_renew(Facts *facts, Place place) {
    Program *program = facts->program;
    Prepared **slot = &facts->prepared[place - FIRST_CELL];
    if (!*slot)
        *slot = NEW(program->arena, Prepared);
    uint16_t address = program_cell(program, place)->address;
    **slot = (Prepared){.address = address, .last_address = address, .epoch = facts->epoch};
    Decoded decoded;
    if (decode_assembled(program, place, &decoded) && decoded.is_as_assembled &&
        !decoded.instruction->prefix_size && is_fixed(facts, &decoded)) {
        (*slot)->last_address = (uint16_t)(address + decoded.instruction->size - 1);
        prepare(facts, &decoded, *slot);
    }
    return *slot;
}
