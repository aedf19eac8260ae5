// What the timing analysis took for granted about each byte. The monitors check a run against it.
#pragma once

#include <stdint.h>

typedef enum ByteMark {
    MARK_ASSEMBLED = 1 << 0, // code, or data that is saved; not space left by SKIP
    MARK_CODE = 1 << 1,      // part of an instruction
    MARK_EXPOSED = 1 << 2,   // an unknown pointer, or code outside the source, may change it
    MARK_ENTRY = 1 << 3,     // code outside the source may come in here
    MARK_HANDLER = 1 << 4,   // so may an interrupt
    MARK_LANDING = 1 << 5,   // a computed jump was followed to here
    MARK_STARTS_TOTAL = 1 << 6,

    // On the first byte of an instruction:
    MARK_LOST_JUMP = 1 << 7, // where it goes could not be worked out, unless that is a plain return
    MARK_UNKNOWN_OPCODE = 1 << 8,
    MARK_UNKNOWN_POINTER = 1 << 9,
    MARK_SPARES_CODE = 1 << 10, // a store that was taken to stay in data, or to load code
    MARK_STACK_SLOT = 1 << 11,  // a store that was followed into the stack
    // A store that was not, though it may go there; or a return from a stack that was lost sight
    // of.
    MARK_SPARES_STACK = 1 << 12,
    MARK_TAKEN_AS_QUIET = 1 << 13,   // its count needs interrupts to be off, and no SEI says so
    MARK_TAKEN_AS_OUTSIDE = 1 << 14, // space that is run with unknown code in it
    MARK_PLAIN_NUMBER = 1 << 15,     // its operand is no label, so any bank or overlay will do

    // On an entry point that changes D, I or the paging, where no lost jump was taken to come.
    MARK_UNFORESEEN = 1 << 16,
    ALL_MARKS = 2 * MARK_UNFORESEEN - 1,
} ByteMark;

// One byte that the source emitted.
typedef struct MarkedByte {
    uint32_t marks;
    uint16_t address;
    uint8_t value;
    uint32_t save; // which of the assembly's saves holds it, plus 1; or 0
    // On an instruction's first byte: the byte that its operand's label names, plus 1; or 0.
    uint32_t named;
    // With MARK_LANDING: the address of the one jump that was followed to here, or 0 if several
    // were.
    uint16_t lone_jump;
} MarkedByte;
