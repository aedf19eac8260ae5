// The Z80's sums and shifts. Each sets the flags, the undocumented ones too.
#pragma once

#include "run/z80/state.h"

// The sign, zero, parity and copied bits that a result gives.
unsigned z80_flags_of(uint8_t result);

// ADD to CP: gives the new A.
uint8_t z80_arithmetic(Z80 *cpu, Z80Operation operation, uint8_t left, uint8_t right);
// ADD, ADC or SBC.
unsigned z80_wide_arithmetic(Z80 *cpu, Z80Operation operation, unsigned left, unsigned right);
// INC or DEC.
uint8_t z80_count(Z80 *cpu, Z80Operation operation, uint8_t value);
// RLC to SRL.
uint8_t z80_shift(Z80 *cpu, Z80Operation operation, uint8_t value);
// RLCA to NEG, which work on A and the flags alone.
void z80_adjust(Z80 *cpu, Z80Operation operation);
