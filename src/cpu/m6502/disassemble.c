#include "cpu/m6502/disassemble.h"

void disassemble(Buffer *out, const Opcode *opcode, Mnemonic as_written, const uint8_t *bytes,
                 uint32_t address) {
    const ModeInfo *mode = &mode_info[opcode->mode];
    buffer_add_text(out, mnemonic_names[as_written]);
    if (opcode->mode == MODE_IMPLIED || as_written == OP_INA || as_written == OP_DEA)
        return;
    buffer_add_byte(out, ' ');
    buffer_add_text(out, mode->before);
    if (mode->size > 1 && opcode->mode != MODE_RELATIVE) {
        buffer_add_byte(out, '&');
        if (mode->size == 3 && opcode->mode != MODE_ZP_RELATIVE)
            buffer_add_hex(out, bytes[2], 2);
        buffer_add_hex(out, bytes[1], 2);
    }
    if (opcode_is_branch(opcode))
        buffer_printf(out, "%s&%04X", mode->size == 3 ? "," : "",
                      (unsigned)((int)address + mode->size + (int8_t)bytes[mode->size - 1]));
    buffer_add_text(out, mode->after);
}
