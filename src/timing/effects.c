#include "timing/effects.h"

#include "timing/alu.h"
#include "timing/store.h"

enum { FEW_CASES = 128 };

static const uint8_t flag_bits[FLAG_COUNT] = {0x01, 0x02, 0x04, 0x08, 0x40, 0x80};

typedef struct Effect {
    Analysis *flow;
    Sets *sets;
    State *state;
    const Decoded *in;
} Effect;

static void set_sign_flags(const Effect *e, Set value, Test test) {
    e->state->flags[FLAG_Z] = (uint8_t)set_is_zero(e->sets, value);
    e->state->flags[FLAG_N] = (uint8_t)set_bit(e->sets, value, 0x80);
    e->state->sign_test = set_is_single(value) ? (Test){0} : test;
}

static void set_carry(const Effect *e, Truth carry) {
    e->state->flags[FLAG_C] = (uint8_t)carry;
    e->state->carry_test = (Test){0};
}

static bool has_few_cases(const Effect *e, Byte byte) {
    return byte.source && !set_is_single(byte.set) &&
           set_info(e->sets, byte.set)->count <= FEW_CASES;
}

static void load(const Effect *e, Register reg, Byte byte) {
    if (!set_is_single(byte.set) && (!byte.source || (byte.source & 3) == SOURCE_ADDRESS))
        byte.source = e->in->next << 2 | reg;
    state_set_register(e->state, reg, byte);
    set_sign_flags(e, byte.set, (Test){reg + 1, 0});
}

static Byte derive(const Effect *e, Set result, Byte a, Byte b) {
    if (set_is_single(result))
        return (Byte){result, (a.source & 3) == SOURCE_ADDRESS ? a.source : b.source};
    bool keeps_all =
        set_info(e->sets, result)->count == set_info(e->sets, a.set)->count && a.set != ANY_BYTE;
    return (Byte){result, has_few_cases(e, a) || keeps_all ? a.source
                          : has_few_cases(e, b)            ? b.source
                                                           : 0};
}

static Byte operand(const Effect *e) {
    const Address *address = &e->in->address;
    if (!e->in->has_address)
        return e->in->opcode->mode == MODE_IMMEDIATE ? e->in->operand[0]
                                                     : e->state->registers[REG_A];
    Byte byte = memory_read(e->flow, e->state, address);
    // Cases on the index keep two tables, such as an address's low and high bytes, in step.
    if (!set_is_single(byte.set) && !set_is_single(address->index) &&
        set_info(e->sets, address->index)->count <= FEW_CASES)
        byte.source = e->state->place << 2 | (address->indexed_by_x ? REG_X : REG_Y);
    return byte;
}

static void logic(const Effect *e, AluOp op, Byte right) {
    Byte left = e->state->registers[REG_A];
    load(e, REG_A,
         derive(e, alu(e->sets, op, left.set, right.set, MAY_BE_CLEAR).value, left, right));
}

static void add(const Effect *e, bool subtracts, Byte right) {
    State *state = e->state;
    Byte left = state->registers[REG_A];
    Truth decimal = state->flags[FLAG_D], carry = state->flags[FLAG_C];
    AluOp op = decimal == MAY_BE_SET ? ALU_DECIMAL_ADD : ALU_ADD;
    AluResult sum = alu(e->sets, op + subtracts, left.set, right.set, carry);
    if (decimal == EITHER)
        sum = (AluResult){ANY_BYTE, EITHER, EITHER};
    load(e, REG_A, derive(e, sum.value, left, right));
    set_carry(e, sum.carry);
    if (sum.carry == EITHER && decimal == MAY_BE_CLEAR && carry != EITHER &&
        set_is_single(right.set)) {
        unsigned added = (subtracts ? right.set ^ 0xFFU : right.set) + (carry == MAY_BE_SET);
        state->carry_test = (Test){REG_A + 1, SET_IF_BELOW + added};
    }
    state->flags[FLAG_V] = (uint8_t)(decimal == MAY_BE_CLEAR ? sum.overflow : EITHER);
    if (decimal != MAY_BE_CLEAR && layout_cell(e->flow->layout, state->place)->cpu == CPU_6502)
        set_sign_flags(e, ANY_BYTE, (Test){0});
}

static void compare(const Effect *e, Register reg, Byte right) {
    AluResult difference =
        alu(e->sets, ALU_SUBTRACT, e->state->registers[reg].set, right.set, MAY_BE_SET);
    Test test = set_is_single(right.set) ? (Test){reg + 1, right.set} : (Test){0};
    set_sign_flags(e, difference.value, test);
    set_carry(e, difference.carry);
    if (difference.carry == EITHER)
        e->state->carry_test = test;
}

static void test_bits(const Effect *e, Set value, bool copies_top_bits) {
    State *state = e->state;
    state->flags[FLAG_Z] = (uint8_t)set_is_zero(
        e->sets, alu(e->sets, ALU_AND, state->registers[REG_A].set, value, MAY_BE_CLEAR).value);
    state->sign_test = (Test){0};
    if (copies_top_bits) {
        state->flags[FLAG_N] = (uint8_t)set_bit(e->sets, value, 0x80);
        state->flags[FLAG_V] = (uint8_t)set_bit(e->sets, value, 0x40);
    }
}

// Shifts, rotates, INC and DEC, in memory or on A.
static Byte modify(const Effect *e, AluOp op, Set amount, Truth carry) {
    Byte old = operand(e);
    AluResult result = alu(e->sets, op, old.set, amount, carry);
    Byte byte = derive(e, result.value, old, (Byte){0, 0});
    if (op != ALU_ADD)
        set_carry(e, result.carry);
    if (!e->in->has_address) {
        load(e, REG_A, byte);
        return byte;
    }
    Place place = store_byte(e->flow, e->state, &e->in->address, byte);
    set_sign_flags(e, byte.set, (Test){place == NO_PLACE ? 0 : place + TESTED_MEMORY, 0});
    return byte;
}

static void change_bits(const Effect *e, AluOp op, Set mask, bool tests) {
    Set old = operand(e).set;
    if (tests)
        test_bits(e, old, false);
    store_byte(e->flow, e->state, &e->in->address,
               (Byte){alu(e->sets, op, old, mask, MAY_BE_CLEAR).value, 0});
}

static void count(const Effect *e, Register reg, int by) {
    Byte old = e->state->registers[reg];
    int16_t stacked = e->state->x_stacked;
    load(e, reg,
         derive(e, alu(e->sets, ALU_ADD, old.set, (Set)(by & 0xFF), MAY_BE_CLEAR).value, old,
                (Byte){0, 0}));
    if (reg == REG_X && stacked > -MOST_STACKED && stacked < MOST_STACKED)
        e->state->x_stacked = (int16_t)(stacked - by);
}

static void push_flags(const Effect *e) {
    unsigned ones = 0x30, zeros = 0;
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        ones |= e->state->flags[flag] == MAY_BE_SET ? flag_bits[flag] : 0U;
        zeros |= e->state->flags[flag] == MAY_BE_CLEAR ? flag_bits[flag] : 0U;
    }
    state_push(e->state, (Byte){set_with_bits(e->sets, ones, zeros), 0});
}

static void note_decimal(Analysis *flow, const State *state) {
    if (state->flags[FLAG_D] == MAY_BE_SET && !flow->uses_decimal)
        flow->uses_decimal = flow->learned = true;
}

void effects_pull_flags(Analysis *flow, State *state) {
    // Flags that were pushed out of sight are in binary mode, unless the program sets D.
    bool is_binary = !state->stacked && !flow->uses_decimal;
    Set pulled = state_pull(state).set;
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        state->flags[flag] = (uint8_t)set_bit(&flow->sets, pulled, flag_bits[flag]);
    if (is_binary)
        state->flags[FLAG_D] = MAY_BE_CLEAR;
    note_decimal(flow, state);
    state->sign_test = state->carry_test = (Test){0};
    if (state->flags[FLAG_I] != MAY_BE_SET)
        store_allow_interrupts(flow, state);
}

static void set_stack_pointer(State *state) {
    int wanted = state->x_stacked;
    if (wanted < 0) {
        state->stacked = state->calls = 0;
        state->stack_is_exposed = true;
    }
    while (wanted >= 0 && state->stacked > wanted)
        state_pull(state);
    while (state->stacked < MIN(wanted, MOST_STACKED))
        state_push(state, UNKNOWN_BYTE);
}

static void apply_undocumented(const Effect *e) {
    State *state = e->state;
    Truth carry = state->flags[FLAG_C];
    const Byte *reg = state->registers;
    switch (e->in->opcode->mnemonic) {
    case OP_SLO: logic(e, ALU_OR, modify(e, ALU_ROTATE_LEFT, 0, MAY_BE_CLEAR)); break;
    case OP_RLA: logic(e, ALU_AND, modify(e, ALU_ROTATE_LEFT, 0, carry)); break;
    case OP_SRE: logic(e, ALU_EOR, modify(e, ALU_ROTATE_RIGHT, 0, MAY_BE_CLEAR)); break;
    case OP_RRA: add(e, false, modify(e, ALU_ROTATE_RIGHT, 0, carry)); break;
    case OP_DCP: compare(e, REG_A, modify(e, ALU_ADD, 0xFF, MAY_BE_CLEAR)); break;
    case OP_ISC: add(e, true, modify(e, ALU_ADD, 1, MAY_BE_CLEAR)); break;
    case OP_SAX:
        store_byte(
            e->flow, state, &e->in->address,
            (Byte){alu(e->sets, ALU_AND, reg[REG_A].set, reg[REG_X].set, MAY_BE_CLEAR).value, 0});
        break;
    case OP_LAX:
        load(e, REG_A, operand(e));
        load(e, REG_X, reg[REG_A]);
        break;
    default: // ALR, ANC, ARR and SBX: the result is not followed
        load(e, e->in->opcode->mnemonic == OP_SBX ? REG_X : REG_A, UNKNOWN_BYTE);
        set_carry(e, EITHER);
        state->flags[FLAG_V] = EITHER;
        break;
    }
}

void effects_apply(Analysis *flow, State *state, const Decoded *in) {
    const Effect effect = {flow, &flow->sets, state, in}, *e = &effect;
    const Byte *reg = state->registers;
    uint8_t *flags = state->flags;
    Mnemonic mnemonic = in->opcode->mnemonic;
    if ((mnemonic == OP_TXA || mnemonic == OP_STX) && state->x_stacked != NOT_STACK)
        state->stack_is_exposed = true;
    switch (mnemonic) {
    case OP_NOP: break;
    case OP_LDA: load(e, REG_A, operand(e)); break;
    case OP_LDX: load(e, REG_X, operand(e)); break;
    case OP_LDY: load(e, REG_Y, operand(e)); break;
    case OP_STA: store_byte(flow, state, &in->address, reg[REG_A]); break;
    case OP_STX: store_byte(flow, state, &in->address, reg[REG_X]); break;
    case OP_STY: store_byte(flow, state, &in->address, reg[REG_Y]); break;
    case OP_STZ: store_byte(flow, state, &in->address, (Byte){0, 0}); break;
    case OP_TAX: load(e, REG_X, reg[REG_A]); break;
    case OP_TAY: load(e, REG_Y, reg[REG_A]); break;
    case OP_TXA: load(e, REG_A, reg[REG_X]); break;
    case OP_TYA: load(e, REG_A, reg[REG_Y]); break;
    case OP_TXS: set_stack_pointer(state); break;
    case OP_TSX:
        load(e, REG_X, UNKNOWN_BYTE);
        state->x_stacked = state->stacked;
        break;
    case OP_AND: logic(e, ALU_AND, operand(e)); break;
    case OP_ORA: logic(e, ALU_OR, operand(e)); break;
    case OP_EOR: logic(e, ALU_EOR, operand(e)); break;
    case OP_ADC: add(e, false, operand(e)); break;
    case OP_SBC: add(e, true, operand(e)); break;
    case OP_CMP: compare(e, REG_A, operand(e)); break;
    case OP_CPX: compare(e, REG_X, operand(e)); break;
    case OP_CPY: compare(e, REG_Y, operand(e)); break;
    case OP_BIT: test_bits(e, operand(e).set, in->has_address); break;
    case OP_ASL: modify(e, ALU_ROTATE_LEFT, 0, MAY_BE_CLEAR); break;
    case OP_ROL: modify(e, ALU_ROTATE_LEFT, 0, flags[FLAG_C]); break;
    case OP_LSR: modify(e, ALU_ROTATE_RIGHT, 0, MAY_BE_CLEAR); break;
    case OP_ROR: modify(e, ALU_ROTATE_RIGHT, 0, flags[FLAG_C]); break;
    case OP_INC: modify(e, ALU_ADD, 1, MAY_BE_CLEAR); break;
    case OP_DEC: modify(e, ALU_ADD, 0xFF, MAY_BE_CLEAR); break;
    case OP_TSB: change_bits(e, ALU_OR, reg[REG_A].set, true); break;
    case OP_TRB: change_bits(e, ALU_CLEAR_BITS, reg[REG_A].set, true); break;
    case OP_INX: count(e, REG_X, 1); break;
    case OP_INY: count(e, REG_Y, 1); break;
    case OP_DEX: count(e, REG_X, -1); break;
    case OP_DEY: count(e, REG_Y, -1); break;
    case OP_PHA: state_push(state, reg[REG_A]); break;
    case OP_PHX: state_push(state, reg[REG_X]); break;
    case OP_PHY: state_push(state, reg[REG_Y]); break;
    case OP_PHP: push_flags(e); break;
    case OP_PLA: load(e, REG_A, state_pull(state)); break;
    case OP_PLX: load(e, REG_X, state_pull(state)); break;
    case OP_PLY: load(e, REG_Y, state_pull(state)); break;
    case OP_PLP: effects_pull_flags(flow, state); break;
    case OP_CLC: set_carry(e, MAY_BE_CLEAR); break;
    case OP_SEC: set_carry(e, MAY_BE_SET); break;
    case OP_CLD: flags[FLAG_D] = MAY_BE_CLEAR; break;
    case OP_SED:
        flags[FLAG_D] = MAY_BE_SET;
        note_decimal(flow, state);
        break;
    case OP_CLV: flags[FLAG_V] = MAY_BE_CLEAR; break;
    case OP_SEI: flags[FLAG_I] = MAY_BE_SET; break;
    case OP_CLI:
        flags[FLAG_I] = MAY_BE_CLEAR;
        store_allow_interrupts(flow, state);
        break;
    default:
        if (mnemonic >= OP_RMB0)
            change_bits(e, mnemonic >= OP_SMB0 ? ALU_OR : ALU_CLEAR_BITS,
                        (Set)(1 << (mnemonic - OP_RMB0) % 8), false);
        else
            apply_undocumented(e);
        break;
    }
}
