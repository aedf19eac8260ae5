// The BBC Micro, the Electron and the second processors, under mos.asm.
//
// Files are loaded by name: BANKn into that bank, SHADOW into shadow RAM, OVERn only when OSFILE
// asks, and the rest into main memory. &70-&77 hold four pointers, nearly always into the screen,
// and &80-&87 are the program's inputs.
#include <stdlib.h>
#include <string.h>

#include "host.h"

enum { WILD_POINTERS = 0x70, WILD_POINTER_COUNT = 4, BRKV = 0x202, IRQ1V = 0x204, WRCHV = 0x20E };

// Returns the bank that the program starts in, or any.
static unsigned load_files(Runner *runner) {
    unsigned first_bank = random_below(&runner->random, BANK_COUNT);
    unsigned start = runner_label(&runner->program->assembly, "start");
    EACH (const Save, save, runner->program->assembly.saves) {
        unsigned address = save->load & 0xFFFF;
        if (starts_with(save->name, "BANK") && address >= BANK_START) {
            unsigned bank = (unsigned)strtoul(save->name + strlen("BANK"), NULL, 10);
            runner_load(runner, save, bank_location(bank, address));
            first_bank = start >= BANK_START ? bank : first_bank;
        } else if (starts_with(save->name, "SHADOW") && address >= SHADOW_START) {
            runner_load(runner, save, SHADOW_LOCATIONS + address - SHADOW_START);
        } else if (!starts_with(save->name, "OVER")) {
            runner_load(runner, save, address);
        }
    }
    return first_bank;
}

static void load_overlay(Runner *runner) {
    Board *board = &runner->board;
    unsigned block = runner->m6502.x | (unsigned)runner->m6502.y << 8,
             name = *board_byte(board, block) | (unsigned)*board_byte(board, (block + 1) & 0xFFFF)
                                                    << 8;
    EACH (const Save, save, runner->program->assembly.saves)
        if (starts_with(save->name, "OVER") && name < IO_START &&
            !memcmp(board_byte(board, name), save->name, strlen(save->name)))
            runner_load(runner, save, save->load & 0xFFFF);
    board->clock += 100 + random_below(&runner->random, 50);
    m6502_return(&runner->m6502);
}

// Most are into the screen. The others may be at a variable, in the program, or anywhere at all.
static unsigned wild_pointer(Runner *runner) {
    Random *random = &runner->random;
    if (!random_one_in(random, 12))
        return 0x3000 + random_below(random, 0x4000);
    switch (random_below(random, 5)) {
    case 0: return random_below(random, 0x10);
    case 1: return 0x900 + random_below(random, 8);
    case 2:
    case 3: return runner_random_address(runner);
    default: return random_one_in(random, 2) ? 0xFE40 : random_below(random, ADDRESS_COUNT);
    }
}

static void begin_run(Runner *runner, Cpu part) {
    m6502_init(&runner->m6502, &runner->board, part);
    runner->m6502.pc = (uint16_t)runner->choose;
    runner->m6502.s = (uint8_t)(0xFF - random_below(&runner->random, 0x40));
    runner_fill_memory(runner);
    runner_put_word(runner, BRKV, runner->choose);
    runner_put_word(runner, IRQ1V, runner_label(&runner->system, "unclaimed_irq"));
    runner_put_word(runner, WRCHV, runner_label(&runner->system, "write_character"));
    for (unsigned i = 0; i < WILD_POINTER_COUNT; i++)
        runner_put_word(runner, WILD_POINTERS + 2 * i, wild_pointer(runner));
    board_set_paging(&runner->board, (uint8_t)load_files(runner), 0);
}

static void enter(Runner *runner) {
    M6502 *cpu = &runner->m6502;
    board_set_paging(&runner->board, runner->board.romsel, 0);
    cpu->a = runner_random_byte(runner);
    cpu->x = runner_random_byte(runner);
    cpu->y = runner_random_byte(runner);
    cpu->p = runner_random_byte(runner) & (uint8_t) ~(M6502_BREAK | M6502_ALWAYS | M6502_DECIMAL);
    cpu->p |= random_one_in(&runner->random, 500) ? M6502_DECIMAL : 0;
    cpu->pc = (uint16_t)runner->enter;
}

static void run(Runner *runner) {
    m6502_run(&runner->m6502, NEVER);
}

static uint32_t registers(const Runner *runner) {
    return runner->m6502.a | (uint32_t)runner->m6502.x << 8 | (uint32_t)runner->m6502.y << 16;
}

const Host acorn_host = {"mos.asm", LOCATION_COUNT, begin_run, enter, run, registers, load_overlay};
