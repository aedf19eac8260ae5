// What an instruction set gives the timing analysis. Each instruction is described once, with its
// bus cycles and its effect together. The effect is a short list of actions on *slots*, which are
// the CPU's registers and flags, the instruction's operand bytes, and a few temporaries. So
// `INC &70` is: ADDRESS the operand; LOAD a temporary; add one; STORE it; TEST it for two flags.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { MOST_REGISTERS = 32, MOST_ACTIONS = 16, MOST_BUS_CYCLES = 12, MOST_OPERANDS = 2 };
enum { NO_STACK_PAGE = 0x100 }; // the stack may be anywhere

typedef enum Slot {
    // Every CPU has these. An instruction set numbers its own from FIRST_CPU_REGISTER.
    REG_INTERRUPTS, // an Interrupts
    REG_BANK,       // the machine's two paging latches
    REG_CONTROL,
    REG_STACK_BASE, // the stack pointer as the routine began
    REG_TARGET_LOW, // where a jump, call or return is going
    REG_TARGET_HIGH,
    FIRST_CPU_REGISTER,

    SLOT_OPERAND = MOST_REGISTERS,                 // and the one after it
    SLOT_TEMPORARY = SLOT_OPERAND + MOST_OPERANDS, // and the two after it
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
    ACT_OUTPUT,       // left goes to a port, whose high byte is right
    ACT_SWAP,         // to and left
    ACT_INVERT_FLAG,  // to = the opposite of left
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
    uint8_t size; // 0 if the opcode has no settled meaning, or is a prefix
    // Of a prefix: the page of opcodes that it selects, and which byte chooses from that page.
    uint8_t next_page, next_opcode_at;
    uint8_t prefix_size;     // the operands are the bytes after the first 1 + prefix_size
    uint8_t implied_operand; // the offset or address of a branch or call that has no operand
    uint8_t control, condition, taken_if, target_bias;
    // Of a jump, call or return: it does nothing unless the flag `condition` equals `taken_if`.
    bool is_conditional;
    bool waits;           // for an interrupt
    bool points_at_stack; // it makes a pointer from the stack pointer, which is not followed
    bool has_immediate;   // its operand is a value, not an address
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

typedef struct RegisterPair {
    const char *name;
    uint8_t high, low;
} RegisterPair;

typedef struct Isa {
    uint8_t register_count;
    const RegisterInfo *registers; // by Slot
    const RegisterPair *pairs;     // ending at one with no name; or NULL
    uint8_t page_count;            // of opcodes; 0 if there are no prefixes
    uint8_t longest_instruction;   // in bytes
    uint8_t carry_flag, decimal_flag;
    uint8_t interrupts_off_bit, flags_always_set; // masks in the flags' byte, or 0
    uint16_t stack_page;
    uint8_t pushed_return_bias; // a call pushes this much less than the next instruction's address
    uint8_t longest_cycles;     // of any instruction, with no waits
    // `part` is a Cpu, and `opcode` has its page as its high byte. The instruction arrives zeroed.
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

static inline int instruction_operand_count(const Instruction *instruction) {
    return instruction->size - 1 - instruction->prefix_size;
}

// Its index among the operands. An implied operand counts as the first.
static inline unsigned instruction_last_operand(const Instruction *instruction) {
    return instruction_operand_count(instruction) > 1;
}

// Whether it starts by taking its operand as the address of some data.
static inline bool instruction_names_data(const Instruction *instruction) {
    return instruction->action_count && instruction->actions[0].kind == ACT_ADDRESS &&
           instruction->actions[0].left == SLOT_OPERAND;
}

static inline bool instruction_runs_on(const Instruction *instruction) {
    return instruction->control == CONTROL_NEXT || instruction->control == CONTROL_CALL ||
           instruction->is_conditional ||
           (instruction->control == CONTROL_BRANCH && instruction->condition != SLOT_ONE);
}
