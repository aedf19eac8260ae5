// An instruction's text, rebuilt from its bytes.
#pragma once

#include "base/buffer.h"
#include "cpu/m6502/opcodes.h"

// `as_written` may be another name for the opcode's own mnemonic.
void disassemble(Buffer *out, const Opcode *opcode, Mnemonic as_written, const uint8_t *bytes,
                 uint32_t address);
