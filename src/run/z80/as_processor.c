#include "run/z80/as_processor.h"

#include <string.h>

#include "base/vector.h"
#include "cpu/z80/disassemble.h"
#include "run/z80/z80.h"

// A call seems to come from the firmware's RAM, and has the firmware's stack.
enum { CALLER = 0xBF00, CALL_SIZE = 3, CALL_NOPS = 5, RET_NOPS = 3 };

// clang-format off
static const Register registers[] = {
    {"A", 255}, {"BC", 0xFFFF}, {"DE", 0xFFFF}, {"HL", 0xFFFF}, {"IX", 0xFFFF}, {"IY", 0xFFFF},
    {"SP", 0xFFFF}, {"B", 255}, {"C", 255}, {"D", 255}, {"E", 255}, {"H", 255}, {"L", 255},
    {"F", 255}, {"IXH", 255}, {"IXL", 255}, {"IYH", 255}, {"IYL", 255},
    {"CY", 1}, {"Z", 1}, {"PV", 1}, {"S", 1},
};
// For each of those, its Z80Operand; or for a flag, its mask.
static const uint8_t homes[COUNT_OF(registers)] = {
    ARG_A, ARG_BC, ARG_DE, ARG_HL, ARG_IX, ARG_IY, ARG_SP, ARG_B, ARG_C, ARG_D, ARG_E, ARG_H, ARG_L,
    ARG_F, ARG_IXH, ARG_IXL, ARG_IYH, ARG_IYL, Z80_CARRY, Z80_ZERO, Z80_PARITY, Z80_SIGN,
};
// clang-format on

static void init(void *cpu, Board *board, Cpu part) {
    (void)part;
    z80_init(cpu, board);
}

static unsigned get(const void *context, unsigned index) {
    const Z80 *cpu = context;
    if (registers[index].most == 1)
        return (cpu->bytes[ARG_F] & homes[index]) != 0;
    return homes[index] >= ARG_BC ? z80_pair(cpu, homes[index]) : cpu->bytes[homes[index]];
}

static void set_argument(void *context, unsigned index, unsigned value) {
    Z80 *cpu = context;
    if (homes[index] >= ARG_BC)
        z80_set_pair(cpu, homes[index], value);
    else
        cpu->bytes[homes[index]] = (uint8_t)value;
}

static CpuState state(const void *cpu) {
    return z80_state(cpu);
}

static void clear(void *context) {
    Z80 *cpu = context;
    memset(cpu->bytes, 0, sizeof cpu->bytes);
    memset(cpu->others, 0, sizeof cpu->others);
    cpu->sp = Z80_FIRMWARE_STACK;
    cpu->is_interruptible = false;
}

static unsigned call(void *context, unsigned routine) {
    Z80 *cpu = context;
    cpu->board->clock += CALL_NOPS;
    z80_call(cpu, routine, CALLER + CALL_SIZE);
    return CALLER + CALL_SIZE;
}

static void leave(void *cpu) {
    z80_return(cpu);
}

static Stop run(void *cpu, uint64_t until) {
    return z80_run(cpu, until);
}

static bool jumps(Cpu part, unsigned opcode) {
    (void)part;
    Z80Form form = z80_form(PAGE_MAIN, opcode);
    return form.size && form.operation >= Z80_JP && form.operation <= Z80_DJNZ;
}

static void add_instruction(Buffer *out, Cpu part, const uint8_t *code, unsigned address) {
    (void)part;
    Z80Form form = z80_decode(code);
    z80_disassemble(out, &form, code, address);
}

// A state has the other registers only as a hash.
static void add_state(Buffer *out, CpuState shown) {
    buffer_printf(out, "SP=&%04X", (shown.stack + 1U) & 0xFFFF);
}

const Processor z80_processor = {
    .size = sizeof(Z80),
    .registers = registers,
    .register_count = COUNT_OF(registers),
    .call_cycles = CALL_NOPS,
    .return_cycles = RET_NOPS,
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
