// What one instruction did, in terms that suit any CPU. Watchers and monitors see only this.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// How the CPU came by the address of its next instruction.
typedef enum Transfer {
    TRANSFER_NONE, // it follows in memory
    TRANSFER_BRANCH,
    TRANSFER_JUMP,
    TRANSFER_INDIRECT_JUMP,
    TRANSFER_CALL,
    TRANSFER_RETURN,
    TRANSFER_BREAK,
    TRANSFER_INTERRUPT, // no instruction ran: the step's address is that of the one held up
    TRANSFER_INTERRUPT_RETURN,
} Transfer;

typedef enum TouchKind {
    TOUCH_READ,
    TOUCH_WRITE,
    TOUCH_POINTER, // a read of part of an address
    TOUCH_PUSH,
    TOUCH_PULL,
} TouchKind;

// A read or write that has a purpose. Fetches of the instruction and dummy cycles are left out.
typedef struct Touch {
    uint32_t location;
    uint16_t address;
    uint8_t kind, value;
} Touch;

enum { MOST_TOUCHES = 5 };

typedef struct Step {
    uint64_t start; // the board's clock is now at its end
    uint32_t location;
    uint16_t address, next_address;
    uint8_t opcode, size;
    uint8_t transfer;
    bool was_interruptible; // as it started

    // The operand's address before any index was added, and how it was formed.
    uint16_t base;
    bool is_indexed, is_indirect;

    uint8_t touch_count;
    Touch touches[MOST_TOUCHES];
} Step;
