#include "lsp/instruction_set.h"

#include "cpu/m6502/disassemble.h"
#include "cpu/z80/disassemble.h"

const char *instruction_set_mnemonic(const Assembly *assembly, size_t index) {
    if (assembly->is_for_cpc)
        return index < Z80_OPERATION_COUNT ? z80_operation_names[index] : NULL;
    return index < MNEMONIC_COUNT ? mnemonic_names[index] : NULL;
}

const char *instruction_set_time_unit(const Assembly *assembly) {
    return assembly->is_for_cpc ? "NOPs" : "cycles";
}

static void describe_6502(Buffer *out, const TraceEntry *instruction) {
    const Opcode *opcode = instruction->opcode;
    unsigned plain = opcode_plain_cycles(opcode, instruction->cpu);
    disassemble(out, opcode, (Mnemonic)opcode->mnemonic, instruction->bytes, instruction->address);
    if (opcode_is_conditional(opcode))
        buffer_printf(out, "` takes %u cycles, or %u if taken,", plain - 1, plain);
    else
        buffer_printf(out, "` takes %u cycle%s", plain, plural(plain));
}

static unsigned t_states(Z80Cycles cycles) {
    unsigned total = 0;
    for (unsigned i = 0; i < cycles.count; i++)
        total += cycles.items[i].t_states;
    return total;
}

static void describe_z80(Buffer *out, const TraceEntry *instruction) {
    const Z80Form *form = instruction->z80_form;
    z80_disassemble(out, form, instruction->bytes, instruction->address);
    buffer_printf(out, "` takes %u T-states", t_states(form->cycles));
    if (form->taken.count)
        buffer_printf(out, ", or %u if it is taken or repeats,", t_states(form->taken));
}

void instruction_set_describe(Buffer *out, const TraceEntry *instruction) {
    buffer_add_byte(out, '`');
    (instruction->z80_form ? describe_z80 : describe_6502)(out, instruction);
    buffer_add_text(out, " by itself");
    if (instruction->z80_form)
        buffer_add_text(out, "; the gate array lets it use the bus only once in each NOP of 4");
}
