// An instruction runs in three parts: find the operand's address, read it, and operate on it.
//
// Time is counted in one of two ways. An instruction that stays clear of every slow address just
// adds its count to the clock. Any other is *careful*: it runs its bus cycles one by one
// (bus_cycles.c), so that each is stretched and each device sees its access on the right cycle.
//
// The compiler makes a copy of the code for each of watched and unwatched, careful and not, so that
// the common case pays for neither.
#include "run/m6502/m6502.h"

#include "run/m6502/arithmetic.h"
#include "run/m6502/bus_cycles.h"
#include "run/m6502/rows.h"

#ifdef __GNUC__
#define SPECIALISED static inline __attribute__((always_inline))
#else
#define SPECIALISED static inline
#endif

enum {
    BRK_OPCODE = 0x00,
    UNSTABLE_BITS = 0xEE, // that ANE and LXA find set in A, on most chips
    STACK_ONLY_FLAGS = M6502_BREAK | M6502_ALWAYS,
};

// The instruction that is running.
typedef struct Running {
    M6502 *cpu;
    Board *board;
    const M6502Row *row;
    Step *step;     // NULL unless watched
    BusCycles *bus; // NULL unless careful
    uint16_t pc;
    uint16_t operand;       // the bytes after the opcode
    uint16_t base, address; // of the operand, before and after indexing
    bool is_crossing, is_taken;
    bool has_decimal_cycle;
} Running;

SPECIALISED uint8_t note(Running *run, TouchKind kind, unsigned address, uint8_t value) {
    if (run->step) {
        uint32_t location = board_location(run->board, address);
        run->step->touches[run->step->touch_count++] = (Touch){
            location, (uint16_t)address, (uint8_t)kind, value, run->board->memory[location]};
    }
    return value;
}

SPECIALISED void transfer(Running *run, Transfer kind, unsigned target) {
    run->cpu->pc = (uint16_t)target;
    if (run->step)
        run->step->transfer = (uint8_t)kind;
}

// Pages zero and one are never paged, so their addresses are locations.
SPECIALISED void push(Running *run, TouchKind kind, unsigned value) {
    unsigned address = M6502_STACK + run->cpu->s--;
    run->board->memory[address] = note(run, kind, address, (uint8_t)value);
}

SPECIALISED uint8_t pull(Running *run) {
    unsigned address = M6502_STACK + ++run->cpu->s;
    return note(run, TOUCH_PULL, address, run->board->memory[address]);
}

SPECIALISED void push_word(Running *run, unsigned word) {
    push(run, TOUCH_PUSH_CONTROL, word >> 8);
    push(run, TOUCH_PUSH_CONTROL, word);
}

SPECIALISED uint16_t pull_word(Running *run) {
    unsigned low = pull(run);
    return (uint16_t)(low | (unsigned)pull(run) << 8);
}

SPECIALISED uint16_t read_pointer(Running *run, unsigned at) {
    uint8_t first = (uint8_t)at, second = (uint8_t)(at + 1);
    unsigned low = note(run, TOUCH_POINTER, first, run->board->memory[first]);
    unsigned high = note(run, TOUCH_POINTER, second, run->board->memory[second]);
    if (run->step)
        run->step->is_indirect = true;
    return (uint16_t)(low | high << 8);
}

SPECIALISED uint8_t load(Running *run, TouchKind kind, unsigned address) {
    if (!run->bus)
        return note(run, kind, address, *board_byte(run->board, address));
    bus_cycles_until_read(run->bus, run->board);
    run->bus->unchanged = board_read(run->board, address);
    return note(run, kind, address, run->bus->unchanged);
}

SPECIALISED uint8_t store(Running *run, unsigned value) {
    if (run->bus)
        bus_cycles_until_write(run->bus, run->board);
    board_write(run->board, run->address, note(run, TOUCH_WRITE, run->address, (uint8_t)value));
    return (uint8_t)value;
}

// The result of a shift, INC or DEC goes back to where its operand came from.
SPECIALISED void write_back(Running *run, uint8_t value) {
    if (run->row->mode == MODE_ACCUMULATOR)
        run->cpu->a = value;
    else
        store(run, value);
}

// SHA and its kin AND the value with the base's high byte plus one. Across a page, that value also
// takes the place of the address's high byte.
SPECIALISED void store_unstably(Running *run, unsigned value) {
    value &= (run->base >> 8) + 1U;
    if (run->is_crossing)
        run->address = (uint16_t)(value << 8 | (run->address & 0xFFU));
    if (run->bus)
        run->bus->final = run->address;
    store(run, value);
}

SPECIALISED void index_from(Running *run, unsigned base, unsigned index, unsigned mask) {
    run->base = (uint16_t)base;
    run->address = (uint16_t)((base + index) & mask);
    run->is_crossing = (run->address ^ base) > 0xFF;
}

// The size is a constant of each caller, not the row's, so that the host need not wait for the row
// before it starts on the next instruction.
SPECIALISED unsigned fetch(Running *run, unsigned size) {
    if (size > 1)
        run->operand = *board_byte(run->board, (uint16_t)(run->pc + 1));
    if (size > 2)
        run->operand |= (uint16_t)(*board_byte(run->board, (uint16_t)(run->pc + 2)) << 8);
    run->cpu->pc = (uint16_t)(run->pc + size);
    return run->operand;
}

SPECIALISED void aim_at(Running *run, unsigned address) {
    run->base = run->address = (uint16_t)address;
}

SPECIALISED void find_address(Running *run) {
    const M6502 *cpu = run->cpu;
    switch (run->row->mode) {
    case MODE_IMPLIED:
    case MODE_ACCUMULATOR: fetch(run, 1); break;
    case MODE_IMMEDIATE:
    case MODE_RELATIVE: fetch(run, 2); break;
    case MODE_ZP: aim_at(run, fetch(run, 2)); break;
    case MODE_ZP_RELATIVE: aim_at(run, fetch(run, 3) & 0xFF); break;
    case MODE_ZP_X: index_from(run, fetch(run, 2), cpu->x, 0xFF); break;
    case MODE_ZP_Y: index_from(run, fetch(run, 2), cpu->y, 0xFF); break;
    case MODE_ABS:
    case MODE_IND_ABS: aim_at(run, fetch(run, 3)); break;
    case MODE_ABS_X:
    case MODE_IND_ABS_X: index_from(run, fetch(run, 3), cpu->x, 0xFFFF); break;
    case MODE_ABS_Y: index_from(run, fetch(run, 3), cpu->y, 0xFFFF); break;
    case MODE_IND_ZP: aim_at(run, read_pointer(run, fetch(run, 2))); break;
    case MODE_IND_X: aim_at(run, read_pointer(run, fetch(run, 2) + cpu->x)); break;
    default: index_from(run, read_pointer(run, fetch(run, 2)), cpu->y, 0xFFFF); break;
    }
}

SPECIALISED void branch(Running *run, bool is_taken) {
    if (!is_taken)
        return;
    unsigned offset = run->row->mode == MODE_RELATIVE ? run->operand & 0xFFU : run->operand >> 8;
    uint16_t target = (uint16_t)(run->cpu->pc + (offset ^ 0x80) - 0x80);
    run->is_taken = true;
    run->is_crossing = (target ^ run->cpu->pc) > 0xFF;
    transfer(run, TRANSFER_BRANCH, target);
}

SPECIALISED void jump(Running *run) {
    if (run->row->mode == MODE_ABS) {
        transfer(run, TRANSFER_JUMP, run->address);
        return;
    }
    unsigned next = (uint16_t)(run->address + 1);
    if (!run->cpu->is_cmos) // the NMOS part does not carry
        next = (run->address & 0xFF00U) | (next & 0xFF);
    if (run->bus)
        run->bus->next = (uint16_t)next;
    unsigned low = load(run, TOUCH_POINTER, run->address);
    transfer(run, TRANSFER_INDIRECT_JUMP, low | (unsigned)load(run, TOUCH_POINTER, next) << 8);
}

SPECIALISED void enter_handler(Running *run, Transfer kind, unsigned return_address) {
    M6502 *cpu = run->cpu;
    push_word(run, return_address);
    push(run, TOUCH_PUSH_CONTROL,
         cpu->p | (kind == TRANSFER_BREAK ? STACK_ONLY_FLAGS : M6502_ALWAYS));
    set_flag(cpu, M6502_NO_INTERRUPTS, true);
    if (cpu->is_cmos)
        set_flag(cpu, M6502_DECIMAL, false);
    const uint8_t *vector = board_byte(run->board, M6502_IRQ_VECTOR);
    transfer(run, kind, vector[0] | (unsigned)vector[1] << 8);
}

SPECIALISED void pull_flags(Running *run) {
    run->cpu->p = pull(run) & (uint8_t)~STACK_ONLY_FLAGS;
}

SPECIALISED void test_bits(Running *run, unsigned value) {
    set_flag(run->cpu, M6502_ZERO, !(run->cpu->a & value));
}

// RMB, SMB, BBR and BBS, each of which is eight mnemonics.
SPECIALISED void operate_on_a_bit(Running *run, unsigned value) {
    unsigned operation = run->row->operation, bit = 1U << (operation - OP_RMB0) % 8;
    if (operation >= OP_BBR0)
        branch(run, ((value & bit) != 0) == (operation >= OP_BBS0));
    else
        store(run, operation >= OP_SMB0 ? value | bit : value & ~bit);
}

SPECIALISED void operate(Running *run, unsigned value) {
    M6502 *cpu = run->cpu;
    switch (run->row->operation) {
    case OP_LDA: cpu->a = result(cpu, value); break;
    case OP_LDX: cpu->x = result(cpu, value); break;
    case OP_LDY: cpu->y = result(cpu, value); break;
    case OP_STA: store(run, cpu->a); break;
    case OP_STX: store(run, cpu->x); break;
    case OP_STY: store(run, cpu->y); break;
    case OP_STZ: store(run, 0); break;
    case OP_TAX: cpu->x = result(cpu, cpu->a); break;
    case OP_TAY: cpu->y = result(cpu, cpu->a); break;
    case OP_TXA: cpu->a = result(cpu, cpu->x); break;
    case OP_TYA: cpu->a = result(cpu, cpu->y); break;
    case OP_TSX: cpu->x = result(cpu, cpu->s); break;
    case OP_TXS: cpu->s = cpu->x; break;

    case OP_ADC:
    case OP_SBC:
        run->has_decimal_cycle = cpu->is_cmos && cpu->p & M6502_DECIMAL;
        if (run->row->operation == OP_ADC)
            add(cpu, value);
        else
            subtract(cpu, value);
        break;
    case OP_AND: cpu->a = result(cpu, cpu->a & value); break;
    case OP_ORA: cpu->a = result(cpu, cpu->a | value); break;
    case OP_EOR: cpu->a = result(cpu, cpu->a ^ value); break;
    case OP_CMP: compare(cpu, cpu->a, value); break;
    case OP_CPX: compare(cpu, cpu->x, value); break;
    case OP_CPY: compare(cpu, cpu->y, value); break;
    case OP_BIT:
        test_bits(run, value);
        if (run->row->mode != MODE_IMMEDIATE) {
            set_flag(cpu, M6502_NEGATIVE, value & M6502_NEGATIVE);
            set_flag(cpu, M6502_OVERFLOW, value & M6502_OVERFLOW);
        }
        break;
    case OP_TRB: test_bits(run, value), store(run, value & ~(unsigned)cpu->a); break;
    case OP_TSB: test_bits(run, value), store(run, value | cpu->a); break;

    case OP_ASL: write_back(run, shift_left(cpu, value, 0)); break;
    case OP_ROL: write_back(run, shift_left(cpu, value, carry(cpu))); break;
    case OP_LSR: write_back(run, shift_right(cpu, value, 0)); break;
    case OP_ROR: write_back(run, shift_right(cpu, value, carry(cpu))); break;
    case OP_INC: write_back(run, result(cpu, value + 1)); break;
    case OP_DEC: write_back(run, result(cpu, value - 1)); break;
    case OP_INX: cpu->x = result(cpu, cpu->x + 1U); break;
    case OP_INY: cpu->y = result(cpu, cpu->y + 1U); break;
    case OP_DEX: cpu->x = result(cpu, cpu->x - 1U); break;
    case OP_DEY: cpu->y = result(cpu, cpu->y - 1U); break;

    case OP_CLC: set_flag(cpu, M6502_CARRY, false); break;
    case OP_SEC: set_flag(cpu, M6502_CARRY, true); break;
    case OP_CLD: set_flag(cpu, M6502_DECIMAL, false); break;
    case OP_SED: set_flag(cpu, M6502_DECIMAL, true); break;
    case OP_CLI: set_flag(cpu, M6502_NO_INTERRUPTS, false); break;
    case OP_SEI: set_flag(cpu, M6502_NO_INTERRUPTS, true); break;
    case OP_CLV: set_flag(cpu, M6502_OVERFLOW, false); break;
    case OP_NOP: break;

    case OP_PHA: push(run, TOUCH_PUSH, cpu->a); break;
    case OP_PHX: push(run, TOUCH_PUSH, cpu->x); break;
    case OP_PHY: push(run, TOUCH_PUSH, cpu->y); break;
    case OP_PHP: push(run, TOUCH_PUSH_CONTROL, cpu->p | STACK_ONLY_FLAGS); break;
    case OP_PLA: cpu->a = result(cpu, pull(run)); break;
    case OP_PLX: cpu->x = result(cpu, pull(run)); break;
    case OP_PLY: cpu->y = result(cpu, pull(run)); break;
    case OP_PLP: pull_flags(run); break;

    case OP_BCC: branch(run, !(cpu->p & M6502_CARRY)); break;
    case OP_BCS: branch(run, cpu->p & M6502_CARRY); break;
    case OP_BNE: branch(run, !(cpu->p & M6502_ZERO)); break;
    case OP_BEQ: branch(run, cpu->p & M6502_ZERO); break;
    case OP_BPL: branch(run, !(cpu->p & M6502_NEGATIVE)); break;
    case OP_BMI: branch(run, cpu->p & M6502_NEGATIVE); break;
    case OP_BVC: branch(run, !(cpu->p & M6502_OVERFLOW)); break;
    case OP_BVS: branch(run, cpu->p & M6502_OVERFLOW); break;
    case OP_BRA: branch(run, true); break;
    case OP_JMP: jump(run); break;
    case OP_JSR: { // fetches its last byte after the pushes, which may have changed it
        uint16_t last_byte = (uint16_t)(cpu->pc - 1);
        push_word(run, last_byte);
        transfer(run, TRANSFER_CALL,
                 (run->address & 0xFFU) | (unsigned)*board_byte(run->board, last_byte) << 8);
        break;
    }
    case OP_RTS: transfer(run, TRANSFER_RETURN, pull_word(run) + 1U); break;
    case OP_RTI: pull_flags(run), transfer(run, TRANSFER_INTERRUPT_RETURN, pull_word(run)); break;
    case OP_BRK: enter_handler(run, TRANSFER_BREAK, cpu->pc + 1U); break;

    case OP_ALR: cpu->a = shift_right(cpu, cpu->a & value, 0); break;
    case OP_ANC:
        cpu->a = result(cpu, cpu->a & value);
        set_flag(cpu, M6502_CARRY, cpu->p & M6502_NEGATIVE);
        break;
    case OP_ARR: and_rotate(cpu, value); break;
    case OP_DCP: compare(cpu, cpu->a, store(run, value - 1)); break;
    case OP_ISC: subtract(cpu, store(run, value + 1)); break;
    case OP_LAX: cpu->a = cpu->x = result(cpu, value); break;
    case OP_RLA:
        cpu->a = result(cpu, cpu->a & store(run, shift_left(cpu, value, carry(cpu))));
        break;
    case OP_RRA: add(cpu, store(run, shift_right(cpu, value, carry(cpu)))); break;
    case OP_SAX: store(run, cpu->a & cpu->x); break;
    case OP_SBX: cpu->x = compare(cpu, cpu->a & cpu->x, value); break;
    case OP_SLO: cpu->a = result(cpu, cpu->a | store(run, shift_left(cpu, value, 0))); break;
    case OP_SRE: cpu->a = result(cpu, cpu->a ^ store(run, shift_right(cpu, value, 0))); break;
    case RUN_ANE: cpu->a = result(cpu, (cpu->a | UNSTABLE_BITS) & cpu->x & value); break;
    case RUN_LAS: cpu->a = cpu->x = cpu->s = result(cpu, cpu->s & value); break;
    case RUN_LXA: cpu->a = cpu->x = result(cpu, (cpu->a | UNSTABLE_BITS) & value); break;
    case RUN_SHA: store_unstably(run, cpu->a & cpu->x); break;
    case RUN_SHS: store_unstably(run, cpu->s = cpu->a & cpu->x); break;
    case RUN_SHX: store_unstably(run, cpu->x); break;
    case RUN_SHY: store_unstably(run, cpu->y); break;
    default: operate_on_a_bit(run, value); break;
    }
}

// The CPU looks at the line as an instruction's last cycle starts. That is before CLI, SEI and PLP
// change the flag, and after RTI does.
SPECIALISED void poll_interrupt(Running *run, uint8_t flags_before, uint64_t last_start) {
    const M6502Row *row = run->row;
    M6502 *cpu = run->cpu;
    if (run->is_taken && !run->is_crossing && !cpu->is_cmos)
        last_start--; // a short branch does not look again after it is taken
    uint8_t flags = row->operation == OP_RTI || row->operation == OP_BRK ? cpu->p : flags_before;
    cpu->is_interrupt_due =
        run->board->irq_from <= last_start && !(flags & M6502_NO_INTERRUPTS) && row->cycles > 1;
}

SPECIALISED void execute(Running *run) {
    M6502 *cpu = run->cpu;
    Board *board = run->board;
    const M6502Row *row = run->row;
    uint8_t flags_before = cpu->p;
    operate(run, row->reads_operand              ? load(run, TOUCH_READ, run->address)
                 : row->mode == MODE_ACCUMULATOR ? cpu->a
                                                 : run->operand & 0xFFU);
    uint64_t last_start;
    if (run->bus) {
        run->bus->is_crossing = run->is_crossing;
        run->bus->is_taken = run->is_taken;
        run->bus->return_address = (uint16_t)(cpu->pc - 1);
        bus_cycles_finish(run->bus, board);
        last_start = run->bus->last_start;
        if (run->has_decimal_cycle)
            board_tick(board, cpu->pc, false);
    } else {
        last_start = board->clock + row->cycles - 1U + (run->is_crossing & row->crossing_cycles) +
                     (run->is_taken && row->operation != OP_BRA);
        board->clock = last_start + 1 + run->has_decimal_cycle;
    }
    if (board->irq_from != NEVER)
        poll_interrupt(run, flags_before, last_start);
}

static BusCycles bus_cycles_of(const Running *run) {
    return (BusCycles){
        .letters = run->row->letters,
        .pc = run->pc,
        .size = run->row->size,
        .final = run->address,
        .uncarried = (uint16_t)((run->base & 0xFF00) | (run->address & 0xFF)),
        .is_crossing = run->is_crossing,
    };
}

static void execute_carefully(Running run) {
    BusCycles bus = bus_cycles_of(&run);
    run.bus = &bus;
    execute(&run);
    if (run.step)
        run.step->met_device = bus.met_device;
}

// An interrupt has the bus cycles of a BRK.
static void take_interrupt(Running run) {
    run.row = &run.cpu->rows[BRK_OPCODE];
    BusCycles bus = bus_cycles_of(&run);
    bus.size = 0;
    run.cpu->is_interrupt_due = false;
    enter_handler(&run, TRANSFER_INTERRUPT, run.pc);
    bus_cycles_finish(&bus, run.board);
}

// RTS reads at the address that it pulls, and an unstable store may go anywhere.
SPECIALISED bool may_wait(const Running *run) {
    const Board *board = run->board;
    unsigned operation = run->row->operation, limit = board->plain_below;
    if (run->pc + 3U >= limit || run->address + 1U >= limit || run->base >= limit ||
        operation >= RUN_SHA)
        return true;
    return operation == OP_RTS &&
           (unsigned)board->memory[M6502_STACK + (uint8_t)(run->cpu->s + 2)] << 8 >= limit;
}

SPECIALISED CpuState state_of(const M6502 *cpu) {
    return (CpuState){
        (uint32_t)cpu->p << 24 | (uint32_t)cpu->y << 16 | (uint32_t)cpu->x << 8 | cpu->a,
        M6502_STACK + cpu->s, cpu->p & M6502_DECIMAL, !(cpu->p & M6502_NO_INTERRUPTS)};
}

SPECIALISED void begin_step(Step *step, const M6502 *cpu, uint32_t location) {
    step->start = cpu->board->clock;
    step->before = state_of(cpu);
    step->location = location;
    step->address = cpu->pc;
    step->opcode = cpu->board->memory[location];
    step->transfer = TRANSFER_NONE;
    step->size = step->touch_count = 0;
    step->is_interrupt_switch = step->met_device = step->is_indirect = false;
}

// Returns false at a jam.
SPECIALISED bool run_instruction(Running *run, uint32_t location) {
    const M6502Row *row = run->row = &run->cpu->rows[run->board->memory[location]];
    if (!row->letters)
        return false;
    if (run->step) {
        run->step->size = row->size;
        run->step->is_interrupt_switch = row->operation == OP_SEI || row->operation == OP_CLI;
    }
    find_address(run);
    if (may_wait(run))
        execute_carefully(*run);
    else
        execute(run);
    return true;
}

SPECIALISED Stop run_until(M6502 *cpu, uint64_t until, Step *step) {
    Board *board = cpu->board;
    const Hooks *hooks = &board->hooks;
    while (board->clock < until && !board->is_stopping) {
        Running run = {.cpu = cpu, .board = board, .step = step, .pc = cpu->pc};
        uint32_t location = board_location(board, run.pc);
        if (step)
            begin_step(step, cpu, location);
        if (cpu->is_interrupt_due)
            take_interrupt(run);
        else if (board->is_trapped[location] && hooks->stand_in &&
                 hooks->stand_in(hooks->context, run.pc))
            transfer(&run, TRANSFER_STAND_IN, cpu->pc);
        else if (!run_instruction(&run, location))
            return STOP_JAMMED;
        if (step) {
            step->after = state_of(cpu);
            step->next_address = cpu->pc;
            hooks->watch(hooks->context, step);
        }
    }
    return board->is_stopping ? STOP_ASKED : STOP_OUT_OF_TIME;
}

Stop m6502_run(M6502 *cpu, uint64_t until) {
    Step step;
    cpu->board->is_stopping = false;
    return cpu->board->hooks.watch ? run_until(cpu, until, &step) : run_until(cpu, until, NULL);
}

void m6502_init(M6502 *cpu, Board *board, Cpu part) {
    *cpu =
        (M6502){.board = board, .s = 0xFF, .p = M6502_NO_INTERRUPTS, .is_cmos = part != CPU_6502};
    m6502_prepare_rows(cpu->rows, part);
}

CpuState m6502_state(const M6502 *cpu) {
    return state_of(cpu);
}

void m6502_call(M6502 *cpu, unsigned routine, unsigned return_address) {
    push_word(&(Running){.cpu = cpu, .board = cpu->board}, return_address - 1);
    cpu->pc = (uint16_t)routine;
}

void m6502_return(M6502 *cpu) {
    cpu->pc = (uint16_t)(pull_word(&(Running){.cpu = cpu, .board = cpu->board}) + 1);
}
