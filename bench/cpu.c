// Prints how many cycles a second the built-in CPU runs, as rows of a table in docs/speed.md.
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "run/m6502/m6502.h"

enum { ORIGIN = 0x2000, CYCLES = 100000000, ROUNDS = 5 };

// Multiplies every pair of bytes by shifting and adding, for ever.
static const uint8_t program[] = {
    0x84, 0x70,       // .again STY &70
    0x20, 0x10, 0x20, //        JSR multiply
    0x99, 0x00, 0x30, //        STA &3000,Y
    0xC8,             //        INY
    0xD0, 0xF5,       //        BNE again
    0xE6, 0x71,       //        INC &71
    0x4C, 0x00, 0x20, //        JMP again
    0xA9, 0x00,       // .multiply LDA #0
    0xA2, 0x08,       //        LDX #8
    0x46, 0x70,       //        LSR &70
    0x90, 0x03,       // .bit   BCC shift
    0x18,             //        CLC
    0x65, 0x71,       //        ADC &71
    0x6A,             // .shift ROR A
    0x66, 0x70,       //        ROR &70
    0xCA,             //        DEX
    0xD0, 0xF5,       //        BNE bit
    0x60,             //        RTS
};

static void count_run(void *runs, const Step *step) {
    ((uint32_t *)runs)[step->address]++;
}

// In millions of cycles a second, from the quickest round.
static double speed(Arena *arena, const char *machine, bool is_watched) {
    Board *board = NEW(arena, Board);
    board_reset(board, machine_named(machine));
    board->hooks.context = NEW_ARRAY(arena, uint32_t, ADDRESS_COUNT);
    board->hooks.watch = is_watched ? count_run : NULL;
    memcpy(board_byte(board, ORIGIN), program, sizeof program);
    M6502 cpu;
    m6502_init(&cpu, board, board->machine->cpu);
    cpu.pc = ORIGIN;
    double best = 0;
    for (int round = 0; round < ROUNDS; round++) {
        clock_t start = clock();
        m6502_run(&cpu, board->clock + CYCLES);
        double rate = CYCLES / 1e6 * CLOCKS_PER_SEC / (double)(clock() - start);
        best = rate > best ? rate : best;
    }
    return best;
}

int main(void) {
    const char *const names[] = {"b", "master", "electron"};
    Arena arena = {0};
    puts("| Built-in CPU | Million cycles a second | With every instruction watched "
         "|\n|---|---|---|");
    for (size_t i = 0; i < COUNT_OF(names); i++)
        printf("| `%s` | %.0f | %.0f |\n", names[i], speed(&arena, names[i], false),
               speed(&arena, names[i], true));
    arena_free(&arena);
    return 0;
}
