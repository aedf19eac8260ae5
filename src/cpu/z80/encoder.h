// From an operation and its operands, as they are written, to the form that encodes them.
#pragma once

#include "cpu/z80/forms.h"

typedef struct Z80Encoding {
    Z80Form form;
    const struct Z80Encoding *next; // with the same operation and the same first operand
} Z80Encoding;

typedef struct Z80Encoder {
    Z80Encoding all[Z80_PAGE_COUNT * 256];
    const Z80Encoding *first[Z80_OPERATION_COUNT][Z80_OPERAND_COUNT];
} Z80Encoder;

// `encoder` must start as zeros.
void z80_encoder_init(Z80Encoder *encoder);

// The source cannot say which kind of number it means, so in `written` every plain value is
// ARG_WORD, every value in brackets is ARG_AT_WORD, and the condition C is ARG_C.
bool z80_operand_fits(unsigned written, unsigned wanted);
// NULL if there is no such instruction.
const Z80Encoding *z80_encoder_find(const Z80Encoder *encoder, Z80Operation operation,
                                    const uint8_t written[Z80_MOST_OPERANDS]);
// The next encoding that differs from this one only in its ARG_FIXED, or NULL.
const Z80Encoding *z80_encoder_next_fixed(const Z80Encoding *encoding);
