// The Z80 as the timing analysis sees it.
#pragma once

#include "cpu/isa.h"
#include "cpu/z80/forms.h"

// From B to IYL these are in the order of Z80Operand, with each pair's high byte first. Of the
// flags, only those that a jump can test are followed.
typedef enum Z80Slot {
    Z80_REG_B = FIRST_CPU_REGISTER,
    Z80_REG_C,
    Z80_REG_D,
    Z80_REG_E,
    Z80_REG_H,
    Z80_REG_L,
    Z80_REG_A,
    Z80_FLAG_DECIMAL, // never set, since the Z80 has no decimal mode
    Z80_REG_IXH,
    Z80_REG_IXL,
    Z80_REG_IYH,
    Z80_REG_IYL,
    Z80_OTHER_B, // and the rest of the second set, as far as A
    Z80_OTHER_A = Z80_OTHER_B + Z80_REG_A - Z80_REG_B,
    Z80_OTHER_F,
    Z80_FLAG_Z, // in the order of the conditions
    Z80_FLAG_C,
    Z80_FLAG_PV,
    Z80_FLAG_S,
    Z80_SLOT_END
} Z80Slot;

extern const RegisterInfo z80_registers[Z80_SLOT_END];
extern const RegisterPair z80_pairs[];

// All but its time, which is the machine's to add.
void z80_describe(const Z80Form *form, Instruction *out);

// The fields of an Isa that do not depend on the machine.
#define Z80_ISA                                                                                    \
    .register_count = Z80_SLOT_END, .registers = z80_registers, .pairs = z80_pairs,                \
    .carry_flag = Z80_FLAG_C, .decimal_flag = Z80_FLAG_DECIMAL, .stack_page = NO_STACK_PAGE,       \
    .page_count = Z80_PAGE_COUNT, .longest_instruction = Z80_LONGEST
