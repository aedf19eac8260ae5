// What a CPC has on its ports that a program's timing rests on: the 6128's RAM banks, the gate
// array's interrupts and the vsync bit. The frame is always the firmware's, whatever the CRTC is
// told, and there is no ROM. The board's hooks see every port cycle, with the port as the address.
#pragma once

#include "run/board.h"

typedef struct CpcChips {
    // Until this is set there is no frame: the caller drives `irq_from`, and answers for vsync.
    bool has_frame;
    uint8_t lines;       // the gate array's count towards an interrupt
    uint64_t next_hsync; // the clock at which it next counts one
} CpcChips;

// From now on the gate array interrupts six times a frame, as it does once it has seen a vsync.
void cpc_chips_start_frame(CpcChips *chips, Board *board);
// Counts the lines that have ended by the board's clock.
void cpc_chips_catch_up(CpcChips *chips, Board *board);
void cpc_chips_acknowledge(CpcChips *chips, Board *board);

uint8_t cpc_chips_read(const CpcChips *chips, Board *board, unsigned port);
void cpc_chips_write(CpcChips *chips, Board *board, unsigned port, uint8_t value);
