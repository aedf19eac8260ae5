// The gate array counts lines, and interrupts at 52. Two lines into vsync it starts again from 0,
// which ties the interrupts to the frame.
#include "run/z80/cpc_chips.h"

#include "machine/cpc.h"

enum {
    VSYNC_LINE = 240,
    VSYNC_LINES = 8,
    RESTART_LINE = VSYNC_LINE + 1, // at its end
    HSYNC_END = 60,                // the column
    INTERRUPT_LINES = 52,
    LATE_LINES = 32, // the bit of the count that an acknowledge clears

    // A port is selected by a few of its address bits.
    PAGING_SELECT_BITS = 0x8000,
    GATE_ARRAY_BITS = 0xC000,
    GATE_ARRAY = 0x4000,
    PPI_BITS = 0x0B00,
    PPI_PORT_B = 0x0100,

    COMMAND_BITS = 0xC0,
    COMMAND_MODE = 0x80,
    COMMAND_PAGING = 0xC0,
    MODE_CLEARS_COUNT = 0x10,
    PORT_B_VSYNC = 0x01,
    PORT_B_LINKS = 0x1E, // an Amstrad, at 50 Hz
    FLOATING_BUS = 0xFF,
};

static unsigned line_at(uint64_t clock) {
    return (unsigned)(clock / CPC_LINE_NOPS % CPC_FRAME_LINES);
}

void cpc_chips_start_frame(CpcChips *chips, Board *board) {
    uint64_t next = board->clock - board->clock % CPC_LINE_NOPS + HSYNC_END;
    next += next < board->clock ? CPC_LINE_NOPS : 0;
    unsigned lines = (line_at(next) + CPC_FRAME_LINES - RESTART_LINE - 1) % INTERRUPT_LINES;
    *chips = (CpcChips){true, (uint8_t)lines, next};
    board->irq_from = NEVER;
}

void cpc_chips_catch_up(CpcChips *chips, Board *board) {
    for (; chips->has_frame && chips->next_hsync < board->clock;
         chips->next_hsync += CPC_LINE_NOPS) {
        bool restarts = line_at(chips->next_hsync) == RESTART_LINE;
        chips->lines++;
        if (chips->lines >= (restarts ? LATE_LINES : INTERRUPT_LINES) && board->irq_from == NEVER)
            board->irq_from = chips->next_hsync;
        if (restarts || chips->lines == INTERRUPT_LINES)
            chips->lines = 0;
    }
}

void cpc_chips_acknowledge(CpcChips *chips, Board *board) {
    chips->lines %= LATE_LINES;
    board->irq_from = NEVER;
}

uint8_t cpc_chips_read(const CpcChips *chips, Board *board, unsigned port) {
    bool is_port_b = chips->has_frame && (port & PPI_BITS) == PPI_PORT_B;
    uint8_t value = board->hooks.read_device ? board->hooks.read_device(board->hooks.context, port)
                    : is_port_b              ? PORT_B_LINKS
                                             : FLOATING_BUS;
    // The byte is read in the NOP that has just ended.
    bool is_vsync = line_at(board->clock - 1) - VSYNC_LINE < VSYNC_LINES;
    return is_port_b ? (uint8_t)((value & ~PORT_B_VSYNC) | is_vsync) : value;
}

void cpc_chips_write(CpcChips *chips, Board *board, unsigned port, uint8_t value) {
    if (!(port & PAGING_SELECT_BITS) && (value & COMMAND_BITS) == COMMAND_PAGING)
        board_set_paging(board, value, 0);
    if (chips->has_frame && (port & GATE_ARRAY_BITS) == GATE_ARRAY &&
        (value & COMMAND_BITS) == COMMAND_MODE && value & MODE_CLEARS_COUNT) {
        cpc_chips_catch_up(chips, board);
        chips->lines = 0;
        board->irq_from = NEVER;
    }
    if (board->hooks.write_device)
        board->hooks.write_device(board->hooks.context, port, value);
}
