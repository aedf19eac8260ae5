// Instructions: their names, encodings and bus cycles.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// clang-format off
#define BIT_MNEMONICS(X, name) \
    X(name##0) X(name##1) X(name##2) X(name##3) X(name##4) X(name##5) X(name##6) X(name##7)

// Those up to DEA are BeebAsm's. CLR, INA and DEA are other names for STZ, INC A and DEC A.
#define MNEMONICS(X) \
    X(ADC) X(AND) X(ASL) X(BCC) X(BCS) X(BEQ) X(BIT) X(BMI) X(BNE) X(BPL) X(BRK) X(BVC) X(BVS) \
    X(CLC) X(CLD) X(CLI) X(CLV) X(CMP) X(CPX) X(CPY) X(DEC) X(DEX) X(DEY) X(EOR) X(INC) X(INX) \
    X(INY) X(JMP) X(JSR) X(LDA) X(LDX) X(LDY) X(LSR) X(NOP) X(ORA) X(PHA) X(PHP) X(PLA) X(PLP) \
    X(ROL) X(ROR) X(RTI) X(RTS) X(SBC) X(SEC) X(SED) X(SEI) X(STA) X(STX) X(STY) X(TAX) X(TAY) \
    X(TSX) X(TXA) X(TXS) X(TYA) \
    X(BRA) X(PHX) X(PHY) X(PLX) X(PLY) X(STZ) X(TRB) X(TSB) X(CLR) X(INA) X(DEA) \
    X(WAI) X(STP) X(ALR) X(ANC) X(ARR) X(DCP) X(ISC) X(LAX) X(RLA) X(RRA) X(SAX) X(SBX) X(SLO) \
    X(SRE) BIT_MNEMONICS(X, RMB) BIT_MNEMONICS(X, SMB) BIT_MNEMONICS(X, BBR) BIT_MNEMONICS(X, BBS)
// clang-format on

#define MNEMONIC_CONSTANT(name) OP_##name,
typedef enum Mnemonic { MNEMONICS(MNEMONIC_CONSTANT) MNEMONIC_COUNT } Mnemonic;
#undef MNEMONIC_CONSTANT

typedef enum Mode {
    MODE_IMPLIED,
    MODE_ACCUMULATOR,
    MODE_IMMEDIATE,
    MODE_ZP,
    MODE_ZP_X,
    MODE_ZP_Y,
    MODE_ABS,
    MODE_ABS_X,
    MODE_ABS_Y,
    MODE_IND_ZP,
    MODE_IND_X,
    MODE_IND_Y,
    MODE_IND_ABS,
    MODE_IND_ABS_X,
    MODE_RELATIVE,
    MODE_ZP_RELATIVE,
    MODE_COUNT
} Mode;

// The numbers are those of the CPU directive.
typedef enum Cpu { CPU_6502, CPU_65C12, CPU_R65C02, CPU_COUNT } Cpu;

typedef enum OpcodeSet {
    SET_BASE,
    SET_CMOS,
    SET_ROCKWELL,
    SET_WDC,          // assembled under CPU 2, though no Rockwell part has them
    SET_UNDOCUMENTED, // the stable ones of the NMOS part
    SET_RESERVED,     // CMOS opcodes that do nothing; decoded, never assembled
} OpcodeSet;

// Bus cycles are one letter each, naming the address:
//   P  the program        Z  page zero          S  the stack        V  a vector in ROM
//   F  read of the final address                W  write to it      N  read of the next one
//   U  the final address before the carry into its high byte        R  the return address
//   I  F if the index stays in the page, else P
// u and p happen only when a page is crossed, and t (a P) only when a branch is taken.
typedef struct Opcode {
    uint8_t byte;
    uint8_t mnemonic, mode, set;
    const char *nmos_cycles, *cmos_cycles;
} Opcode;

extern const Opcode opcode_table[];
extern const size_t opcode_count;

typedef struct ModeInfo {
    uint8_t size;
    const char *before, *after; // the operand's punctuation
} ModeInfo;

extern const ModeInfo mode_info[MODE_COUNT];
// For an operand as it is written, the mode that it has if its value is one byte.
extern const Mode narrow_form[MODE_COUNT];
extern const char mnemonic_names[MNEMONIC_COUNT][5];

// Indexes of the table.
typedef struct Encoder {
    const Opcode *rows[MNEMONIC_COUNT][MODE_COUNT];
} Encoder;

typedef struct Decoder {
    const Opcode *rows[CPU_COUNT][256]; // NULL where the NMOS part jams or is unstable
} Decoder;

void encoder_init(Encoder *encoder);
void decoder_init(Decoder *decoder);
// NULL where the NMOS part jams or is unstable.
const Opcode *opcode_decode(Cpu cpu, unsigned byte);

static inline const char *opcode_cycles(const Opcode *opcode, Cpu cpu) {
    return cpu == CPU_6502 ? opcode->nmos_cycles : opcode->cmos_cycles;
}

static inline bool opcode_is_branch(const Opcode *opcode) {
    return opcode->mode >= MODE_RELATIVE;
}

static inline bool opcode_is_conditional(const Opcode *opcode) {
    return opcode_is_branch(opcode) && opcode->mnemonic != OP_BRA;
}

// With no waits and no page crossed, and with a branch taken.
unsigned opcode_plain_cycles(const Opcode *opcode, Cpu cpu);
