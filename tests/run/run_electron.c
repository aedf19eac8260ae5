// Lets electron.test.mjs run a program on the built-in CPU, with the ULA's two display interrupts.
//   run_electron IMAGE START MODE BEAM CYCLES
// IMAGE is 64K of memory. The run starts at address START, with interrupts off and the beam at
// position BEAM of a frame of 312 lines. Each write to the palette is printed as it ends: the clock
// and the beam's position.
#include <stdio.h>
#include <stdlib.h>

#include "base/vector.h"
#include "machine/electron.h"
#include "run/m6502/m6502.h"

enum { INTERRUPTS = 0xFE00, PAGING = 0xFE05, PALETTE = 0xFE08 };
enum { DISPLAY_END, CLOCK, FLAG_COUNT, FIRST_FLAG_BIT = 2, FIRST_CLEAR_BIT = 4 };
enum { CLOCK_LINE = ELECTRON_FIRST_LINE + 99, DISPLAY_END_COLUMN = 97 };

typedef struct Electron {
    Board board;
    M6502 cpu;
    unsigned last_line;             // of the display
    uint64_t raised_at[FLAG_COUNT]; // in the past, if the flag is up
    uint8_t enabled;
} Electron;

// The places are those of CLK's ULA. The clock is half a line later in the longer frame.
static uint64_t next_raising(const Electron *e, int flag) {
    const uint64_t pair = 2 * FRAME_CYCLES + LINE_CYCLES;
    uint64_t now = e->board.clock + e->board.beam_offset,
             first = flag == CLOCK ? CLOCK_LINE * LINE_CYCLES + 1
                                   : e->last_line * LINE_CYCLES + DISPLAY_END_COLUMN,
             second = first + FRAME_CYCLES + (flag == CLOCK ? LINE_CYCLES / 2U : 0U);
    return e->board.clock + 1 +
           MIN((first + pair - 1 - now % pair) % pair, (second + pair - 1 - now % pair) % pair);
}

static uint8_t read_device(void *context, unsigned address) {
    const Electron *e = context;
    unsigned flags = 0;
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        flags |= (unsigned)(e->raised_at[flag] <= e->board.clock) << (FIRST_FLAG_BIT + flag);
    return address == INTERRUPTS ? (uint8_t)flags : 0xFF;
}

static void write_device(void *context, unsigned address, uint8_t value) {
    Electron *e = context;
    if (address == PALETTE)
        printf("%llu %u\n", (unsigned long long)e->board.clock,
               board_beam(&e->board, e->board.clock));
    e->enabled = address == INTERRUPTS ? value : e->enabled;
    e->board.irq_from = NEVER;
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        if (address == PAGING && value >> (FIRST_CLEAR_BIT + flag) & 1)
            e->raised_at[flag] = next_raising(e, flag);
        if (e->enabled >> (FIRST_FLAG_BIT + flag) & 1)
            e->board.irq_from = MIN(e->board.irq_from, e->raised_at[flag]);
    }
}

static bool run(Electron *e, const char *path, const unsigned long numbers[4]) {
    unsigned start = (unsigned)numbers[0], mode = (unsigned)numbers[1];
    Board *board = &e->board;
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    board_reset(board, machine_named("electron-contended"));
    bool is_whole = true;
    for (unsigned at = 0; at < ADDRESS_COUNT; at += BANK_SIZE)
        is_whole = is_whole && fread(board_byte(board, at), BANK_SIZE, 1, file);
    fclose(file);
    board->demand = electron_ram.demand_in(mode);
    board->clock = numbers[2];
    board_set_beam(board, (uint32_t)numbers[2]);
    board->hooks = (Hooks){.context = e, .read_device = read_device, .write_device = write_device};
    e->last_line = ELECTRON_FIRST_LINE + (mode == 3 || mode == 6 ? 249 : 255);
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        e->raised_at[flag] = next_raising(e, flag);
    m6502_init(&e->cpu, board, board->machine->cpu);
    e->cpu.pc = (uint16_t)start;
    return is_whole && m6502_run(&e->cpu, board->clock + numbers[3]) == STOP_OUT_OF_TIME;
}

int main(int count, char **arguments) {
    unsigned long numbers[4];
    if (count != 2 + (int)COUNT_OF(numbers))
        return EXIT_FAILURE;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = strtoul(arguments[2 + i], NULL, 10);
    Electron *electron = calloc(1, sizeof *electron);
    bool succeeded = electron && run(electron, arguments[1], numbers);
    free(electron);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
