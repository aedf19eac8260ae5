#include "cpu/z80/disassemble.h"

#include <stdlib.h>

static void add_operand(Buffer *out, const Z80Form *form, unsigned operand, const uint8_t *bytes,
                        uint32_t address) {
    const uint8_t *value = bytes + form->value_at;
    const int8_t *offset =
        (const int8_t *)(form->displacement_at ? bytes + form->displacement_at : value);
    switch (operand) {
    case ARG_BYTE: buffer_printf(out, "&%02X", value[0]); break;
    case ARG_PORT_BYTE: buffer_printf(out, "(&%02X)", value[0]); break;
    case ARG_WORD: buffer_printf(out, "&%02X%02X", value[1], value[0]); break;
    case ARG_AT_WORD: buffer_printf(out, "(&%02X%02X)", value[1], value[0]); break;
    case ARG_RELATIVE:
        buffer_printf(out, "&%04X", (unsigned)((int)address + form->size + *offset) & 0xFFFF);
        break;
    case ARG_FIXED:
        buffer_printf(out, form->operation == Z80_RST ? "&%02X" : "%u", form->fixed);
        break;
    case ARG_AT_IX:
    case ARG_AT_IY:
        buffer_printf(out, "%.3s%c&%02X)", z80_operand_names[operand], *offset < 0 ? '-' : '+',
                      (unsigned)abs(*offset));
        break;
    default:
        buffer_printf(out, form->operation == Z80_JP && !z80_is_condition(operand) ? "(%s)" : "%s",
                      z80_operand_names[operand]);
        break;
    }
}

void z80_disassemble(Buffer *out, const Z80Form *form, const uint8_t *bytes, uint32_t address) {
    unsigned operation = form->operation;
    int first = operation == Z80_SUB || (operation >= Z80_AND && operation <= Z80_CP);
    buffer_add_text(out, z80_operation_names[operation]);
    for (int i = first; i < Z80_MOST_OPERANDS && form->operands[i]; i++) {
        buffer_add_byte(out, i == first ? ' ' : ',');
        add_operand(out, form, form->operands[i], bytes, address);
    }
}
