// A machine without its CPU: memory, paging, the clock and the bus. Any CPU can be run on it.
//
// An *address* is what the CPU puts on the bus. A *location* is one byte of the machine's memory,
// so the sixteen sideways banks give &8000 sixteen locations. In main memory the two are equal.
// No chip but the paging registers is built in: the caller stands in for the rest with Hooks.
#pragma once

#include "machine/machine.h"
#include "run/step.h"

enum {
    ADDRESS_COUNT = 0x10000,
    BANK_START = 0x8000,
    BANK_SIZE = 0x4000,
    BANK_COUNT = 16,
    SHADOW_START = 0x3000,
    SHADOW_SIZE = 0x5000,
    PRIVATE_SIZE = 0x3000, // the Master's 4K at &8000 and 8K at &C000, or the B+'s 12K at &8000

    BANK_LOCATIONS = ADDRESS_COUNT,
    SHADOW_LOCATIONS = BANK_LOCATIONS + BANK_COUNT * BANK_SIZE,
    PRIVATE_LOCATIONS = SHADOW_LOCATIONS + SHADOW_SIZE,
    LOCATION_COUNT = PRIVATE_LOCATIONS + PRIVATE_SIZE,

    ACCCON_PAGES_SHADOW = 0x04,  // the X bit
    ACCCON_PAGES_PRIVATE = 0x08, // the Y bit

    WINDOW_SHIFT = 12, // memory is paged in windows of 4K
    WINDOW_COUNT = ADDRESS_COUNT >> WINDOW_SHIFT,
};

#define NEVER UINT64_MAX

typedef enum Paging {
    PAGING_NONE, // a second processor: 64K of RAM and no devices
    PAGING_MODEL_B,
    PAGING_B_PLUS,
    PAGING_MASTER,
    PAGING_ELECTRON,
    PAGING_CPC, // `romsel` is the 6128's RAM configuration, and its second 64K is banks 0-3
} Paging;

// Any of these may be NULL. Each may change the board and the CPU, and may set `is_stopping`.
typedef struct Hooks {
    void *context;
    // Every bus cycle at &FC00-&FEFF, dummy ones too, with the clock at the cycle's end.
    // On a CPC, every port cycle.
    uint8_t (*read_device)(void *context, unsigned address);
    void (*write_device)(void *context, unsigned address, uint8_t value);
    // Before an instruction at a trapped location. True means that the hook did the work itself
    // and has moved the program counter on, as a stand-in for a MOS call does.
    bool (*stand_in)(void *context, unsigned address);
    // After each instruction, interrupt taken, and stand-in.
    void (*watch)(void *context, const Step *step);
} Hooks;

// Why a run ended.
typedef enum Stop { STOP_ASKED, STOP_OUT_OF_TIME, STOP_JAMMED } Stop;

typedef struct Board {
    const Machine *machine;
    Paging paging;
    bool disputed_is_slow; // the caller's choice, where the sources disagree
    Hooks hooks;

    uint64_t clock;    // in cycles. 0 is phase 0
    uint64_t irq_from; // when the interrupt line goes active, or NEVER. The caller releases it
    bool is_stopping;

    // If video shares the RAM:
    Demand demand;
    uint32_t beam_offset; // from the clock; at first, to the start of the display

    uint16_t rom_banks; // a bit for each bank that ignores writes
    uint8_t romsel, acccon;
    uint32_t window_offset[WINDOW_COUNT]; // from an address to its location
    uint16_t rom_windows;
    uint32_t plain_below; // addresses below this are fast, and are no device's

    uint8_t memory[LOCATION_COUNT];
    bool is_trapped[LOCATION_COUNT];
} Board;

// Resets all but `memory` and `is_trapped`. Every bank is RAM, and bank 0 is paged in.
void board_reset(Board *board, const Machine *machine);
// Sets the paging registers without the rules that a program's writes to them must follow.
void board_set_paging(Board *board, uint8_t romsel, uint8_t acccon);

// Moves the clock over one bus cycle, with its stretching.
void board_tick(Board *board, unsigned address, bool is_write);

// The beam's position at some time, if video shares the RAM. The second of each two frames has a
// line more.
uint32_t board_beam(const Board *board, uint64_t clock);
// The position counts through two frames, and its column must fit the phase.
void board_set_beam(Board *board, uint32_t position);

uint8_t board_read_device(Board *board, unsigned address);
void board_write_device(Board *board, unsigned address, uint8_t value);

static inline unsigned board_phase(const Board *board) {
    return (unsigned)board->clock & (board->machine->phases - 1U);
}

static inline uint32_t bank_location(unsigned bank, unsigned address) {
    return BANK_LOCATIONS + bank * BANK_SIZE + address - BANK_START;
}

static inline uint32_t board_location(const Board *board, unsigned address) {
    return board->window_offset[address >> WINDOW_SHIFT] + address;
}

static inline bool board_is_device(const Board *board, unsigned address) {
    return address - IO_START < IO_END - IO_START && board->paging != PAGING_NONE &&
           board->paging != PAGING_CPC;
}

static inline bool board_is_rom(const Board *board, unsigned address) {
    return board->rom_windows >> (address >> WINDOW_SHIFT) & 1;
}

// The byte of memory at an address, even under a device. It may be written, even in ROM.
static inline uint8_t *board_byte(Board *board, unsigned address) {
    return &board->memory[board_location(board, address)];
}

// These two do what the CPU's read and write do, but take no time.
static inline uint8_t board_read(Board *board, unsigned address) {
    return board_is_device(board, address) ? board_read_device(board, address)
                                           : *board_byte(board, address);
}

static inline void board_write(Board *board, unsigned address, uint8_t value) {
    if (board_is_device(board, address))
        board_write_device(board, address, value);
    else if (!board_is_rom(board, address))
        *board_byte(board, address) = value;
}
