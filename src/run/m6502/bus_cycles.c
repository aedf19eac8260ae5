// Turns each letter of the instruction table into an address, and has the board time it.
#include "run/m6502/bus_cycles.h"

#include <string.h>

#include "base/vector.h"

enum { NO_CYCLE = ADDRESS_COUNT };

static unsigned program_byte(const BusCycles *cycles, unsigned index) {
    return (uint16_t)(cycles->pc + index);
}

// While a CMOS part carries into the high byte, it reads the instruction's last byte again.
static unsigned address_of(BusCycles *cycles, char letter) {
    unsigned last_byte = program_byte(cycles, cycles->size - 1U);
    switch (letter) {
    case 'P': {
        unsigned index = cycles->fetched++;
        return program_byte(cycles, MIN(index, cycles->size));
    }
    case 'Z': return 0;
    case 'S': return M6502_STACK;
    case 'V': return M6502_IRQ_VECTOR;
    case 'R': return cycles->return_address;
    case 'N': return cycles->next;
    case 'U': return cycles->uncarried;
    case 'u': return cycles->is_crossing ? cycles->uncarried : NO_CYCLE;
    case 'I': return cycles->is_crossing ? last_byte : cycles->final;
    case 't': return cycles->is_taken ? program_byte(cycles, cycles->size) : NO_CYCLE;
    case 'p':
        return !cycles->is_crossing ? NO_CYCLE
               : cycles->is_taken   ? program_byte(cycles, cycles->size)
                                    : last_byte;
    default: return cycles->final;
    }
}

// Runs the cycles before `end`. All are dummies, but for the last if it `carries_operand`.
static void run_until(BusCycles *cycles, Board *board, const char *end, bool carries_operand) {
    while (cycles->letters < end) {
        char letter = *cycles->letters++;
        unsigned address = address_of(cycles, letter);
        if (address == NO_CYCLE)
            continue;
        cycles->last_start = board->clock;
        board_tick(board, address, letter == 'W');
        if (!board_is_device(board, address))
            continue;
        cycles->met_device = true;
        if (carries_operand && cycles->letters == end)
            return;
        if (letter == 'W')
            board_write_device(board, address, cycles->unchanged);
        else
            board_read_device(board, address);
    }
}

// An operand in page zero has no letter of its own, and no device can tell when it moves.
void bus_cycles_until_read(BusCycles *cycles, Board *board) {
    const char *read = strpbrk(cycles->letters, "FN");
    if (read)
        run_until(cycles, board, read + 1, true);
}

void bus_cycles_until_write(BusCycles *cycles, Board *board) {
    run_until(cycles, board, strchr(cycles->letters, '\0'), true);
}

void bus_cycles_finish(BusCycles *cycles, Board *board) {
    run_until(cycles, board, strchr(cycles->letters, '\0'), false);
}
