// Each instruction is decoded to its form, and then done by its operation, on operands that are
// read and written in one way for all. Its time is that of the form's cycles under the CPC's rule.
// Memory has no devices, so only a port cycle needs the clock to be right within an instruction.
#include "run/z80/z80.h"

#include <string.h>

#include "base/hash.h"
#include "run/z80/alu.h"

enum { MODE_1_HANDLER = 0x38, IDLE_BUS = 0xFF };

// The instruction in hand.
typedef struct Running {
    Z80 *cpu;
    Step *step; // or NULL
    const Z80Row *row;
    uint64_t start;
    uint8_t bytes[Z80_LONGEST];
    bool is_taken;
} Running;

static void note_touch(Running *run, TouchKind kind, uint16_t address, uint8_t value) {
    Board *board = run->cpu->board;
    if (run->step)
        run->step->touches[run->step->touch_count++] =
            (Touch){board_location(board, address), address, (uint8_t)kind, value,
                    *board_byte(board, address)};
}

static uint8_t read_byte(Running *run, TouchKind kind, unsigned address) {
    uint8_t value = *board_byte(run->cpu->board, (uint16_t)address);
    note_touch(run, kind, (uint16_t)address, value);
    return value;
}

static void write_byte(Running *run, TouchKind kind, unsigned address, unsigned value) {
    note_touch(run, kind, (uint16_t)address, (uint8_t)value);
    *board_byte(run->cpu->board, (uint16_t)address) = (uint8_t)value;
}

static unsigned read_word(Running *run, TouchKind kind, unsigned address) {
    unsigned low = read_byte(run, kind, address);
    return low | (unsigned)read_byte(run, kind, address + 1) << 8;
}

static void push(Running *run, TouchKind kind, unsigned value) {
    write_byte(run, kind, --run->cpu->sp, value >> 8);
    write_byte(run, kind, --run->cpu->sp, value);
}

static unsigned pop(Running *run) {
    run->cpu->sp += 2;
    return read_word(run, TOUCH_PULL, run->cpu->sp - 2U);
}

static Board *at_port_cycle(Running *run) {
    run->cpu->board->clock = run->start + run->row->port_nops;
    if (run->step)
        run->step->met_device = true;
    return run->cpu->board;
}

static uint8_t read_port(Running *run, unsigned port) {
    return cpc_chips_read(&run->cpu->chips, at_port_cycle(run), port);
}

static void write_port(Running *run, unsigned port, uint8_t value) {
    cpc_chips_write(&run->cpu->chips, at_port_cycle(run), port, value);
}

static unsigned word_operand(const Running *run) {
    const uint8_t *value = run->bytes + run->row->form.value_at;
    return value[0] | (unsigned)value[1] << 8;
}

static unsigned address_of(Running *run, unsigned operand) {
    Z80 *cpu = run->cpu;
    if (operand == ARG_AT_WORD)
        return word_operand(run);
    if (run->step)
        run->step->is_indirect = true;
    if (!z80_is_indexed(operand))
        return z80_pair(cpu, ARG_BC + operand - ARG_AT_BC);
    return cpu->latch = (uint16_t)((int)z80_pair(cpu, ARG_IX + operand - ARG_AT_IX) +
                                   (int8_t)run->bytes[run->row->form.displacement_at]);
}

static uint8_t get(Running *run, unsigned operand) {
    return operand <= ARG_R       ? run->cpu->bytes[operand]
           : operand == ARG_BYTE  ? run->bytes[run->row->form.value_at]
           : operand == ARG_FIXED ? run->row->form.fixed
                                  : read_byte(run, TOUCH_READ, address_of(run, operand));
}

// To write to ARG_NONE is harmless.
static void put(Running *run, unsigned operand, uint8_t value) {
    if (operand <= ARG_R)
        run->cpu->bytes[operand] = value;
    else
        write_byte(run, TOUCH_WRITE, address_of(run, operand), value);
}

static bool is_pair(unsigned operand) {
    return operand >= ARG_BC && operand <= ARG_SP;
}

static void keep_carry(Z80 *cpu, unsigned other_flags) {
    cpu->bytes[ARG_F] = (uint8_t)((cpu->bytes[ARG_F] & Z80_CARRY) | other_flags);
}

static void load_pair(Running *run, unsigned to, unsigned from) {
    Z80 *cpu = run->cpu;
    if (to == ARG_AT_WORD || from == ARG_AT_WORD)
        cpu->latch = (uint16_t)(word_operand(run) + 1);
    unsigned value = is_pair(from)      ? z80_pair(cpu, from)
                     : from == ARG_WORD ? word_operand(run)
                                        : read_word(run, TOUCH_READ, word_operand(run));
    if (is_pair(to)) {
        z80_set_pair(cpu, to, value);
    } else {
        write_byte(run, TOUCH_WRITE, word_operand(run), value);
        write_byte(run, TOUCH_WRITE, word_operand(run) + 1, value >> 8);
    }
}

static bool is_latched(unsigned operand) {
    return operand == ARG_AT_BC || operand == ARG_AT_DE || operand == ARG_AT_WORD;
}

static void load(Running *run, unsigned to, unsigned from) {
    Z80 *cpu = run->cpu;
    uint8_t value = get(run, from);
    put(run, to, value);
    if (is_latched(from))
        cpu->latch = (uint16_t)(address_of(run, from) + 1);
    else if (is_latched(to))
        cpu->latch = (uint16_t)(value << 8 | (uint8_t)(address_of(run, to) + 1));
    cpu->has_read_enable = from == ARG_I || from == ARG_R;
    if (cpu->has_read_enable)
        keep_carry(cpu, (z80_flags_of(value) & ~(unsigned)Z80_PARITY) |
                            (cpu->is_interruptible ? Z80_PARITY : 0));
}

static void swap_with_others(Z80 *cpu, unsigned first, unsigned last) {
    for (unsigned i = first; i <= last; i++) {
        uint8_t held = cpu->bytes[i];
        cpu->bytes[i] = cpu->others[i];
        cpu->others[i] = held;
    }
}

static void exchange(Running *run, unsigned first, unsigned second) {
    Z80 *cpu = run->cpu;
    if (first == ARG_AF) {
        swap_with_others(cpu, ARG_A, ARG_F);
        return;
    }
    unsigned held = z80_pair(cpu, second);
    if (first == ARG_AT_SP) {
        z80_set_pair(cpu, second, cpu->latch = (uint16_t)pop(run));
        push(run, TOUCH_PUSH, held);
    } else {
        z80_set_pair(cpu, second, z80_pair(cpu, first));
        z80_set_pair(cpu, first, held);
    }
}

static void arithmetic(Running *run, Z80Operation operation, unsigned to, unsigned from) {
    Z80 *cpu = run->cpu;
    if (to == ARG_A) {
        cpu->bytes[to] = z80_arithmetic(cpu, operation, cpu->bytes[to], get(run, from));
        return;
    }
    cpu->latch = (uint16_t)(z80_pair(cpu, to) + 1);
    z80_set_pair(cpu, to,
                 z80_wide_arithmetic(cpu, operation, z80_pair(cpu, to), z80_pair(cpu, from)));
}

// RLC to SET.
static void work_on_bits(Running *run, const Z80Form *form) {
    Z80 *cpu = run->cpu;
    const uint8_t *operands = form->operands + (form->operation >= Z80_BIT);
    uint8_t value = get(run, operands[0]), bit = (uint8_t)(1U << form->fixed);
    if (form->operation == Z80_BIT) {
        unsigned copied = operands[0] <= ARG_R ? value : cpu->latch >> 8U;
        keep_carry(cpu, (z80_flags_of(value & bit) & ~(unsigned)Z80_COPIED_BITS) |
                            (copied & Z80_COPIED_BITS) | Z80_HALF_CARRY);
        return;
    }
    value = form->operation == Z80_SET   ? value | bit
            : form->operation == Z80_RES ? value & (uint8_t)~bit
                                         : z80_shift(cpu, form->operation, value);
    put(run, operands[0], value);
    put(run, operands[1], value);
}

static void rotate_digits(Running *run, bool goes_left) {
    Z80 *cpu = run->cpu;
    unsigned memory = get(run, ARG_AT_HL), a = cpu->bytes[ARG_A];
    put(run, ARG_AT_HL, (uint8_t)(goes_left ? memory << 4 | (a & 15) : a << 4 | memory >> 4));
    cpu->bytes[ARG_A] = (uint8_t)((a & 0xF0) | (goes_left ? memory >> 4 : memory & 15));
    keep_carry(cpu, z80_flags_of(cpu->bytes[ARG_A]));
    cpu->latch = (uint16_t)(z80_pair(cpu, ARG_HL) + 1);
}

static unsigned port_of(Running *run, unsigned operand) {
    return operand == ARG_PORT_BC ? z80_pair(run->cpu, ARG_BC)
                                  : (unsigned)run->cpu->bytes[ARG_A] << 8 | get(run, ARG_BYTE);
}

static void input(Running *run, unsigned to, unsigned from) {
    unsigned port = port_of(run, from);
    uint8_t value = read_port(run, port);
    if (to != ARG_F)
        put(run, to, value);
    // After IN B,(C) or IN C,(C) the latch follows the new BC, as it does in libz80ex.
    run->cpu->latch = (uint16_t)((from == ARG_PORT_BC ? port_of(run, from) : port) + 1);
    if (from == ARG_PORT_BC)
        keep_carry(run->cpu, z80_flags_of(value));
}

static void output(Running *run, unsigned to, unsigned from) {
    unsigned port = port_of(run, to);
    run->cpu->latch =
        (uint16_t)(to == ARG_PORT_BC ? port + 1 : (port & 0xFF00) | (uint8_t)(port + 1));
    write_port(run, port, get(run, from));
}

static void transfer(Running *run, Transfer kind, unsigned target) {
    run->cpu->pc = (uint16_t)target;
    run->is_taken = true;
    if (run->step)
        run->step->transfer = (uint8_t)kind;
}

static bool condition_holds(const Z80 *cpu, unsigned operand) {
    static const uint8_t flags[] = {Z80_ZERO, Z80_CARRY, Z80_PARITY, Z80_SIGN};
    unsigned rank = operand - ARG_IF_NZ;
    return !z80_is_condition(operand) || !(cpu->bytes[ARG_F] & flags[rank / 2]) == !(rank % 2);
}

// JP to RETN.
static void jump(Running *run, const Z80Form *form) {
    Z80 *cpu = run->cpu;
    Z80Operation operation = form->operation;
    if (is_pair(form->operands[0])) {
        transfer(run, TRANSFER_INDIRECT_JUMP, z80_pair(cpu, form->operands[0]));
        return;
    }
    if (operation == Z80_JP || operation == Z80_CALL)
        cpu->latch = (uint16_t)word_operand(run);
    if (operation == Z80_DJNZ ? !--cpu->bytes[ARG_B] : !condition_holds(cpu, form->operands[0]))
        return;
    Transfer kind = z80_is_condition(form->operands[0]) || operation != Z80_JP ? TRANSFER_BRANCH
                                                                               : TRANSFER_JUMP;
    if (operation == Z80_JR || operation == Z80_DJNZ) {
        cpu->latch = (uint16_t)(cpu->pc + (int8_t)get(run, ARG_BYTE));
    } else if (operation == Z80_CALL || operation == Z80_RST) {
        cpu->latch = operation == Z80_RST ? form->fixed : cpu->latch;
        push(run, TOUCH_PUSH_CONTROL, cpu->pc);
        kind = TRANSFER_CALL;
    } else if (operation >= Z80_RET) {
        cpu->latch = (uint16_t)pop(run);
        kind = operation == Z80_RET ? TRANSFER_RETURN : TRANSFER_INTERRUPT_RETURN;
    }
    transfer(run, kind, cpu->latch);
}

static unsigned advance(Z80 *cpu, unsigned pair, int step) {
    z80_set_pair(cpu, pair, z80_pair(cpu, pair) + (unsigned)step);
    return z80_pair(cpu, pair);
}

// One trip of LDI or CPI and their kin. Returns whether a repeating one goes on.
static bool copy_or_compare(Running *run, bool copies, int step) {
    Z80 *cpu = run->cpu;
    uint8_t value = get(run, ARG_AT_HL), a = cpu->bytes[ARG_A];
    unsigned flags = cpu->bytes[ARG_F], shown = (unsigned)a + value;
    if (copies) {
        put(run, ARG_AT_DE, value);
        advance(cpu, ARG_DE, step);
        flags &= Z80_SIGN | Z80_ZERO | Z80_CARRY;
    } else {
        shown = z80_arithmetic(cpu, Z80_SUB, a, value);
        flags = (flags & Z80_CARRY) |
                (cpu->bytes[ARG_F] & (Z80_SIGN | Z80_ZERO | Z80_HALF_CARRY | Z80_SUBTRACTED));
        shown -= flags & Z80_HALF_CARRY ? 1 : 0;
        cpu->latch = (uint16_t)(cpu->latch + step);
    }
    bool has_more = advance(cpu, ARG_BC, -1);
    // The copied bits come from bits 3 and 1.
    cpu->bytes[ARG_F] =
        (uint8_t)(flags | (has_more ? Z80_PARITY : 0) | (shown & 8) | (shown & 2) << 4);
    return has_more && (copies || !(flags & Z80_ZERO));
}

// The same for INI and OUTI. OUTI counts B down first, so the port is one lower than it looks.
static bool move_through_port(Running *run, bool is_input, int step) {
    Z80 *cpu = run->cpu;
    cpu->bytes[ARG_B] -= !is_input;
    unsigned port = z80_pair(cpu, ARG_BC);
    uint8_t value = is_input ? read_port(run, port) : get(run, ARG_AT_HL);
    if (is_input)
        put(run, ARG_AT_HL, value);
    else
        write_port(run, port, value);
    cpu->bytes[ARG_B] -= is_input;
    cpu->latch = (uint16_t)((int)port + step);
    uint8_t count = cpu->bytes[ARG_B];
    unsigned sum = (unsigned)value + (uint8_t)(cpu->bytes[is_input ? ARG_C : ARG_L] + step);
    cpu->bytes[ARG_F] = (uint8_t)((z80_flags_of(count) & ~(unsigned)Z80_PARITY) |
                                  (z80_flags_of((uint8_t)((sum & 7) ^ count)) & Z80_PARITY) |
                                  (sum > 0xFF ? Z80_HALF_CARRY | Z80_CARRY : 0) |
                                  (value & 0x80 ? Z80_SUBTRACTED : 0));
    return count;
}

// LDI to OTDR. Each family of four is up, down, and the same repeated.
static void run_block(Running *run, const Z80Form *form) {
    Z80 *cpu = run->cpu;
    int step = (form->operation - Z80_LDI) % 2 ? -1 : 1;
    bool uses_port = form->operation >= Z80_INI;
    bool goes_on = uses_port ? move_through_port(run, form->operation < Z80_OUTI, step)
                             : copy_or_compare(run, form->operation < Z80_CPI, step);
    advance(cpu, ARG_HL, step);
    if (!goes_on || !form->taken.count)
        return;
    transfer(run, TRANSFER_BRANCH, (unsigned)cpu->pc - form->size);
    cpu->latch = uses_port ? cpu->latch : (uint16_t)(cpu->pc + 1);
}

static void execute(Running *run, const Z80Form *form) {
    Z80 *cpu = run->cpu;
    Z80Operation operation = form->operation;
    unsigned first = form->operands[0], second = form->operands[1];
    switch (operation) {
    case Z80_LD: (is_pair(first) || is_pair(second) ? load_pair : load)(run, first, second); break;
    case Z80_PUSH: push(run, TOUCH_PUSH, z80_pair(cpu, first)); break;
    case Z80_POP: z80_set_pair(cpu, first, pop(run)); break;
    case Z80_EX: exchange(run, first, second); break;
    case Z80_EXX: swap_with_others(cpu, ARG_B, ARG_L); break;
    case Z80_IN: input(run, first, second); break;
    case Z80_OUT: output(run, first, second); break;
    case Z80_RLD:
    case Z80_RRD: rotate_digits(run, operation == Z80_RLD); break;
    case Z80_INC:
    case Z80_DEC:
        if (is_pair(first))
            advance(cpu, first, operation == Z80_INC ? 1 : -1);
        else
            put(run, first, z80_count(cpu, operation, get(run, first)));
        break;
    case Z80_NOP: cpu->defers_interrupt = form->size == 1 && form->page != PAGE_MAIN; break;
    case Z80_HALT: break;
    case Z80_DI:
    case Z80_EI: cpu->is_interruptible = cpu->defers_interrupt = operation == Z80_EI; break;
    case Z80_IM: cpu->interrupt_mode = form->fixed; break;
    default:
        if (operation <= Z80_CP)
            arithmetic(run, operation, first, second);
        else if (operation <= Z80_SET)
            work_on_bits(run, form);
        else if (operation <= Z80_NEG)
            z80_adjust(cpu, operation);
        else if (operation <= Z80_RETN)
            jump(run, form);
        else
            run_block(run, form);
        break;
    }
}

static void prepare_row(Z80Row *row, Z80Page page, unsigned opcode) {
    *row = (Z80Row){.form = z80_form(page, opcode)};
    row->times[0] = cpc_time(&row->form.cycles, 0);
    row->times[1] = cpc_time_taken(&row->form);
    for (Z80Cycles part = row->form.cycles; part.count; part.count--) {
        unsigned last = part.items[part.count - 1].kind;
        if (last == CYCLE_FETCH)
            row->fetches++;
        if (last == CYCLE_INPUT || last == CYCLE_OUTPUT)
            row->port_nops = cpc_time(&part, 0).nops;
    }
}

// Only the low seven bits of R count.
static void refresh(Z80 *cpu, unsigned fetches) {
    uint8_t *r = &cpu->bytes[ARG_R];
    *r = (uint8_t)((*r & 0x80U) | ((*r + fetches) & 0x7F));
}

static void spend_time(Running *run, CpcTime time) {
    run->cpu->board->clock = run->start + time.nops;
    run->cpu->spare = time.spare;
}

// The line must have been active during the last NOP of an instruction.
static bool is_interrupt_due(Z80 *cpu) {
    cpc_chips_catch_up(&cpu->chips, cpu->board);
    return cpu->board->irq_from < cpu->board->clock && cpu->is_interruptible &&
           !cpu->defers_interrupt;
}

static void run_instruction(Running *run) {
    Z80 *cpu = run->cpu;
    for (unsigned i = 0; i < Z80_LONGEST; i++)
        run->bytes[i] = *board_byte(cpu->board, (uint16_t)(cpu->pc + i));
    Z80Page page = PAGE_MAIN;
    uint8_t opcode = run->bytes[z80_find_opcode(run->bytes, &page)];
    Z80Row *row = &cpu->rows[page][opcode];
    if (!row->form.size)
        prepare_row(row, page, opcode);
    run->row = row;
    if (run->step) {
        run->step->size = row->form.size;
        run->step->is_interrupt_switch =
            row->form.operation == Z80_DI || row->form.operation == Z80_EI;
    }
    refresh(cpu, row->fetches);
    cpu->pc += row->form.size;
    cpu->defers_interrupt = cpu->has_read_enable = false;
    execute(run, &row->form);
    spend_time(run, row->times[run->is_taken]);
    cpu->is_halted = row->form.operation == Z80_HALT && !is_interrupt_due(cpu);
    if (cpu->is_halted)
        transfer(run, TRANSFER_BRANCH, cpu->pc - 1U);
}

static void take_interrupt(Running *run) {
    Z80 *cpu = run->cpu;
    cpc_chips_acknowledge(&cpu->chips, cpu->board);
    refresh(cpu, 1);
    if (cpu->has_read_enable) // a fault of the NMOS part: it reads interrupts as already off
        cpu->bytes[ARG_F] &= (uint8_t)~Z80_PARITY;
    push(run, TOUCH_PUSH_CONTROL, (unsigned)cpu->pc + cpu->is_halted);
    cpu->is_interruptible = cpu->is_halted = false;
    cpu->latch =
        cpu->interrupt_mode == 2
            ? (uint16_t)read_word(run, TOUCH_POINTER, (unsigned)cpu->bytes[ARG_I] << 8 | IDLE_BUS)
            : MODE_1_HANDLER;
    transfer(run, TRANSFER_INTERRUPT, cpu->latch);
    Z80Cycles cycles = z80_interrupt_cycles(cpu->interrupt_mode);
    spend_time(run, cpc_time(&cycles, cpu->spare));
}

// There are too many registers to pack, so a hash stands for them. R is left out.
CpuState z80_state(const Z80 *cpu) {
    uint64_t words[3] = {0};
    memcpy(words, &cpu->bytes[ARG_B], ARG_R - ARG_B);
    memcpy(&words[2], &cpu->others[ARG_B], ARG_IXH - ARG_B);
    uint64_t hash = hash_mix(hash_mix(hash_mix(0, words[0]), words[1]), words[2]);
    return (CpuState){.registers = (uint32_t)(hash ^ hash >> 32),
                      .stack = (uint16_t)(cpu->sp - 1),
                      .is_interruptible = cpu->is_interruptible};
}

Stop z80_run(Z80 *cpu, uint64_t until) {
    Board *board = cpu->board;
    const Hooks *hooks = &board->hooks;
    Step step;
    for (board->is_stopping = false; board->clock < until && !board->is_stopping;) {
        Running run = {.cpu = cpu, .step = hooks->watch ? &step : NULL, .start = board->clock};
        uint32_t location = board_location(board, cpu->pc);
        if (run.step)
            step = (Step){.start = run.start,
                          .before = z80_state(cpu),
                          .location = location,
                          .address = cpu->pc,
                          .opcode = board->memory[location]};
        if (is_interrupt_due(cpu))
            take_interrupt(&run);
        else if (board->is_trapped[location] && hooks->stand_in &&
                 hooks->stand_in(hooks->context, cpu->pc))
            transfer(&run, TRANSFER_STAND_IN, cpu->pc);
        else
            run_instruction(&run);
        if (run.step && hooks->watch) { // which a hook may have taken away
            step.after = z80_state(cpu);
            step.next_address = cpu->pc;
            hooks->watch(hooks->context, &step);
        }
    }
    return board->is_stopping ? STOP_ASKED : STOP_OUT_OF_TIME;
}

void z80_init(Z80 *cpu, Board *board) {
    memset(cpu, 0, sizeof *cpu);
    cpu->board = board;
    cpu->sp = Z80_FIRMWARE_STACK;
    cpu->interrupt_mode = 1;
}

void z80_call(Z80 *cpu, unsigned routine, unsigned return_address) {
    push(&(Running){.cpu = cpu}, TOUCH_PUSH_CONTROL, return_address);
    cpu->pc = (uint16_t)routine;
    cpu->is_halted = false;
}

void z80_return(Z80 *cpu) {
    cpu->pc = (uint16_t)pop(&(Running){.cpu = cpu});
}
