// The Amstrad CPC, under firmware.asm.
//
// A file called BANKn is loaded into that 16K of the second 64K, and the rest into main memory.
// &70-&77 hold four pointers, nearly always into the screen, and &80-&87 are the program's inputs.
#include <stdlib.h>
#include <string.h>

#include "host.h"

enum { WILD_POINTERS = 0x70, WILD_POINTER_COUNT = 4, INTERRUPT_ENTRY = 0x38, JP = 0xC3 };
enum { BANKED = 0x4000, SCREEN = 0xC000, MEMORY_SIZE_6128 = 2 * ADDRESS_COUNT };

static unsigned wild_pointer(Runner *runner) {
    Random *random = &runner->random;
    return !random_one_in(random, 12) ? SCREEN + random_below(random, 0x3000)
           : random_one_in(random, 2) ? runner_random_address(runner)
                                      : 0x900 + random_below(random, 8);
}

static void begin_run(Runner *runner, Cpu part) {
    (void)part;
    z80_init(&runner->z80, &runner->board);
    runner->z80.pc = (uint16_t)runner->choose;
    runner->z80.sp = (uint16_t)(Z80_FIRMWARE_STACK - random_below(&runner->random, 0x40));
    runner_fill_memory(runner);
    *board_byte(&runner->board, INTERRUPT_ENTRY) = JP;
    runner_put_word(runner, INTERRUPT_ENTRY + 1, runner_label(&runner->system, "interrupt"));
    for (unsigned i = 0; i < WILD_POINTER_COUNT; i++)
        runner_put_word(runner, WILD_POINTERS + 2 * i, wild_pointer(runner));
    EACH (const Save, save, runner->program->assembly.saves) {
        unsigned address = save->load & 0xFFFF,
                 bank = (unsigned)strtoul(save->name + strlen("BANK"), NULL, 10);
        runner_load(runner, save,
                    starts_with(save->name, "BANK") ? bank * BANK_SIZE + address - BANKED
                                                    : address);
    }
}

static void enter(Runner *runner) {
    Z80 *cpu = &runner->z80;
    for (unsigned i = 0; i < sizeof cpu->bytes; i++)
        cpu->bytes[i] = runner_random_byte(runner);
    for (unsigned i = 0; i < sizeof cpu->others; i++)
        cpu->others[i] = runner_random_byte(runner);
    cpu->is_interruptible = random_one_in(&runner->random, 2);
    cpu->pc = (uint16_t)runner->enter;
}

static void run(Runner *runner) {
    z80_run(&runner->z80, NEVER);
}

static uint32_t registers(const Runner *runner) {
    const uint8_t *bytes = runner->z80.bytes;
    return bytes[ARG_A] | (uint32_t)bytes[ARG_B] << 8 | (uint32_t)bytes[ARG_C] << 16;
}

const Host cpc_host = {"firmware.asm", MEMORY_SIZE_6128, begin_run, enter, run, registers, NULL};
