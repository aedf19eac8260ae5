// The Z80's instructions. A *form* is one opcode, fully spelt out: its operation, its operands, the
// places of its operand bytes, and its machine cycles. The assembler, the disassembler and the CPU
// that runs all work from forms, and forms.c holds the one table that they come from.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// clang-format off
#define Z80_OPERATIONS(X) \
    X(ADD) X(ADC) X(SUB) X(SBC) X(AND) X(XOR) X(OR) X(CP) \
    X(RLC) X(RRC) X(RL) X(RR) X(SLA) X(SRA) X(SLL) X(SRL) X(BIT) X(RES) X(SET) \
    X(RLCA) X(RRCA) X(RLA) X(RRA) X(DAA) X(CPL) X(SCF) X(CCF) X(NEG) X(RLD) X(RRD) X(INC) X(DEC) \
    X(LD) X(PUSH) X(POP) X(EX) X(EXX) X(IN) X(OUT) \
    X(JP) X(JR) X(DJNZ) X(CALL) X(RST) X(RET) X(RETI) X(RETN) \
    X(NOP) X(HALT) X(DI) X(EI) X(IM) \
    X(LDI) X(LDD) X(LDIR) X(LDDR) X(CPI) X(CPD) X(CPIR) X(CPDR) \
    X(INI) X(IND) X(INIR) X(INDR) X(OUTI) X(OUTD) X(OTIR) X(OTDR)

// Each pair of bytes from B to IYL makes the register pair of the same rank from BC to IY.
#define Z80_OPERANDS(X) \
    X(NONE, "nothing") \
    X(B, "B") X(C, "C") X(D, "D") X(E, "E") X(H, "H") X(L, "L") X(A, "A") X(F, "F") \
    X(IXH, "IXH") X(IXL, "IXL") X(IYH, "IYH") X(IYL, "IYL") X(I, "I") X(R, "R") \
    X(BC, "BC") X(DE, "DE") X(HL, "HL") X(AF, "AF") X(IX, "IX") X(IY, "IY") X(SP, "SP") \
    X(OTHER_AF, "AF'") \
    X(IF_NZ, "NZ") X(IF_Z, "Z") X(IF_NC, "NC") X(IF_C, "C") \
    X(IF_PO, "PO") X(IF_PE, "PE") X(IF_P, "P") X(IF_M, "M") \
    X(AT_BC, "(BC)") X(AT_DE, "(DE)") X(AT_HL, "(HL)") X(AT_SP, "(SP)") X(PORT_BC, "(C)") \
    X(AT_IX, "(IX+d)") X(AT_IY, "(IY+d)") X(AT_WORD, "(nn)") X(PORT_BYTE, "(n)") \
    X(BYTE, "n") X(WORD, "nn") X(RELATIVE, "an address") X(FIXED, "a number")
// clang-format on

#define Z80_OPERATION_CONSTANT(name) Z80_##name,
typedef enum Z80Operation {
    Z80_OPERATIONS(Z80_OPERATION_CONSTANT) Z80_OPERATION_COUNT
} Z80Operation;

// ARG_FIXED is a number that is part of the opcode: a bit, a mode, or the address of an RST.
#define Z80_OPERAND_CONSTANT(name, spelling) ARG_##name,
typedef enum Z80Operand { Z80_OPERANDS(Z80_OPERAND_CONSTANT) Z80_OPERAND_COUNT } Z80Operand;

// The prefixes that come before an opcode.
typedef enum Z80Page {
    PAGE_MAIN,
    PAGE_CB,
    PAGE_ED,
    PAGE_DD,
    PAGE_FD,
    PAGE_DD_CB,
    PAGE_FD_CB,
    Z80_PAGE_COUNT
} Z80Page;

enum { Z80_LONGEST = 4, Z80_MOST_OPERANDS = 3, Z80_MOST_CYCLES = 6 };

// As the table spells them.
typedef enum Z80CycleKind {
    CYCLE_FETCH = 'F', // of an opcode or a prefix
    CYCLE_READ = 'R',  // of memory, operand bytes included
    CYCLE_WRITE = 'W',
    CYCLE_INPUT = 'I',
    CYCLE_OUTPUT = 'O',
    CYCLE_ACKNOWLEDGE = 'A', // of an interrupt
    CYCLE_INTERNAL = 'X',
} Z80CycleKind;

typedef struct Z80Cycles {
    uint8_t count;
    struct {
        uint8_t kind, t_states;
    } items[Z80_MOST_CYCLES];
} Z80Cycles;

typedef struct Z80Form {
    uint8_t page, opcode, size;
    uint8_t operation;
    // As Zilog writes them, but that all of ADD to CP name A, and that JP (HL) is JP HL. A shift,
    // RES or SET on (IX+d) may end with a register, which gets a copy of the result.
    uint8_t operands[Z80_MOST_OPERANDS];
    uint8_t fixed;                     // the value of an ARG_FIXED
    uint8_t displacement_at, value_at; // which bytes hold d, and n or nn; 0 if none does
    bool is_duplicate; // it does what another opcode does, or nothing, so it is never assembled
    Z80Cycles cycles;
    Z80Cycles taken; // if its condition holds or it repeats; empty if it has only one time
} Z80Form;

extern const char z80_operation_names[Z80_OPERATION_COUNT][5];
extern const char *const z80_operand_names[Z80_OPERAND_COUNT];

// A DD or FD that comes before DD, FD or ED is a one-byte NOP. Any other prefix has size 0.
Z80Form z80_form(Z80Page page, unsigned opcode);
// Of the instruction that starts with these bytes. Returns the index of the opcode among them.
unsigned z80_find_opcode(const uint8_t bytes[Z80_LONGEST], Z80Page *page);
Z80Form z80_decode(const uint8_t bytes[Z80_LONGEST]);
// Writes the prefixes and the opcode, and leaves the operand bytes alone.
void z80_write_opcode(const Z80Form *form, uint8_t bytes[Z80_LONGEST]);

// From the end of one instruction to the start of the handler, in interrupt mode 0, 1 or 2.
Z80Cycles z80_interrupt_cycles(unsigned mode);

static inline bool z80_is_condition(unsigned operand) {
    return operand >= ARG_IF_NZ && operand <= ARG_IF_M;
}

static inline bool z80_is_indexed(unsigned operand) {
    return operand == ARG_AT_IX || operand == ARG_AT_IY;
}
