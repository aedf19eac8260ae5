// A 6502, 65C12 or R65C02 that runs on a Board.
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

// The registers start at zero, with the stack empty and interrupts off.
void m6502_init(M6502 *cpu, Board *board, Cpu part);

// Runs whole instructions until a hook stops it or the clock has reached `until`.
// After a jam, `pc` is at the opcode.
Stop m6502_run(M6502 *cpu, uint64_t until);

// What JSR and RTS do to the stack and `pc`, for a stand-in. They take no time.
void m6502_call(M6502 *cpu, unsigned routine, unsigned return_address);
void m6502_return(M6502 *cpu);
