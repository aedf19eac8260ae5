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
    TRANSFER_STAND_IN, // no instruction ran: the caller's hook did the work
} Transfer;

typedef enum TouchKind {
    TOUCH_READ,
    TOUCH_WRITE,
    TOUCH_POINTER, // a read of part of an address
    TOUCH_PUSH,
    TOUCH_PUSH_CONTROL, // of a return address or the flags
    TOUCH_PULL,
} TouchKind;

// A read or write that has a purpose. Fetches of the instruction and dummy cycles are left out.
typedef struct Touch {
    uint32_t location;
    uint16_t address;
    uint8_t kind, value;
    uint8_t previous; // what memory held
} Touch;

enum { MOST_TOUCHES = 5 };

typedef struct CpuState {
    uint32_t registers; // and flags, packed or hashed so that two states can be compared
    uint16_t stack;     // the address of the highest free byte
    bool is_decimal, is_interruptible;
} CpuState;

typedef struct Step {
    uint64_t start; // the board's clock is now at its end
    CpuState before, after;
    uint32_t location;
    uint16_t address, next_address;
    uint8_t opcode, size;
    uint8_t transfer;
    bool is_interrupt_switch; // SEI or CLI; DI or EI
    bool met_device;          // on any bus cycle, even a dummy one

    bool is_indirect; // its operand was reached through a pointer
    uint8_t touch_count;
    Touch touches[MOST_TOUCHES];
} Step;
