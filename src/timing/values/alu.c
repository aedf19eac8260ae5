#include "timing/values/alu.h"

enum { MOST_PAIRS = 1024, UNDEFINED = -1 };
enum { MEMO_COMPUTE = MEMO_OTHER, MEMO_INPUTS };

static const AluResult anything = {ANY_BYTE, EITHER_BIT, EITHER_BIT};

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
static inline int compute(AluOp op, unsigned a, unsigned b, unsigned carry) {
    b ^= op == ALU_SUBTRACT ? 0xFF : 0;
    switch (op) {
    case ALU_SUBTRACT:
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

static AluResult try_every_pair(Sets *sets, AluOp op, Set a, Set b, Set carry) {
    uint8_t lefts[256];
    unsigned count = 0, ones = 0, zeros = 0;
    EACH_BYTE (x, sets, a)
        lefts[count++] = (uint8_t)x;
    Bits bits = {0};
    EACH_BYTE (y, sets, b) {
        for (unsigned in = carry == 1; in <= (carry != 0); in++) {
            for (unsigned i = 0; i < count; i++) {
                int out = compute(op, lefts[i], y, in);
                if (out == UNDEFINED)
                    return anything;
                bits_add(&bits, (unsigned)out);
                ones |= (unsigned)out;
                zeros |= ~(unsigned)out;
            }
        }
    }
    return (AluResult){set_from_bits(sets, &bits), bit_set(zeros & 0x100, ones & 0x100),
                       bit_set(zeros & 0x200, ones & 0x200)};
}

static AluResult add(Sets *sets, Set a, Set b, Set carry) {
    SetInfo x = *set_info(sets, a), y = *set_info(sets, b);
    // Numbers of opposite signs cannot overflow.
    bool may_overflow = (x.some_ones & y.some_ones & 0x80) || (x.some_zeros & y.some_zeros & 0x80);
    return (AluResult){
        set_sum(sets, set_sum(sets, a, b), carry),
        bit_set(x.min + y.min + (carry == 1) <= 0xFF, x.max + y.max + (carry != 0) > 0xFF),
        bit_set(true, may_overflow)};
}

// For sets too large to try in pairs: what is known of each bit.
static Set combine_bits(Sets *sets, AluOp op, Set a, Set b) {
    SetInfo x = *set_info(sets, a), y = *set_info(sets, b);
    unsigned may_be_one = op == ALU_AND  ? x.some_ones & y.some_ones
                          : op == ALU_OR ? x.some_ones | y.some_ones
                          : op == ALU_EOR
                              ? (x.some_ones & y.some_zeros) | (x.some_zeros & y.some_ones)
                              : x.some_ones & y.some_zeros;
    unsigned may_be_zero = op == ALU_AND  ? x.some_zeros | y.some_zeros
                           : op == ALU_OR ? x.some_zeros & y.some_zeros
                           : op == ALU_EOR
                               ? (x.some_ones & y.some_ones) | (x.some_zeros & y.some_zeros)
                               : x.some_zeros | y.some_ones;
    return set_with_bits(sets, ~may_be_zero & 0xFF, ~may_be_one & 0xFF);
}

static AluResult compute_all(Sets *sets, AluOp op, Set a, Set b, Set carry) {
    bool is_few = set_count(sets, a) * set_count(sets, b) <= MOST_PAIRS;
    if (op == ALU_ADD || op == ALU_SUBTRACT)
        return add(sets, a, op == ALU_ADD ? b : alu_complement(sets, b), carry);
    if (op == ALU_DECIMAL_ADD || op == ALU_DECIMAL_SUBTRACT)
        return (AluResult){is_few ? try_every_pair(sets, op, a, b, carry).value : ANY_BYTE,
                           is_few ? try_every_pair(sets, op, a, b, carry).carry : EITHER_BIT,
                           EITHER_BIT};
    // What is known of each bit is then all that there is to know.
    if (op < ALU_ROTATE_LEFT && a == ANY_BYTE && set_is_single(b))
        is_few = false;
    return is_few ? try_every_pair(sets, op, a, b, carry)
                  : (AluResult){combine_bits(sets, op, a, b), 0, 0};
}

AluResult alu(Sets *sets, AluOp op, Set a, Set b, Set carry) {
    bool is_decimal_op = op == ALU_DECIMAL_ADD || op == ALU_DECIMAL_SUBTRACT;
    if (set_is_single(a) && set_is_single(b) && set_is_single(carry) && !is_decimal_op) {
        unsigned out = (unsigned)compute(op, a, b, carry);
        return (AluResult){out & 0xFF, out >> 8 & 1, out >> 9 & 1};
    }
    uint32_t operation = MEMO_COMPUTE | (uint32_t)op << 8 | carry << 16;
    Memo *memo = NULL;
    if (!set_recall(sets, operation, a, b, &memo)) {
        *memo = (Memo){0}; // the work may need this slot
        AluResult result = compute_all(sets, op, a, b, carry);
        *memo = (Memo){operation, a, b, {result.value, result.carry, result.overflow}};
    }
    return (AluResult){memo->results[0], memo->results[1], memo->results[2]};
}

Set alu_complement(Sets *sets, Set set) {
    return set == ANY_BYTE ? set : alu(sets, ALU_EOR, set, 0xFF, 0).value;
}

Set alu_inputs_giving(Sets *sets, Unary unary, Set inputs, Set results) {
    uint32_t operation = MEMO_INPUTS | (uint32_t)unary.op << 8 | (uint32_t)unary.constant << 16 |
                         (uint32_t)unary.carry << 24 | (uint32_t)unary.constant_is_left << 25;
    Memo *memo = NULL;
    if (set_recall(sets, operation, inputs, results, &memo))
        return memo->results[0];
    Bits bits = {0};
    EACH_BYTE (x, sets, inputs) {
        int out = unary.constant_is_left ? compute(unary.op, unary.constant, x, unary.carry)
                                         : compute(unary.op, x, unary.constant, unary.carry);
        if (out == UNDEFINED || set_has(sets, results, (unsigned)out & 0xFF))
            bits_add(&bits, x);
    }
    return memo->results[0] = set_from_bits(sets, &bits);
}
