// Turns a row of the instruction table into the actions and bus cycles that cpu/isa.h defines.
// The addressing mode gives the first actions, and the mnemonic gives the rest.
#include "cpu/m6502/effects.h"

#include <assert.h>

#include "cpu/m6502/opcodes.h"

enum { VALUE = SLOT_TEMPORARY, SPARE_LOW, SPARE_HIGH, LOW = SLOT_OPERAND, HIGH };

static Action *add(Instruction *out, Action action) {
    assert(out->action_count < MOST_ACTIONS);
    out->actions[out->action_count] = action;
    return &out->actions[out->action_count++];
}

static void move(Instruction *out, uint8_t to, uint8_t from) {
    add(out, (Action){.kind = ACT_MOVE, .to = to, .left = from});
}

static Action *compute(Instruction *out, uint8_t to, uint8_t left, AluOp op, uint8_t right,
                       uint8_t carry_in, uint8_t carry_out) {
    return add(out, (Action){.kind = ACT_COMPUTE,
                             .to = to,
                             .left = left,
                             .right = right,
                             .third = carry_in,
                             .op = (uint8_t)op,
                             .carry_out = carry_out,
                             .overflow_out = SLOT_UNKNOWN});
}

static Action *combine(Instruction *out, uint8_t to, uint8_t left, AluOp op, uint8_t right) {
    return compute(out, to, left, op, right, op == ALU_SUBTRACT ? SLOT_ONE : SLOT_ZERO,
                   SLOT_UNKNOWN);
}

static void test(Instruction *out, uint8_t flag, uint8_t slot, unsigned mask) {
    add(out, (Action){.kind = ACT_TEST,
                      .to = flag,
                      .left = slot,
                      .constant = (uint8_t)mask,
                      .inverts = flag == FLAG_Z});
}

static void set_sign_and_zero(Instruction *out, uint8_t slot) {
    test(out, FLAG_N, slot, 0x80);
    test(out, FLAG_Z, slot, 0xFF);
}

static void transfer(Instruction *out, uint8_t to, uint8_t from) {
    move(out, to, from);
    set_sign_and_zero(out, to);
}

static void address(Instruction *out, uint8_t low, uint8_t high, uint8_t index, bool wraps) {
    add(out,
        (Action){.kind = ACT_ADDRESS, .left = low, .right = high, .third = index, .wraps = wraps});
}

static void load_pair(Instruction *out, uint8_t low, uint8_t high) {
    add(out, (Action){.kind = ACT_LOAD, .to = low});
    add(out, (Action){.kind = ACT_LOAD, .to = high, .constant = 1});
}

static void add_addressing(Instruction *out, Mode mode, Cpu part) {
    switch (mode) {
    case MODE_ZP:
    case MODE_ZP_RELATIVE: address(out, LOW, SLOT_ZERO, SLOT_ZERO, true); break;
    case MODE_ZP_X: address(out, LOW, SLOT_ZERO, REG_X, true); break;
    case MODE_ZP_Y: address(out, LOW, SLOT_ZERO, REG_Y, true); break;
    case MODE_ABS: address(out, LOW, HIGH, SLOT_ZERO, false); break;
    case MODE_IND_ABS: address(out, LOW, HIGH, SLOT_ZERO, part == CPU_6502); break;
    case MODE_ABS_X:
    case MODE_IND_ABS_X: address(out, LOW, HIGH, REG_X, false); break;
    case MODE_ABS_Y: address(out, LOW, HIGH, REG_Y, false); break;
    case MODE_IND_ZP:
    case MODE_IND_X:
    case MODE_IND_Y:
        address(out, LOW, SLOT_ZERO, mode == MODE_IND_X ? REG_X : SLOT_ZERO, true);
        load_pair(out, SPARE_LOW, SPARE_HIGH);
        address(out, SPARE_LOW, SPARE_HIGH, mode == MODE_IND_Y ? REG_Y : SLOT_ZERO, false);
        break;
    default: break;
    }
}

// The slot that holds the operand's value.
static uint8_t fetch(Instruction *out, Mode mode) {
    if (mode == MODE_IMMEDIATE || mode == MODE_ACCUMULATOR)
        return mode == MODE_IMMEDIATE ? LOW : REG_A;
    add(out, (Action){.kind = ACT_LOAD, .to = VALUE});
    return VALUE;
}

static void store(Instruction *out, uint8_t slot) {
    add(out, (Action){.kind = ACT_STORE, .left = slot});
    out->writes_memory = true;
}

static void push(Instruction *out, uint8_t slot) {
    add(out, (Action){.kind = ACT_PUSH, .left = slot});
}

static void pull(Instruction *out, uint8_t slot) {
    add(out, (Action){.kind = ACT_PULL, .to = slot});
}

static void pull_flags(Instruction *out) {
    pull(out, VALUE);
    add(out, (Action){.kind = ACT_UNPACK_FLAGS, .left = VALUE});
}

static void compare(Instruction *out, uint8_t reg, uint8_t operand) {
    compute(out, SPARE_LOW, reg, ALU_SUBTRACT, operand, SLOT_ONE, FLAG_C);
    set_sign_and_zero(out, SPARE_LOW);
    out->compares = !out->writes_memory;
}

// The operations that combine a byte with A.
static void accumulate(Instruction *out, Mnemonic mnemonic, uint8_t operand) {
    if (mnemonic == OP_CMP) {
        compare(out, REG_A, operand);
        return;
    }
    if (mnemonic == OP_ADC || mnemonic == OP_SBC) {
        Action *sum = compute(out, REG_A, REG_A, mnemonic == OP_ADC ? ALU_ADD : ALU_SUBTRACT,
                              operand, FLAG_C, FLAG_C);
        sum->overflow_out = FLAG_V;
        sum->may_be_decimal = true;
    } else {
        combine(out, REG_A, REG_A,
                mnemonic == OP_AND   ? ALU_AND
                : mnemonic == OP_ORA ? ALU_OR
                                     : ALU_EOR,
                operand);
    }
    set_sign_and_zero(out, REG_A);
}

// The operations that change a byte where it is.
static void modify(Instruction *out, Mnemonic mnemonic, uint8_t slot) {
    out->steps = mnemonic == OP_INC || mnemonic == OP_DEC;
    if (out->steps)
        combine(out, slot, slot, mnemonic == OP_INC ? ALU_ADD : ALU_SUBTRACT, SLOT_ONE);
    else
        compute(out, slot, slot,
                mnemonic == OP_ASL || mnemonic == OP_ROL ? ALU_ROTATE_LEFT : ALU_ROTATE_RIGHT,
                SLOT_ZERO, mnemonic == OP_ROL || mnemonic == OP_ROR ? FLAG_C : SLOT_ZERO, FLAG_C);
    if (slot == VALUE)
        store(out, slot);
}

static void modify_and_test(Instruction *out, Mnemonic mnemonic, uint8_t slot) {
    modify(out, mnemonic, slot);
    set_sign_and_zero(out, slot);
}

static void modify_and_accumulate(Instruction *out, Mode mode, Mnemonic first, Mnemonic second) {
    modify(out, first, fetch(out, mode));
    accumulate(out, second, VALUE);
}

static void test_against_a(Instruction *out, uint8_t operand) {
    combine(out, SPARE_LOW, REG_A, ALU_AND, operand);
    test(out, FLAG_Z, SPARE_LOW, 0xFF);
}

static void branch(Instruction *out, uint8_t condition, bool taken_if) {
    out->control = CONTROL_BRANCH;
    out->condition = condition;
    out->taken_if = taken_if;
}

static void add_return(Instruction *out, Control control) {
    pull(out, REG_TARGET_LOW);
    pull(out, REG_TARGET_HIGH);
    out->control = (uint8_t)control;
    out->target_bias = control == CONTROL_RETURN;
}

// RMB, SMB, BBR and BBS, which come in eights.
static void add_bit_operation(Instruction *out, Mnemonic mnemonic) {
    unsigned number = (unsigned)(mnemonic - OP_RMB0), mask = 1U << number % 8;
    fetch(out, MODE_ZP);
    if (mnemonic >= OP_BBR0) {
        test(out, SPARE_LOW, VALUE, mask);
        branch(out, SPARE_LOW, mnemonic >= OP_BBS0);
        return;
    }
    combine(out, VALUE, VALUE, mnemonic >= OP_SMB0 ? ALU_OR : ALU_CLEAR_BITS, SLOT_CONSTANT)
        ->constant = (uint8_t)mask;
    store(out, VALUE);
}

static void add_operation(Instruction *out, Mnemonic mnemonic, Mode mode) {
    switch (mnemonic) {
    case OP_LDA: transfer(out, REG_A, fetch(out, mode)); break;
    case OP_LDX: transfer(out, REG_X, fetch(out, mode)); break;
    case OP_LDY: transfer(out, REG_Y, fetch(out, mode)); break;
    case OP_STA: store(out, REG_A); break;
    case OP_STX: store(out, REG_X); break;
    case OP_STY: store(out, REG_Y); break;
    case OP_STZ: store(out, SLOT_ZERO); break;
    case OP_TAX: transfer(out, REG_X, REG_A); break;
    case OP_TAY: transfer(out, REG_Y, REG_A); break;
    case OP_TXA: transfer(out, REG_A, REG_X); break;
    case OP_TYA: transfer(out, REG_A, REG_Y); break;
    case OP_TXS: add(out, (Action){.kind = ACT_WRITE_STACK, .left = REG_X}); break;
    case OP_TSX:
        add(out, (Action){.kind = ACT_READ_STACK, .to = REG_X});
        set_sign_and_zero(out, REG_X);
        break;

    case OP_ADC:
    case OP_SBC:
    case OP_AND:
    case OP_ORA:
    case OP_EOR:
    case OP_CMP: accumulate(out, mnemonic, fetch(out, mode)); break;
    case OP_CPX: compare(out, REG_X, fetch(out, mode)); break;
    case OP_CPY: compare(out, REG_Y, fetch(out, mode)); break;
    case OP_ASL:
    case OP_LSR:
    case OP_ROL:
    case OP_ROR:
    case OP_INC:
    case OP_DEC: modify_and_test(out, mnemonic, fetch(out, mode)); break;
    case OP_INX: modify_and_test(out, OP_INC, REG_X); break;
    case OP_INY: modify_and_test(out, OP_INC, REG_Y); break;
    case OP_DEX: modify_and_test(out, OP_DEC, REG_X); break;
    case OP_DEY: modify_and_test(out, OP_DEC, REG_Y); break;
    case OP_BIT:
        test_against_a(out, fetch(out, mode));
        if (mode != MODE_IMMEDIATE) {
            test(out, FLAG_N, VALUE, 0x80);
            test(out, FLAG_V, VALUE, 0x40);
        }
        break;
    case OP_TRB:
    case OP_TSB:
        test_against_a(out, fetch(out, mode));
        combine(out, VALUE, VALUE, mnemonic == OP_TSB ? ALU_OR : ALU_CLEAR_BITS, REG_A);
        store(out, VALUE);
        break;

    case OP_CLC: move(out, FLAG_C, SLOT_ZERO); break;
    case OP_SEC: move(out, FLAG_C, SLOT_ONE); break;
    case OP_CLD: move(out, FLAG_D, SLOT_ZERO); break;
    case OP_SED: move(out, FLAG_D, SLOT_ONE); break;
    case OP_CLV: move(out, FLAG_V, SLOT_ZERO); break;
    case OP_CLI: move(out, REG_INTERRUPTS, SLOT_ZERO); break;
    case OP_SEI: move(out, REG_INTERRUPTS, SLOT_ONE); break;

    case OP_PHA: push(out, REG_A); break;
    case OP_PHX: push(out, REG_X); break;
    case OP_PHY: push(out, REG_Y); break;
    case OP_PHP:
        add(out, (Action){.kind = ACT_PACK_FLAGS, .to = VALUE});
        push(out, VALUE);
        break;
    case OP_PLA:
    case OP_PLX:
    case OP_PLY:
        pull(out, VALUE);
        transfer(out, mnemonic == OP_PLA ? REG_A : mnemonic == OP_PLX ? REG_X : REG_Y, VALUE);
        break;
    case OP_PLP: pull_flags(out); break;

    case OP_BCC: branch(out, FLAG_C, false); break;
    case OP_BCS: branch(out, FLAG_C, true); break;
    case OP_BNE: branch(out, FLAG_Z, false); break;
    case OP_BEQ: branch(out, FLAG_Z, true); break;
    case OP_BPL: branch(out, FLAG_N, false); break;
    case OP_BMI: branch(out, FLAG_N, true); break;
    case OP_BVC: branch(out, FLAG_V, false); break;
    case OP_BVS: branch(out, FLAG_V, true); break;
    case OP_BRA: branch(out, SLOT_ONE, true); break;
    case OP_JSR: out->control = CONTROL_CALL; break;
    case OP_JMP:
        out->control = mode == MODE_ABS ? CONTROL_JUMP : CONTROL_INDIRECT_JUMP;
        if (mode != MODE_ABS)
            load_pair(out, REG_TARGET_LOW, REG_TARGET_HIGH);
        break;
    case OP_RTS: add_return(out, CONTROL_RETURN); break;
    case OP_RTI:
        pull_flags(out);
        add_return(out, CONTROL_INTERRUPT_RETURN);
        break;
    case OP_BRK: out->control = CONTROL_STOP; break;
    case OP_NOP: break;

    case OP_SLO: modify_and_accumulate(out, mode, OP_ASL, OP_ORA); break;
    case OP_RLA: modify_and_accumulate(out, mode, OP_ROL, OP_AND); break;
    case OP_SRE: modify_and_accumulate(out, mode, OP_LSR, OP_EOR); break;
    case OP_RRA: modify_and_accumulate(out, mode, OP_ROR, OP_ADC); break;
    case OP_DCP: modify_and_accumulate(out, mode, OP_DEC, OP_CMP); break;
    case OP_ISC: modify_and_accumulate(out, mode, OP_INC, OP_SBC); break;
    case OP_LAX:
        transfer(out, REG_A, fetch(out, mode));
        move(out, REG_X, REG_A);
        break;
    case OP_SAX:
        combine(out, VALUE, REG_A, ALU_AND, REG_X);
        store(out, VALUE);
        break;
    case OP_SBX:
        combine(out, VALUE, REG_A, ALU_AND, REG_X);
        compute(out, REG_X, VALUE, ALU_SUBTRACT, LOW, SLOT_ONE, FLAG_C);
        set_sign_and_zero(out, REG_X);
        break;
    case OP_ANC:
        accumulate(out, OP_AND, LOW);
        test(out, FLAG_C, REG_A, 0x80);
        break;
    case OP_ALR:
        accumulate(out, OP_AND, LOW);
        modify_and_test(out, OP_LSR, REG_A);
        break;
    case OP_ARR: // what it gives in decimal mode follows no simple rule
        transfer(out, REG_A, SLOT_UNKNOWN);
        test(out, FLAG_Z, SLOT_UNKNOWN, 0xFF);
        test(out, FLAG_N, SLOT_UNKNOWN, 0x80);
        test(out, FLAG_C, SLOT_UNKNOWN, 1);
        test(out, FLAG_V, SLOT_UNKNOWN, 1);
        break;
    default: add_bit_operation(out, mnemonic); break;
    }
}

static void add_cycle(Instruction *out, BusAddress where, unsigned only_if, unsigned unless,
                      bool is_write) {
    assert(out->cycle_count < MOST_BUS_CYCLES);
    out->cycles[out->cycle_count++] =
        (BusCycle){(uint8_t)where, (uint8_t)only_if, (uint8_t)unless, is_write};
    for (unsigned variant = 0; variant < VARIANT_COUNT; variant++)
        if ((variant & only_if) == only_if && !(variant & unless))
            out->plain_cycles[variant]++;
}

static void add_letter(Instruction *out, char letter) {
    switch (letter) {
    case 'Z':
    case 'S': add_cycle(out, BUS_LOW_MEMORY, 0, 0, false); break;
    case 'V': add_cycle(out, BUS_VECTOR, 0, 0, false); break;
    case 'F':
    case 'W': add_cycle(out, BUS_FINAL, 0, 0, letter == 'W'); break;
    case 'N': add_cycle(out, BUS_AFTER_FINAL, 0, 0, false); break;
    case 'R': add_cycle(out, BUS_TARGET, 0, 0, false); break;
    case 'U': add_cycle(out, BUS_UNCARRIED, 0, 0, false); break;
    case 'u': add_cycle(out, BUS_UNCARRIED, IF_CROSSED, 0, false); break;
    case 'I':
        add_cycle(out, BUS_FINAL, 0, IF_CROSSED, false);
        add_cycle(out, BUS_PROGRAM, IF_CROSSED, 0, false);
        break;
    case 'p': add_cycle(out, BUS_PROGRAM, IF_CROSSED, 0, false); break;
    case 't': add_cycle(out, BUS_PROGRAM, IF_TAKEN, 0, false); break;
    default: add_cycle(out, BUS_PROGRAM, 0, 0, false); break;
    }
}

static void describe(unsigned part, unsigned byte, Instruction *out) {
    const Opcode *opcode = opcode_decode((Cpu)part, byte);
    if (!opcode)
        return;
    out->size = mode_info[opcode->mode].size;
    out->has_immediate = opcode->mode == MODE_IMMEDIATE;
    if (opcode->mode != MODE_ABS || (opcode->mnemonic != OP_JMP && opcode->mnemonic != OP_JSR))
        add_addressing(out, opcode->mode, (Cpu)part);
    add_operation(out, opcode->mnemonic, opcode->mode);
    for (unsigned i = 0; i < out->action_count; i++)
        out->actions[i].is_lost_in_decimal = part == CPU_6502;
    for (const char *letter = opcode_cycles(opcode, (Cpu)part); *letter; letter++)
        add_letter(out, *letter);
    if (part != CPU_6502 && (opcode->mnemonic == OP_ADC || opcode->mnemonic == OP_SBC))
        add_cycle(out, BUS_PROGRAM, IF_DECIMAL, 0, false);
}

// An opcode that is two instructions can still be counted if both only change registers, as &1A
// does (NOP and INC A). Those registers are then unknown. Any other has no settled meaning.
static void reconcile(unsigned part, unsigned other, unsigned byte, Instruction *out) {
    const Opcode *ours = opcode_decode((Cpu)part, byte), *theirs = opcode_decode((Cpu)other, byte);
    if (!ours || !theirs || ours->mnemonic != theirs->mnemonic || ours->mode != theirs->mode) {
        Instruction twin = {0};
        describe(other, byte, &twin);
        Usage first = instruction_usage(&m6502_isa, out),
              second = instruction_usage(&m6502_isa, &twin);
        if (out->size != twin.size || out->control != CONTROL_NEXT ||
            twin.control != CONTROL_NEXT || first.uses_memory || second.uses_memory) {
            *out = (Instruction){0};
            return;
        }
        out->action_count = 0;
        out->steps = out->compares = false;
        for (unsigned reg = FIRST_CPU_REGISTER; reg < REG_END; reg++) {
            if (!((first.writes | second.writes) >> reg & 1))
                continue;
            if (m6502_isa.registers[reg].is_flag)
                test(out, (uint8_t)reg, SLOT_UNKNOWN, 1);
            else
                move(out, (uint8_t)reg, SLOT_UNKNOWN);
        }
    } else if (ours->mode == MODE_IND_ABS) {
        out->actions[out->action_count - 1].is_lost_at_page_end = true;
    }
    out->has_twin = true;
    out->opcode = (uint8_t)byte;
}

static const RegisterInfo registers[REG_END] = {
    [REG_A] = {"A", false, 0},    [REG_X] = {"X", false, 0},    [REG_Y] = {"Y", false, 0},
    [FLAG_C] = {"C", true, 0x01}, [FLAG_Z] = {"Z", true, 0x02}, [FLAG_D] = {"D", true, 0x08},
    [FLAG_V] = {"V", true, 0x40}, [FLAG_N] = {"N", true, 0x80},
};

const Isa m6502_isa = {
    .register_count = REG_END,
    .registers = registers,
    .carry_flag = FLAG_C,
    .decimal_flag = FLAG_D,
    .interrupts_off_bit = 0x04,
    .flags_always_set = 0x30,
    .longest_instruction = 3,
    .stack_page = 1,
    .pushed_return_bias = 1,
    .longest_cycles = 8,
    .describe = describe,
    .reconcile = reconcile,
};
