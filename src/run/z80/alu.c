#include "run/z80/alu.h"

enum { KEPT_BY_ROTATES = Z80_SIGN | Z80_ZERO | Z80_PARITY };

unsigned z80_flags_of(uint8_t result) {
    unsigned ones = result ^ result >> 4U;
    ones ^= ones >> 2;
    ones ^= ones >> 1;
    return (result & (Z80_SIGN | Z80_COPIED_BITS)) | (result ? 0 : Z80_ZERO) |
           (ones & 1 ? 0 : Z80_PARITY);
}

static uint8_t add(Z80 *cpu, unsigned left, unsigned right, unsigned carry, bool subtracts) {
    unsigned sum = subtracts ? left - right - carry : left + right + carry;
    unsigned carries = left ^ right ^ sum; // into each bit
    bool overflows = (carries >> 7 ^ carries >> 8) & 1;
    cpu->bytes[ARG_F] = (uint8_t)((z80_flags_of((uint8_t)sum) & ~(unsigned)Z80_PARITY) |
                                  (carries & Z80_HALF_CARRY) | (overflows ? Z80_PARITY : 0) |
                                  (subtracts ? Z80_SUBTRACTED : 0) | (carries >> 8 & Z80_CARRY));
    return (uint8_t)sum;
}

// Takes the flags in `mask` from `value`.
static void set_flags(Z80 *cpu, unsigned mask, unsigned value) {
    cpu->bytes[ARG_F] = (uint8_t)((cpu->bytes[ARG_F] & ~mask) | (value & mask));
}

static uint8_t logic(Z80 *cpu, uint8_t result, unsigned more_flags) {
    cpu->bytes[ARG_F] = (uint8_t)(z80_flags_of(result) | more_flags);
    return result;
}

uint8_t z80_arithmetic(Z80 *cpu, Z80Operation operation, uint8_t left, uint8_t right) {
    unsigned carry = cpu->bytes[ARG_F] & Z80_CARRY;
    switch (operation) {
    case Z80_ADD: return add(cpu, left, right, 0, false);
    case Z80_ADC: return add(cpu, left, right, carry, false);
    case Z80_SUB: return add(cpu, left, right, 0, true);
    case Z80_SBC: return add(cpu, left, right, carry, true);
    case Z80_AND: return logic(cpu, left & right, Z80_HALF_CARRY);
    case Z80_XOR: return logic(cpu, left ^ right, 0);
    case Z80_OR: return logic(cpu, left | right, 0);
    default:
        add(cpu, left, right, 0, true);
        set_flags(cpu, Z80_COPIED_BITS, right);
        return left;
    }
}

// As in the chip, it is two sums of a byte each.
unsigned z80_wide_arithmetic(Z80 *cpu, Z80Operation operation, unsigned left, unsigned right) {
    unsigned before = cpu->bytes[ARG_F];
    bool subtracts = operation == Z80_SBC;
    unsigned low = z80_arithmetic(cpu, operation, (uint8_t)left, (uint8_t)right);
    unsigned high = add(cpu, left >> 8, right >> 8, cpu->bytes[ARG_F] & Z80_CARRY, subtracts);
    set_flags(cpu, Z80_ZERO, low | high ? 0 : Z80_ZERO);
    if (operation == Z80_ADD)
        set_flags(cpu, KEPT_BY_ROTATES, before);
    return high << 8 | low;
}

uint8_t z80_count(Z80 *cpu, Z80Operation operation, uint8_t value) {
    unsigned before = cpu->bytes[ARG_F];
    uint8_t result = add(cpu, value, 1, 0, operation == Z80_DEC);
    set_flags(cpu, Z80_CARRY, before);
    return result;
}

uint8_t z80_shift(Z80 *cpu, Z80Operation operation, uint8_t value) {
    unsigned top = value >> 7U, bottom = value & 1U, entering = 0;
    bool goes_left = (operation - Z80_RLC) % 2 == 0;
    switch (operation) {
    case Z80_RLC:
    case Z80_SRA: entering = top; break;
    case Z80_RRC: entering = bottom; break;
    case Z80_RL:
    case Z80_RR: entering = cpu->bytes[ARG_F] & Z80_CARRY; break;
    default: entering = operation == Z80_SLL; break;
    }
    return goes_left ? logic(cpu, (uint8_t)((unsigned)value << 1 | entering), top)
                     : logic(cpu, (uint8_t)((unsigned)value >> 1 | entering << 7), bottom);
}

static uint8_t decimal_adjust(Z80 *cpu, uint8_t value) {
    unsigned flags = cpu->bytes[ARG_F];
    bool carries = flags & Z80_CARRY || value > 0x99;
    unsigned correction =
        (flags & Z80_HALF_CARRY || (value & 15) > 9 ? 6U : 0) | (carries ? 0x60 : 0);
    uint8_t result = add(cpu, value, correction, 0, flags & Z80_SUBTRACTED);
    set_flags(cpu, Z80_PARITY | Z80_CARRY, z80_flags_of(result) | carries);
    return result;
}

void z80_adjust(Z80 *cpu, Z80Operation operation) {
    uint8_t *a = &cpu->bytes[ARG_A];
    unsigned before = cpu->bytes[ARG_F], both = Z80_HALF_CARRY | Z80_SUBTRACTED;
    switch (operation) {
    case Z80_DAA: *a = decimal_adjust(cpu, *a); break;
    case Z80_NEG: *a = add(cpu, 0, *a, 0, true); break;
    case Z80_CPL:
        *a = (uint8_t) ~*a;
        set_flags(cpu, both, both);
        break;
    case Z80_SCF: set_flags(cpu, both | Z80_CARRY, Z80_CARRY); break;
    case Z80_CCF:
        set_flags(cpu, both | Z80_CARRY, before & Z80_CARRY ? Z80_HALF_CARRY : Z80_CARRY);
        break;
    default:
        *a = z80_shift(cpu, (Z80Operation)(operation - Z80_RLCA + Z80_RLC), *a);
        set_flags(cpu, KEPT_BY_ROTATES, before);
        break;
    }
    set_flags(cpu, Z80_COPIED_BITS, *a);
}
