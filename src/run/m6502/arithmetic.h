// The 6502's sums and shifts, with their flags. Decimal mode is exact for every pair of bytes, even
// those that are not decimal digits, after Bruce Clark's "Decimal Mode" on 6502.org.
#pragma once

#include "run/m6502/state.h"

static inline void set_flag(M6502 *cpu, unsigned flag, bool is_set) {
    cpu->p = (uint8_t)((cpu->p & ~flag) | (is_set ? flag : 0));
}

// Sets N and Z from the low byte, and returns that.
static inline uint8_t result(M6502 *cpu, unsigned value) {
    uint8_t byte = (uint8_t)value;
    cpu->p = (uint8_t)((cpu->p & ~(M6502_NEGATIVE | M6502_ZERO)) | (byte & M6502_NEGATIVE) |
                       (byte ? 0 : M6502_ZERO));
    return byte;
}

static inline unsigned carry(const M6502 *cpu) {
    return cpu->p & M6502_CARRY;
}

static inline uint8_t shift_left(M6502 *cpu, unsigned value, unsigned incoming) {
    set_flag(cpu, M6502_CARRY, value & 0x80);
    return result(cpu, value << 1 | incoming);
}

static inline uint8_t shift_right(M6502 *cpu, unsigned value, unsigned incoming) {
    set_flag(cpu, M6502_CARRY, value & 1);
    return result(cpu, value >> 1 | incoming << 7);
}

static inline uint8_t compare(M6502 *cpu, unsigned left, unsigned right) {
    set_flag(cpu, M6502_CARRY, left >= right);
    return result(cpu, left - right);
}

static inline void add_binary(M6502 *cpu, unsigned value) {
    unsigned sum = cpu->a + value + carry(cpu);
    set_flag(cpu, M6502_OVERFLOW, (cpu->a ^ sum) & (value ^ sum) & 0x80);
    set_flag(cpu, M6502_CARRY, sum > 0xFF);
    cpu->a = result(cpu, sum);
}

// The NMOS part takes Z from the binary sum, and N from the sum with only its low digit adjusted.
static inline void add(M6502 *cpu, unsigned value) {
    unsigned a = cpu->a, low = (a & 0x0F) + (value & 0x0F) + carry(cpu);
    add_binary(cpu, value);
    if (!(cpu->p & M6502_DECIMAL))
        return;
    unsigned sum = (a & 0xF0) + (value & 0xF0) + (low > 9 ? ((low + 6) & 0x0F) + 0x10 : low);
    set_flag(cpu, M6502_OVERFLOW, (a ^ sum) & (value ^ sum) & 0x80);
    set_flag(cpu, M6502_NEGATIVE, sum & 0x80);
    set_flag(cpu, M6502_CARRY, sum >= 0xA0);
    cpu->a = (uint8_t)(sum >= 0xA0 ? sum + 0x60 : sum);
    if (cpu->is_cmos)
        result(cpu, cpu->a);
}

// The flags are those of the binary difference, but for the CMOS parts' N and Z.
static inline void subtract(M6502 *cpu, unsigned value) {
    bool low_borrows = (cpu->a & 0x0FU) + carry(cpu) <= (value & 0x0F);
    add_binary(cpu, value ^ 0xFF);
    if (!(cpu->p & M6502_DECIMAL))
        return;
    unsigned difference = cpu->a - (carry(cpu) ? 0U : 0x60U);
    unsigned adjusted = difference - (low_borrows ? 6 : 0);
    cpu->a =
        cpu->is_cmos ? result(cpu, adjusted) : (uint8_t)((difference & 0xF0) | (adjusted & 0x0F));
}

// ARR: an AND and a ROR that pass through the adder, which sets V and C and adjusts the digits.
static inline void and_rotate(M6502 *cpu, unsigned value) {
    unsigned both = cpu->a & value, rotated = shift_right(cpu, both, carry(cpu));
    set_flag(cpu, M6502_OVERFLOW, (both ^ rotated) & 0x40);
    set_flag(cpu, M6502_CARRY, rotated & 0x40);
    if (cpu->p & M6502_DECIMAL) {
        if ((both & 0x0F) >= 0x05)
            rotated = (rotated & 0xF0) | ((rotated + 6) & 0x0F);
        set_flag(cpu, M6502_CARRY, both >= 0x50);
        rotated += carry(cpu) ? 0x60 : 0;
    }
    cpu->a = (uint8_t)rotated;
}
