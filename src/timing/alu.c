#include "timing/alu.h"

#include "base/hash.h"

enum { MEMO_SIZE = 4096, MOST_PAIRS = 4096, UNDEFINED = -1 };

typedef struct AluMemo {
    uint64_t key;
    AluResult result;
} AluMemo;

static bool is_decimal(unsigned value) {
    return (value & 15) <= 9 && value >> 4 <= 9;
}

static int decimal_sum(unsigned a, unsigned b, unsigned carry, bool subtracts) {
    if (!is_decimal(a) || !is_decimal(b))
        return UNDEFINED;
    unsigned right = (b >> 4) * 10 + (b & 15);
    unsigned sum = (a >> 4) * 10 + (a & 15) + (subtracts ? 99 - right : right) + carry;
    return (int)(sum / 100 << 8 | sum / 10 % 10 << 4 | sum % 10);
}

// The result in bits 0-7, the carry in bit 8 and the overflow in bit 9.
static int compute(AluOp op, unsigned a, unsigned b, unsigned carry) {
    switch (op) {
    case ALU_SUBTRACT: return compute(ALU_ADD, a, b ^ 0xFF, carry);
    case ALU_ADD: return (int)((a + b + carry) | (~(a ^ b) & (a ^ (a + b + carry)) & 0x80) << 2);
    case ALU_DECIMAL_ADD: return decimal_sum(a, b, carry, false);
    case ALU_DECIMAL_SUBTRACT: return decimal_sum(a, b, carry, true);
    case ALU_AND: return (int)(a & b);
    case ALU_OR: return (int)(a | b);
    case ALU_EOR: return (int)(a ^ b);
    case ALU_CLEAR_BITS: return (int)(a & ~b);
    case ALU_ROTATE_LEFT: return (int)(a << 1 | carry);
    default: return (int)(a >> 1 | carry << 7 | (a & 1) << 8);
    }
}

// Counting and comparing, without going through the members one by one.
static AluResult add_constant(Sets *sets, Set a, unsigned b, unsigned carry) {
    SetInfo info = *set_info(sets, a);
    int signed_sum = (int8_t)b + (int)carry;
    unsigned first = signed_sum > 0 ? 0x80 - (unsigned)signed_sum : 0x80,
             end = signed_sum > 0 ? 0x80 : 0x80 + (unsigned)-signed_sum;
    unsigned overflow = (set_next(sets, a, first) < end ? MAY_BE_SET : 0U) |
                        (info.min < first || info.max >= end ? MAY_BE_CLEAR : 0U);
    return (AluResult){
        set_add(sets, a, b + carry),
        (Truth)(truth_of(info.min + b + carry > 0xFF) | truth_of(info.max + b + carry > 0xFF)),
        (Truth)overflow};
}

static AluResult compute_all(Sets *sets, AluOp op, Set a, Set b, Truth carry) {
    if (op <= ALU_SUBTRACT && set_is_single(b) && carry != EITHER && a != NO_BYTE)
        return add_constant(sets, a, op == ALU_SUBTRACT ? b ^ 0xFFU : b, carry == MAY_BE_SET);
    const AluResult anything = {ANY_BYTE, EITHER, EITHER};
    if (set_info(sets, a)->count * set_info(sets, b)->count > MOST_PAIRS)
        return anything;
    AluResult result = {0};
    Bits bits = {0};
    EACH_BYTE (x, sets, a) {
        EACH_BYTE (y, sets, b) {
            for (unsigned in = carry == MAY_BE_SET; in <= (carry != MAY_BE_CLEAR); in++) {
                int out = compute(op, x, y, in);
                if (out == UNDEFINED)
                    return anything;
                bits_add(&bits, (unsigned)out);
                result.carry |= truth_of(out & 0x100);
                result.overflow |= truth_of(out & 0x200);
            }
        }
    }
    result.value = set_from_bits(sets, &bits);
    return result;
}

AluResult alu(Sets *sets, AluOp op, Set a, Set b, Truth carry) {
    bool is_plain = set_is_single(a) && set_is_single(b) && carry != EITHER;
    int out = is_plain ? compute(op, a, b, carry == MAY_BE_SET) : UNDEFINED;
    if (out != UNDEFINED)
        return (AluResult){(Set)(out & 0xFF), truth_of(out & 0x100), truth_of(out & 0x200)};
    if (!sets->memo)
        sets->memo = NEW_ARRAY(sets->arena, AluMemo, MEMO_SIZE);
    uint64_t key = (uint64_t)a << 32 | (uint64_t)b << 16 | (uint64_t)op << 2 | carry;
    AluMemo *memo = &sets->memo[hash_mix(0, key) % MEMO_SIZE];
    if (memo->key != key)
        *memo = (AluMemo){key, compute_all(sets, op, a, b, carry)};
    return memo->result;
}
