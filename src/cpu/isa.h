// What an instruction set gives the timing analysis. Each instruction is described once, with its
// bus cycles and its effect together. The effect is a short list of actions on *slots*, which are
// the CPU's registers and flags, the instruction's operand bytes, and a few temporaries. So
// `INC &70` is: ADDRESS the operand; LOAD a temporary; add one; STORE it; TEST it for two flags.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MOST_REGISTERS = 16, MOST_ACTIONS = 14, MOST_BUS_CYCLES = 12, LONGEST_INSTRUCTION = 3 };

typedef enum Slot {
    // Every CPU has these. An instruction set numbers its own from FIRST_CPU_REGISTER.
    REG_INTERRUPTS, // an Interrupts
    REG_BANK,       // the machine's two paging latches
    REG_CONTROL,
    REG_STACK_BASE, // the stack pointer as the routine began
    REG_TARGET_LOW, // where a jump, call or return is going
    REG_TARGET_HIGH,
    FIRST_CPU_REGISTER,

    SLOT_OPERAND = MOST_REGISTERS,                           // and the one after it
    SLOT_TEMPORARY = SLOT_OPERAND + LONGEST_INSTRUCTION - 1, // and the two after it
    SLOT_ZERO = SLOT_TEMPORARY + 3,
    SLOT_ONE,
    SLOT_CONSTANT, // the action's own `constant`
    SLOT_UNKNOWN,  // any byte when read; nowhere when written
} Slot;

// UNSTATED is how the program was entered: it has neither enabled nor disabled them.
typedef enum Interrupts { INTERRUPTS_ON, INTERRUPTS_OFF, INTERRUPTS_UNSTATED } Interrupts;

typedef enum AluOp {
    ALU_ADD,
    ALU_SUBTRACT, // a clear carry borrows
    ALU_DECIMAL_ADD,
    ALU_DECIMAL_SUBTRACT,
    ALU_AND,
    ALU_OR,
    ALU_EOR,
    ALU_CLEAR_BITS,
    ALU_ROTATE_LEFT,
    ALU_ROTATE_RIGHT,
} AluOp;

typedef enum ActionKind {
    ACT_MOVE,         // to = left
    ACT_COMPUTE,      // to = left `op` right, with `third` as the carry in
    ACT_TEST,         // the flag `to` = whether left AND constant is not zero; or is, if `inverts`
    ACT_ADDRESS,      // the address in hand = left + 256 * right + third
    ACT_LOAD,         // to = the byte `constant` after the address in hand
    ACT_STORE,        // that byte = left
    ACT_PUSH,         // left
    ACT_PULL,         // to
    ACT_PACK_FLAGS,   // to = the flags, as one byte
    ACT_UNPACK_FLAGS, // the flags = left
    ACT_READ_STACK,   // to = the stack pointer
    ACT_WRITE_STACK,  // the stack pointer = left
} ActionKind;

typedef struct Action {
    uint8_t kind, to, left, right, third, constant;
    uint8_t op, carry_out, overflow_out; // an AluOp, and two flags or SLOT_UNKNOWN
    bool may_be_decimal;                 // the sum follows the decimal flag
    bool is_lost_in_decimal;             // after such a sum the flag does not match the result
    bool inverts;
    bool wraps;               // the address never carries into its high byte
    bool is_lost_at_page_end; // a load from the next page may come from this one instead
} Action;

// Where the CPU goes after the actions.
typedef enum Control {
    CONTROL_NEXT,
    CONTROL_BRANCH, // by the signed last operand, if the flag `condition` equals `taken_if`
    CONTROL_JUMP,   // to the two operands
    CONTROL_CALL,
    CONTROL_INDIRECT_JUMP, // these three go to the TARGET registers, plus `target_bias`
    CONTROL_RETURN,
    CONTROL_INTERRUPT_RETURN,
    CONTROL_STOP, // it never comes back
} Control;

typedef enum BusAddress {
    BUS_PROGRAM,
    BUS_LOW_MEMORY, // page zero or the stack
    BUS_VECTOR,
    BUS_FINAL,     // the address in hand
    BUS_UNCARRIED, // the same, before the carry into its high byte
    BUS_AFTER_FINAL,
    BUS_TARGET,
} BusAddress;

// What may make an instruction take longer. These are ORed together.
typedef enum Variant { IF_CROSSED = 1, IF_TAKEN = 2, IF_DECIMAL = 4, VARIANT_COUNT = 8 } Variant;

typedef struct BusCycle {
    uint8_t address;
    uint8_t only_if, unless; // Variants
    bool is_write;
} BusCycle;

typedef struct Instruction {
    uint8_t size; // 0 if the opcode has no settled meaning
    uint8_t control, condition, taken_if, target_bias;
    bool has_immediate; // its operand is a value, not an address
    bool writes_memory;
    bool steps;    // it adds or takes 1, as a loop's counter does
    bool compares; // it changes only flags
    bool has_twin; // the machine's twin runs `opcode` with its own CPU's bus cycles
    uint8_t opcode;
    uint8_t action_count, cycle_count;
    uint8_t plain_cycles[VARIANT_COUNT]; // with no waits
    Action actions[MOST_ACTIONS];
    BusCycle cycles[MOST_BUS_CYCLES];
} Instruction;

typedef struct RegisterInfo {
    const char *name;
    bool is_flag;
    uint8_t flag_bit; // its mask in the flags' byte
} RegisterInfo;

typedef struct Isa {
    uint8_t register_count;
    const RegisterInfo *registers; // by Slot
    uint8_t carry_flag, decimal_flag;
    uint8_t interrupts_off_bit, flags_always_set; // masks in the flags' byte
    uint8_t stack_page;
    uint8_t pushed_return_bias; // a call pushes this much less than the next instruction's address
    uint8_t longest_cycles;     // of any instruction, with no waits
    // `part` is a Cpu. The instruction arrives zeroed.
    void (*describe)(unsigned part, unsigned opcode, Instruction *instruction);
    // Cuts a description down to what also holds on the part `other`. NULL if there is no other.
    void (*reconcile)(unsigned part, unsigned other, unsigned opcode, Instruction *instruction);
} Isa;

// Registers and flags, as a bit for each Slot.
typedef struct Usage {
    uint32_t reads, writes; // it reads only those that it has not written first
    bool uses_memory;       // or the stack
} Usage;

Usage instruction_usage(const Isa *isa, const Instruction *instruction);
uint32_t isa_flags(const Isa *isa);

static inline uint32_t isa_everything(const Isa *isa) {
    return (1U << isa->register_count) - (1U << FIRST_CPU_REGISTER);
}

static inline bool instruction_runs_on(const Instruction *instruction) {
    return instruction->control == CONTROL_NEXT || instruction->control == CONTROL_CALL ||
           (instruction->control == CONTROL_BRANCH && instruction->condition != SLOT_ONE);
}
