// Paging is a table of sixteen windows, rebuilt whenever a paging register is written. The time of
// a bus cycle comes from the machine's own rule, so the CPU and the analysis share one table.
#include "run/board.h"

#include <assert.h>
#include <string.h>

#include "machine/electron.h"

enum {
    MOS_START = 0xC000,
    MASTER_PRIVATE_AT_BANK = 0x1000, // the rest of it lies over the MOS
    PAGING_REGISTER_MIRRORS = 3,     // each also answers at the next three addresses
    ROMSEL_BANK = 0x0F,
    ROMSEL_PRIVATE = 0x80,

    ELECTRON_PAGING = 0xFE05,
    ELECTRON_DECODED_BITS = 0xFF0F,
    ELECTRON_KEYBOARD_BANK = 8, // and 9. BASIC is in 10 and 11
    ELECTRON_CARTRIDGE_BANK = 12,
    FRAME_PAIR_CYCLES = 2 * FRAME_CYCLES + LINE_CYCLES,

    FLOATING_BUS = 0xFF,
};

static Paging paging_of(const Machine *machine) {
    if (machine_has_z80(machine))
        return PAGING_CPC;
    if (machine->phases == 1)
        return PAGING_NONE;
    if (machine->family == &electron_family)
        return PAGING_ELECTRON;
    if (machine->family == &master_family)
        return PAGING_MASTER;
    return strcmp(machine->name, "bplus") == 0 ? PAGING_B_PLUS : PAGING_MODEL_B;
}

void board_reset(Board *board, const Machine *machine) {
    assert((machine->phases & (machine->phases - 1)) == 0 && "board_phase masks the clock");
    memset(board, 0, offsetof(Board, memory));
    board->machine = machine;
    board->paging = paging_of(machine);
    board->irq_from = NEVER;
    board->demand = DEMAND_EVERY_LINE;
    board->beam_offset = ELECTRON_FIRST_LINE * LINE_CYCLES;
    board->plain_below = board->paging == PAGING_NONE       ? ADDRESS_COUNT
                         : board->paging == PAGING_ELECTRON ? 0
                                                            : IO_START;
    board_set_paging(board, 0, 0);
}

static void map(Board *board, unsigned start, unsigned size, uint32_t location, bool is_rom) {
    for (unsigned window = start >> WINDOW_SHIFT; window < (start + size) >> WINDOW_SHIFT;
         window++) {
        board->window_offset[window] = location - start;
        board->rom_windows =
            (uint16_t)((board->rom_windows & ~(1U << window)) | (unsigned)is_rom << window);
    }
}

// Each configuration picks four of the eight 16K pages.
static void map_cpc(Board *board, unsigned configuration) {
    static const uint8_t pages[8][4] = {{0, 1, 2, 3}, {0, 1, 2, 7}, {4, 5, 6, 7}, {0, 3, 2, 7},
                                        {0, 4, 2, 3}, {0, 5, 2, 3}, {0, 6, 2, 3}, {0, 7, 2, 3}};
    for (unsigned i = 0; i < 4; i++)
        map(board, i * BANK_SIZE, BANK_SIZE, pages[configuration % 8][i] * (uint32_t)BANK_SIZE,
            false);
}

// ACCCON's D and E bits are left out: they matter only to the video and to the MOS's own ROM.
void board_set_paging(Board *board, uint8_t romsel, uint8_t acccon) {
    board->romsel = romsel;
    board->acccon = acccon;
    map(board, 0, ADDRESS_COUNT, 0, false);
    if (board->paging == PAGING_CPC)
        map_cpc(board, romsel);
    if (board->paging == PAGING_NONE || board->paging == PAGING_CPC)
        return;
    unsigned bank = romsel & ROMSEL_BANK;
    map(board, BANK_START, BANK_SIZE, bank_location(bank, BANK_START),
        board->rom_banks >> bank & 1);
    map(board, MOS_START, ADDRESS_COUNT - MOS_START, MOS_START, true);
    if (board->paging == PAGING_B_PLUS && romsel & ROMSEL_PRIVATE)
        map(board, BANK_START, PRIVATE_SIZE, PRIVATE_LOCATIONS, false);
    if (board->paging != PAGING_MASTER)
        return;
    if (romsel & ROMSEL_PRIVATE)
        map(board, BANK_START, MASTER_PRIVATE_AT_BANK, PRIVATE_LOCATIONS, false);
    if (acccon & ACCCON_PAGES_SHADOW)
        map(board, SHADOW_START, SHADOW_SIZE, SHADOW_LOCATIONS, false);
    if (acccon & ACCCON_PAGES_PRIVATE)
        map(board, MOS_START, PRIVATE_SIZE - MASTER_PRIVATE_AT_BANK,
            PRIVATE_LOCATIONS + MASTER_PRIVATE_AT_BANK, false);
}

static bool is_register(unsigned address, unsigned first) {
    return (address & ~(unsigned)PAGING_REGISTER_MIRRORS) == first;
}

uint8_t board_read_device(Board *board, unsigned address) {
    if (board->paging == PAGING_MASTER) {
        if (board->acccon & ACCCON_TST)
            return board->memory[address]; // the ROM under the devices
        if (is_register(address, ROMSEL))
            return board->romsel & (ROMSEL_PRIVATE | ROMSEL_BANK);
        if (is_register(address, ACCCON))
            return board->acccon;
    }
    return board->hooks.read_device ? board->hooks.read_device(board->hooks.context, address)
                                    : FLOATING_BUS;
}

// While the keyboard or BASIC is paged in, the Electron's ULA ignores a request for banks 0-7.
static void page_electron(Board *board, uint8_t value) {
    uint8_t bank = value & ROMSEL_BANK;
    bool is_held =
        board->romsel >= ELECTRON_KEYBOARD_BANK && board->romsel < ELECTRON_CARTRIDGE_BANK;
    if (!is_held || bank >= ELECTRON_KEYBOARD_BANK)
        board_set_paging(board, bank, 0);
}

void board_write_device(Board *board, unsigned address, uint8_t value) {
    if (board->paging == PAGING_ELECTRON) {
        if ((address & ELECTRON_DECODED_BITS) == ELECTRON_PAGING)
            page_electron(board, value);
        else if (board->machine->shared_ram && electron_family.latches_at(address) & LATCH_VIDEO)
            board->demand = electron_ram.demand_in(electron_ram.mode_after(value));
    } else if (board->paging == PAGING_MODEL_B ? address >> 4 == ROMSEL >> 4
                                               : is_register(address, ROMSEL)) {
        board_set_paging(board, value, board->acccon);
    } else if (board->paging == PAGING_MASTER && is_register(address, ACCCON)) {
        board_set_paging(board, board->romsel, value);
    }
    if (board->hooks.write_device)
        board->hooks.write_device(board->hooks.context, address, value);
}

static unsigned speed_of(const Board *board, unsigned address, bool is_write) {
    // The machine's rule cannot know which bank is paged in.
    if (board->paging == PAGING_ELECTRON && address - BANK_START < BANK_SIZE)
        return !is_write && board->romsel >> 1 == ELECTRON_KEYBOARD_BANK >> 1 ? SPEED_DISPUTED
                                                                              : SPEED_FAST;
    return board->machine->speed(address, is_write, board->acccon);
}

uint32_t board_beam(const Board *board, uint64_t clock) {
    uint32_t position = (uint32_t)((clock + board->beam_offset) % FRAME_PAIR_CYCLES);
    return position < FRAME_CYCLES ? position : position - FRAME_CYCLES;
}

void board_set_beam(Board *board, uint32_t position) {
    board->beam_offset =
        position + FRAME_PAIR_CYCLES - (uint32_t)(board->clock % FRAME_PAIR_CYCLES);
}

void board_tick(Board *board, unsigned address, bool is_write) {
    unsigned speed = address < board->plain_below ? SPEED_FAST : speed_of(board, address, is_write);
    if (speed & SPEED_CONTENDED) {
        uint32_t start = board_beam(board, board->clock);
        board->clock +=
            board->machine->shared_ram->cycle_end(start, board->demand, !board->disputed_is_slow) -
            start;
        return;
    }
    bool is_slow = speed & SPEED_DISPUTED ? board->disputed_is_slow : speed & SPEED_SLOW;
    board->clock += is_slow ? board->machine->slow_cycles[board_phase(board)] : 1U;
}
