// A Z80 instruction's text, rebuilt from its bytes.
#pragma once

#include "base/buffer.h"
#include "cpu/z80/forms.h"

void z80_disassemble(Buffer *out, const Z80Form *form, const uint8_t *bytes, uint32_t address);
