// The registers of a 6502, and its instruction table made ready to run.
#pragma once

#include "cpu/m6502/opcodes.h"
#include "run/board.h"

enum {
    M6502_CARRY = 0x01,
    M6502_ZERO = 0x02,
    M6502_NO_INTERRUPTS = 0x04,
    M6502_DECIMAL = 0x08,
    M6502_BREAK = 0x10, // this and the next exist only in a copy on the stack
    M6502_ALWAYS = 0x20,
    M6502_OVERFLOW = 0x40,
    M6502_NEGATIVE = 0x80,

    M6502_STACK = 0x100,
    M6502_IRQ_VECTOR = 0xFFFE,
};

// A row of the instruction table, made ready to run.
typedef struct M6502Row {
    const char *letters; // its bus cycles; NULL if it jams
    uint8_t operation, mode, size;
    uint8_t cycles;          // with no waits, no page crossed and no branch taken
    uint8_t crossing_cycles; // added when a page is crossed
    bool reads_operand;
} M6502Row;

typedef struct M6502 {
    Board *board;
    uint16_t pc;
    uint8_t a, x, y, s, p;
    bool is_cmos;
    bool is_interrupt_due; // the last instruction saw the line active
    M6502Row rows[256];
} M6502;
