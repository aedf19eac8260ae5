#include "run/m6502/as_processor.h"

#include <string.h>

#include "cpu/m6502/disassemble.h"
#include "run/m6502/m6502.h"

enum { A, X, Y, P, S, FIRST_FLAG };
// Where a call seems to come from: RAM that is never paged, and seldom holds code.
enum { CALLER = M6502_STACK, JSR_SIZE = 3, JSR_CYCLES = 6, RTS_CYCLES = 6 };

static const char flag_letters[] = "NV--DIZC";
static const Register registers[] = {{"A", 255}, {"X", 255}, {"Y", 255}, {"P", 255},
                                     {"S", 255}, {"N", 1},   {"V", 1},   {"D", 1},
                                     {"I", 1},   {"Z", 1},   {"C", 1}};

static void init(void *cpu, Board *board, Cpu part) {
    m6502_init(cpu, board, part);
}

static unsigned get(const void *context, unsigned index) {
    const M6502 *cpu = context;
    const uint8_t bytes[] = {cpu->a, cpu->x, cpu->y, cpu->p | M6502_BREAK | M6502_ALWAYS, cpu->s};
    if (index < FIRST_FLAG)
        return bytes[index];
    return (cpu->p & M6502_NEGATIVE >> strcspn(flag_letters, registers[index].name)) != 0;
}

static void set_argument(void *context, unsigned index, unsigned value) {
    M6502 *cpu = context;
    uint8_t *const bytes[] = {&cpu->a, &cpu->x, &cpu->y, &cpu->p};
    *bytes[index] = (uint8_t)(index == P ? value & ~(unsigned)(M6502_BREAK | M6502_ALWAYS) : value);
}

static CpuState state(const void *cpu) {
    return m6502_state(cpu);
}

static void clear(void *context) {
    M6502 *cpu = context;
    cpu->a = cpu->x = cpu->y = 0;
    cpu->p = M6502_NO_INTERRUPTS;
    cpu->s = 0xFF;
}

// All of JSR's bus cycles are in main memory, so any address there gives their time.
static unsigned call(void *context, unsigned routine) {
    M6502 *cpu = context;
    for (int cycle = 0; cycle < JSR_CYCLES; cycle++)
        board_tick(cpu->board, CALLER, false);
    m6502_call(cpu, routine, CALLER + JSR_SIZE);
    return CALLER + JSR_SIZE;
}

static void leave(void *cpu) {
    m6502_return(cpu);
}

static Stop run(void *cpu, uint64_t until) {
    return m6502_run(cpu, until);
}

static bool jumps(Cpu part, unsigned byte) {
    const Opcode *opcode = opcode_decode(part, byte);
    return opcode && (opcode_is_branch(opcode) || opcode->mnemonic == OP_JMP);
}

static void add_instruction(Buffer *out, Cpu part, const uint8_t *code, unsigned address) {
    const Opcode *opcode = opcode_decode(part, *code);
    if (opcode)
        disassemble(out, opcode, (Mnemonic)opcode->mnemonic, code, address);
    else
        buffer_printf(out, "opcode &%02X", *code);
}

static void add_state(Buffer *out, CpuState shown) {
    for (unsigned index = A; index <= Y; index++)
        buffer_printf(out, "%s=&%02X ", registers[index].name, shown.registers >> 8 * index & 0xFF);
    buffer_printf(out, "S=&%02X ", shown.stack & 0xFFU);
    for (unsigned bit = 0; bit < 8; bit++)
        if (flag_letters[bit] != '-')
            buffer_add_byte(out, shown.registers >> (31 - bit) & 1 ? flag_letters[bit] : '.');
}

const Processor m6502_processor = {
    .size = sizeof(M6502),
    .registers = registers,
    .register_count = COUNT_OF(registers),
    .call_cycles = JSR_CYCLES,
    .return_cycles = RTS_CYCLES,
    .init = init,
    .get = get,
    .set_argument = set_argument,
    .state = state,
    .clear = clear,
    .call = call,
    .leave = leave,
    .run = run,
    .jumps = jumps,
    .add_instruction = add_instruction,
    .add_state = add_state,
};
