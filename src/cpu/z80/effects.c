// Turns a Z80 form into the actions that cpu/isa.h defines. Work on a pair of registers is done a
// byte at a time. What is not worth following, such as parity and DAA, is given as unknown.
#include "cpu/z80/effects.h"

#include <assert.h>
#include <stddef.h>

enum { VALUE = SLOT_TEMPORARY, SPARE, CARRY, LOW = SLOT_OPERAND, HIGH };

typedef struct Pair {
    uint8_t high, low;
} Pair;

static Action *add(Instruction *out, ActionKind kind, unsigned to, unsigned left) {
    assert(out->action_count < MOST_ACTIONS);
    Action *action = &out->actions[out->action_count++];
    *action = (Action){.kind = (uint8_t)kind, .to = (uint8_t)to, .left = (uint8_t)left};
    return action;
}

static void move(Instruction *out, unsigned to, unsigned from) {
    add(out, ACT_MOVE, to, from);
}

static Action *compute(Instruction *out, unsigned to, unsigned left, AluOp op, unsigned right,
                       unsigned carry_in, unsigned carry_out) {
    Action *action = add(out, ACT_COMPUTE, to, left);
    action->op = (uint8_t)op;
    action->right = (uint8_t)right;
    action->third = (uint8_t)carry_in;
    action->carry_out = (uint8_t)carry_out;
    action->overflow_out = SLOT_UNKNOWN;
    return action;
}

static unsigned no_carry(AluOp op) {
    return op == ALU_SUBTRACT ? SLOT_ONE : SLOT_ZERO;
}

static Action *combine(Instruction *out, unsigned to, unsigned left, AluOp op, unsigned right) {
    return compute(out, to, left, op, right, no_carry(op), SLOT_UNKNOWN);
}

static Action *test(Instruction *out, unsigned flag, unsigned slot, unsigned mask) {
    Action *action = add(out, ACT_TEST, flag, slot);
    action->constant = (uint8_t)mask;
    action->inverts = flag == Z80_FLAG_Z;
    return action;
}

static void lose_flag(Instruction *out, unsigned flag) {
    test(out, flag, SLOT_UNKNOWN, 1);
}

static void set_sign_and_zero(Instruction *out, unsigned slot) {
    test(out, Z80_FLAG_S, slot, 0x80);
    test(out, Z80_FLAG_Z, slot, 0xFF);
}

static void set_sign_zero_and_parity(Instruction *out, unsigned slot) {
    set_sign_and_zero(out, slot);
    lose_flag(out, Z80_FLAG_PV);
}

// The Z80's carry is set by a borrow, and that of ALU_SUBTRACT is cleared by one.
static void convert_borrow(Instruction *out, AluOp op) {
    if (op == ALU_SUBTRACT)
        add(out, ACT_INVERT_FLAG, Z80_FLAG_C, Z80_FLAG_C);
}

static bool is_pair(unsigned operand) {
    return operand >= ARG_BC && operand <= ARG_SP;
}

static bool is_memory(unsigned operand) {
    return operand >= ARG_AT_BC && operand <= ARG_AT_WORD && operand != ARG_PORT_BC;
}

static Pair pair_of(unsigned operand) {
    if (operand == ARG_SP || operand == ARG_WORD)
        return operand == ARG_SP ? (Pair){SLOT_UNKNOWN, SLOT_UNKNOWN} : (Pair){HIGH, LOW};
    unsigned high = Z80_REG_B + 2 * (operand - ARG_BC);
    return (Pair){(uint8_t)high, operand == ARG_AF ? VALUE : (uint8_t)(high + 1)};
}

static void address(Instruction *out, Pair pair, unsigned index) {
    Action *action = add(out, ACT_ADDRESS, 0, pair.low);
    action->right = pair.high;
    action->third = (uint8_t)index;
}

static void add_addressing(Instruction *out, unsigned operand) {
    if (!z80_is_indexed(operand)) {
        address(out, pair_of(operand == ARG_AT_WORD ? ARG_WORD : ARG_BC + operand - ARG_AT_BC),
                SLOT_ZERO);
        return;
    }
    // A displacement below zero is an index from the page before.
    Pair base = pair_of(operand == ARG_AT_IX ? ARG_IX : ARG_IY);
    test(out, CARRY, LOW, 0x80)->inverts = true;
    compute(out, SPARE, base.high, ALU_SUBTRACT, SLOT_ZERO, CARRY, SLOT_UNKNOWN);
    address(out, (Pair){SPARE, base.low}, LOW);
}

static unsigned slot_of(unsigned operand) {
    return operand == ARG_F || operand >= ARG_I ? SLOT_UNKNOWN : Z80_REG_B + operand - ARG_B;
}

// The slot that holds the operand's value.
static unsigned fetch(Instruction *out, unsigned operand) {
    if (operand == ARG_BYTE) {
        out->has_immediate = true;
        return LOW + instruction_last_operand(out);
    }
    if (!is_memory(operand))
        return slot_of(operand);
    add_addressing(out, operand);
    add(out, ACT_LOAD, VALUE, 0);
    return VALUE;
}

static Action *store(Instruction *out, unsigned slot) {
    out->writes_memory = true;
    return add(out, ACT_STORE, 0, slot);
}

static void put_back(Instruction *out, unsigned slot) {
    if (slot == VALUE)
        store(out, slot);
}

static void push(Instruction *out, Pair pair) {
    add(out, ACT_PUSH, 0, pair.high);
    add(out, ACT_PUSH, 0, pair.low);
}

static void pull(Instruction *out, Pair pair) {
    add(out, ACT_PULL, pair.low, 0);
    add(out, ACT_PULL, pair.high, 0);
}

static void move_pair(Instruction *out, Pair to, Pair from) {
    move(out, to.low, from.low);
    move(out, to.high, from.high);
}

static void load_pair(Instruction *out, unsigned to, unsigned from) {
    out->has_immediate = from == ARG_WORD;
    if (to == ARG_SP) {
        add(out, ACT_WRITE_STACK, 0, SLOT_UNKNOWN);
    } else if (to == ARG_AT_WORD) {
        add_addressing(out, to);
        store(out, pair_of(from).low);
        store(out, pair_of(from).high)->constant = 1;
    } else if (from == ARG_AT_WORD) {
        add_addressing(out, from);
        add(out, ACT_LOAD, pair_of(to).low, 0);
        add(out, ACT_LOAD, pair_of(to).high, 0)->constant = 1;
    } else {
        move_pair(out, pair_of(to), pair_of(from));
    }
}

static void load(Instruction *out, unsigned to, unsigned from) {
    if (is_pair(to) || is_pair(from)) {
        load_pair(out, to, from);
    } else if (is_memory(to)) {
        add_addressing(out, to);
        store(out, fetch(out, from));
    } else {
        move(out, slot_of(to), fetch(out, from));
        if (from == ARG_I || from == ARG_R)
            set_sign_zero_and_parity(out, Z80_REG_A);
    }
}

static void exchange(Instruction *out, unsigned first, unsigned second) {
    if (first == ARG_AF) {
        add(out, ACT_SWAP, Z80_REG_A, Z80_OTHER_A);
        add(out, ACT_PACK_FLAGS, VALUE, 0);
        add(out, ACT_UNPACK_FLAGS, 0, Z80_OTHER_F);
        move(out, Z80_OTHER_F, VALUE);
    } else if (first == ARG_DE) {
        add(out, ACT_SWAP, Z80_REG_D, Z80_REG_H);
        add(out, ACT_SWAP, Z80_REG_E, Z80_REG_L);
    } else {
        pull(out, (Pair){SPARE, VALUE});
        push(out, pair_of(second));
        move_pair(out, pair_of(second), (Pair){SPARE, VALUE});
    }
}

static void step_pair(Instruction *out, unsigned operand, AluOp op) {
    Pair pair = pair_of(operand);
    if (operand == ARG_SP) {
        add(out, op == ALU_ADD ? ACT_PULL : ACT_PUSH, SLOT_UNKNOWN, SLOT_UNKNOWN);
        return;
    }
    compute(out, pair.low, pair.low, op, SLOT_ONE, no_carry(op), CARRY);
    compute(out, pair.high, pair.high, op, SLOT_ZERO, CARRY, SLOT_UNKNOWN);
}

static void step(Instruction *out, unsigned operand, AluOp op) {
    out->steps = true;
    if (is_pair(operand)) {
        step_pair(out, operand, op);
        return;
    }
    unsigned slot = fetch(out, operand);
    combine(out, slot, slot, op, SLOT_ONE)->overflow_out = Z80_FLAG_PV;
    put_back(out, slot);
    set_sign_and_zero(out, slot);
}

static void sum_pairs(Instruction *out, const Z80Form *form, AluOp op, bool takes_carry) {
    Pair to = pair_of(form->operands[0]), from = pair_of(form->operands[1]);
    out->points_at_stack = form->operands[1] == ARG_SP;
    convert_borrow(out, op);
    compute(out, to.low, to.low, op, from.low, takes_carry ? Z80_FLAG_C : SLOT_ZERO, CARRY);
    Action *high = compute(out, to.high, to.high, op, from.high, CARRY, Z80_FLAG_C);
    convert_borrow(out, op);
    if (!takes_carry)
        return;
    high->overflow_out = Z80_FLAG_PV;
    test(out, Z80_FLAG_S, to.high, 0x80);
    combine(out, VALUE, to.high, ALU_OR, to.low);
    test(out, Z80_FLAG_Z, VALUE, 0xFF);
}

static void sum(Instruction *out, unsigned to, unsigned left, AluOp op, unsigned right,
                bool takes_carry) {
    // A less itself does not depend on A.
    if (op == ALU_SUBTRACT && left == right)
        left = right = SLOT_ZERO;
    if (takes_carry)
        convert_borrow(out, op);
    compute(out, to, left, op, right, takes_carry ? Z80_FLAG_C : no_carry(op), Z80_FLAG_C)
        ->overflow_out = Z80_FLAG_PV;
    convert_borrow(out, op);
    set_sign_and_zero(out, to);
}

static void add_arithmetic(Instruction *out, const Z80Form *form) {
    AluOp op = form->operation <= Z80_ADC ? ALU_ADD : ALU_SUBTRACT;
    bool takes_carry = form->operation == Z80_ADC || form->operation == Z80_SBC;
    out->compares = form->operation == Z80_CP;
    if (is_pair(form->operands[0]))
        sum_pairs(out, form, op, takes_carry);
    else
        sum(out, out->compares ? SPARE : Z80_REG_A, Z80_REG_A, op, fetch(out, form->operands[1]),
            takes_carry);
}

static void add_logic(Instruction *out, AluOp op, unsigned operand) {
    if (operand != ARG_A)
        combine(out, Z80_REG_A, Z80_REG_A, op, fetch(out, operand));
    else if (op == ALU_EOR)
        move(out, Z80_REG_A, SLOT_ZERO);
    move(out, Z80_FLAG_C, SLOT_ZERO);
    set_sign_zero_and_parity(out, Z80_REG_A);
}

// `operation` is from Z80_RLC to Z80_SRL, which go left and right by turns.
static void shift(Instruction *out, unsigned operation, unsigned slot) {
    unsigned incoming = operation == Z80_RL || operation == Z80_RR     ? Z80_FLAG_C
                        : operation == Z80_SLA || operation == Z80_SRL ? SLOT_ZERO
                        : operation == Z80_SLL                         ? SLOT_ONE
                                                                       : CARRY;
    if (incoming == CARRY)
        test(out, CARRY, slot, operation == Z80_RRC ? 1 : 0x80);
    compute(out, slot, slot, (operation - Z80_RLC) % 2 ? ALU_ROTATE_RIGHT : ALU_ROTATE_LEFT,
            SLOT_ZERO, incoming, Z80_FLAG_C);
}

// All that come after the prefix CB.
static void add_bit_operation(Instruction *out, const Z80Form *form) {
    bool is_shift = form->operation <= Z80_SRL;
    unsigned slot = fetch(out, form->operands[!is_shift]), copy = form->operands[1 + !is_shift],
             mask = 1U << form->fixed;
    if (form->operation == Z80_BIT) {
        test(out, Z80_FLAG_Z, slot, mask);
        test(out, Z80_FLAG_PV, slot, mask)->inverts = true;
        test(out, Z80_FLAG_S, mask == 0x80 ? slot : SLOT_ZERO, 0x80);
        out->compares = true;
        return;
    }
    if (is_shift) {
        shift(out, form->operation, slot);
        set_sign_zero_and_parity(out, slot);
    } else {
        combine(out, slot, slot, form->operation == Z80_SET ? ALU_OR : ALU_CLEAR_BITS,
                SLOT_CONSTANT)
            ->constant = (uint8_t)mask;
    }
    put_back(out, slot);
    if (copy != ARG_NONE)
        move(out, slot_of(copy), slot);
}

static void output(Instruction *out, unsigned port_high, unsigned value) {
    add(out, ACT_OUTPUT, 0, value)->right = (uint8_t)port_high;
}

static void branch(Instruction *out, unsigned condition, bool taken_if) {
    out->control = CONTROL_BRANCH;
    out->condition = (uint8_t)condition;
    out->taken_if = taken_if;
}

static void go(Instruction *out, Control control, unsigned operand) {
    bool has_condition = z80_is_condition(operand);
    branch(out, has_condition ? Z80_FLAG_Z + (operand - ARG_IF_NZ) / 2 : SLOT_ONE,
           !has_condition || (operand - ARG_IF_NZ) % 2);
    out->control = (uint8_t)control;
    out->is_conditional = has_condition && control != CONTROL_BRANCH;
}

static void count_down_bc(Instruction *out) {
    step_pair(out, ARG_BC, ALU_SUBTRACT);
    combine(out, VALUE, Z80_REG_B, ALU_OR, Z80_REG_C);
    test(out, Z80_FLAG_PV, VALUE, 0xFF);
}

static void count_down_b(Instruction *out) {
    combine(out, Z80_REG_B, Z80_REG_B, ALU_SUBTRACT, SLOT_ONE);
    set_sign_zero_and_parity(out, Z80_REG_B);
    lose_flag(out, Z80_FLAG_C);
}

static void add_search(Instruction *out, bool repeats) {
    combine(out, SPARE, Z80_REG_A, ALU_SUBTRACT, fetch(out, ARG_AT_HL));
    set_sign_and_zero(out, SPARE);
    count_down_bc(out);
    if (!repeats)
        return;
    // It goes on if PV is set and Z is not. A sum turns each flag into a byte.
    compute(out, VALUE, SLOT_ZERO, ALU_ADD, SLOT_ZERO, Z80_FLAG_PV, SLOT_UNKNOWN);
    compute(out, SPARE, SLOT_ZERO, ALU_ADD, SLOT_ZERO, Z80_FLAG_Z, SLOT_UNKNOWN);
    combine(out, VALUE, VALUE, ALU_CLEAR_BITS, SPARE);
    test(out, SPARE, VALUE, 1);
}

// From LDI to OTDR. They come in fours: up, down, and those two repeated. A repeat is a branch back
// to the instruction itself.
static void add_block_operation(Instruction *out, unsigned operation) {
    unsigned variant = (operation - Z80_LDI) % 4, first = operation - variant;
    AluOp direction = variant % 2 ? ALU_SUBTRACT : ALU_ADD;
    if (first == Z80_LDI) {
        fetch(out, ARG_AT_HL);
        add_addressing(out, ARG_AT_DE);
        store(out, VALUE);
        step_pair(out, ARG_DE, direction);
        count_down_bc(out);
    } else if (first == Z80_CPI) {
        add_search(out, variant >= 2);
    } else if (first == Z80_INI) {
        add_addressing(out, ARG_AT_HL);
        store(out, SLOT_UNKNOWN);
        count_down_b(out);
    } else {
        count_down_b(out);
        output(out, Z80_REG_B, fetch(out, ARG_AT_HL));
    }
    step_pair(out, ARG_HL, direction);
    if (variant < 2)
        return;
    branch(out,
           first == Z80_LDI   ? Z80_FLAG_PV
           : first == Z80_CPI ? SPARE
                              : Z80_FLAG_Z,
           first <= Z80_CPI);
    out->implied_operand = (uint8_t)-out->size;
}

static void add_operation(Instruction *out, const Z80Form *form) {
    const Pair target = {REG_TARGET_HIGH, REG_TARGET_LOW};
    unsigned operation = form->operation, first = form->operands[0], second = form->operands[1];
    switch (operation) {
    case Z80_LD: load(out, first, second); break;
    case Z80_EX: exchange(out, first, second); break;
    case Z80_EXX:
        for (unsigned reg = Z80_REG_B; reg <= Z80_REG_L; reg++)
            add(out, ACT_SWAP, reg, Z80_OTHER_B + reg - Z80_REG_B);
        break;
    case Z80_PUSH:
        if (first == ARG_AF)
            add(out, ACT_PACK_FLAGS, VALUE, 0);
        push(out, pair_of(first));
        break;
    case Z80_POP:
        pull(out, pair_of(first));
        if (first == ARG_AF)
            add(out, ACT_UNPACK_FLAGS, 0, VALUE);
        break;
    case Z80_IN:
        move(out, VALUE, SLOT_UNKNOWN);
        move(out, slot_of(first), VALUE);
        if (second == ARG_PORT_BC)
            set_sign_zero_and_parity(out, first == ARG_F ? VALUE : slot_of(first));
        break;
    case Z80_OUT: output(out, first == ARG_PORT_BC ? Z80_REG_B : Z80_REG_A, slot_of(second)); break;

    case Z80_ADD:
    case Z80_ADC:
    case Z80_SUB:
    case Z80_SBC:
    case Z80_CP: add_arithmetic(out, form); break;
    case Z80_AND: add_logic(out, ALU_AND, second); break;
    case Z80_OR: add_logic(out, ALU_OR, second); break;
    case Z80_XOR: add_logic(out, ALU_EOR, second); break;
    case Z80_INC: step(out, first, ALU_ADD); break;
    case Z80_DEC: step(out, first, ALU_SUBTRACT); break;
    case Z80_NEG: sum(out, Z80_REG_A, SLOT_ZERO, ALU_SUBTRACT, Z80_REG_A, false); break;
    case Z80_CPL:
        combine(out, Z80_REG_A, Z80_REG_A, ALU_EOR, SLOT_CONSTANT)->constant = 0xFF;
        break;
    case Z80_SCF: move(out, Z80_FLAG_C, SLOT_ONE); break;
    case Z80_CCF: add(out, ACT_INVERT_FLAG, Z80_FLAG_C, Z80_FLAG_C); break;
    case Z80_RLCA:
    case Z80_RRCA:
    case Z80_RLA:
    case Z80_RRA: shift(out, Z80_RLC + operation - Z80_RLCA, Z80_REG_A); break;
    case Z80_DAA:
    case Z80_RLD:
    case Z80_RRD:
        if (operation == Z80_DAA) {
            lose_flag(out, Z80_FLAG_C);
        } else {
            add_addressing(out, ARG_AT_HL);
            store(out, SLOT_UNKNOWN);
        }
        move(out, Z80_REG_A, SLOT_UNKNOWN);
        set_sign_zero_and_parity(out, Z80_REG_A);
        break;

    case Z80_JR: go(out, CONTROL_BRANCH, first); break;
    case Z80_DJNZ:
        combine(out, Z80_REG_B, Z80_REG_B, ALU_SUBTRACT, SLOT_ONE);
        test(out, SPARE, Z80_REG_B, 0xFF);
        branch(out, SPARE, true);
        out->steps = true;
        break;
    case Z80_JP:
        if (is_pair(first))
            move_pair(out, target, pair_of(first));
        go(out, is_pair(first) ? CONTROL_INDIRECT_JUMP : CONTROL_JUMP, first);
        break;
    case Z80_CALL:
    case Z80_RST:
        go(out, CONTROL_CALL, first);
        out->implied_operand = form->fixed;
        break;
    case Z80_RET:
    case Z80_RETI:
    case Z80_RETN:
        pull(out, target);
        go(out, operation == Z80_RET ? CONTROL_RETURN : CONTROL_INTERRUPT_RETURN, first);
        break;

    case Z80_DI: move(out, REG_INTERRUPTS, SLOT_ONE); break;
    case Z80_EI:
    case Z80_HALT: // if it ever ends, interrupts are on
        move(out, REG_INTERRUPTS, SLOT_ZERO);
        out->waits = operation == Z80_HALT;
        break;
    case Z80_NOP:
    case Z80_IM: break;
    default:
        if (operation >= Z80_LDI)
            add_block_operation(out, operation);
        else
            add_bit_operation(out, form);
    }
}

void z80_describe(const Z80Form *form, Instruction *out) {
    if (!form->size) {
        uint8_t bytes[Z80_LONGEST] = {0};
        Z80Page page = PAGE_MAIN;
        z80_write_opcode(form, bytes);
        out->next_opcode_at = (uint8_t)z80_find_opcode(bytes, &page);
        out->next_page = (uint8_t)page;
        return;
    }
    out->size = form->size;
    out->prefix_size = form->page != PAGE_MAIN && form->size > 1;
    add_operation(out, form);
}

const RegisterInfo z80_registers[Z80_SLOT_END] = {
    [Z80_REG_A] = {"A", false, 0},       [Z80_REG_B] = {"B", false, 0},
    [Z80_REG_C] = {"C", false, 0},       [Z80_REG_D] = {"D", false, 0},
    [Z80_REG_E] = {"E", false, 0},       [Z80_REG_H] = {"H", false, 0},
    [Z80_REG_L] = {"L", false, 0},       [Z80_REG_IXH] = {"IXH", false, 0},
    [Z80_REG_IXL] = {"IXL", false, 0},   [Z80_REG_IYH] = {"IYH", false, 0},
    [Z80_REG_IYL] = {"IYL", false, 0},   [Z80_FLAG_DECIMAL] = {NULL, true, 0},
    [Z80_FLAG_C] = {"CY", true, 0x01},   [Z80_FLAG_Z] = {"Z", true, 0x40},
    [Z80_FLAG_PV] = {"P/V", true, 0x04}, [Z80_FLAG_S] = {"S", true, 0x80},
};

const RegisterPair z80_pairs[] = {
    {"BC", Z80_REG_B, Z80_REG_C},     {"DE", Z80_REG_D, Z80_REG_E},
    {"HL", Z80_REG_H, Z80_REG_L},     {"IX", Z80_REG_IXH, Z80_REG_IXL},
    {"IY", Z80_REG_IYH, Z80_REG_IYL}, {0},
};
