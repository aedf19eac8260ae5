#include "cpu/m6502/opcodes.h"

#include <string.h>

#define MNEMONIC_NAME(name) #name,
const char mnemonic_names[MNEMONIC_COUNT][5] = {MNEMONICS(MNEMONIC_NAME)};

const ModeInfo mode_info[MODE_COUNT] = {
    [MODE_IMPLIED] = {1, "", ""},    [MODE_ACCUMULATOR] = {1, "A", ""},
    [MODE_IMMEDIATE] = {2, "#", ""}, [MODE_ZP] = {2, "", ""},
    [MODE_ZP_X] = {2, "", ",X"},     [MODE_ZP_Y] = {2, "", ",Y"},
    [MODE_ABS] = {3, "", ""},        [MODE_ABS_X] = {3, "", ",X"},
    [MODE_ABS_Y] = {3, "", ",Y"},    [MODE_IND_ZP] = {2, "(", ")"},
    [MODE_IND_X] = {2, "(", ",X)"},  [MODE_IND_Y] = {2, "(", "),Y"},
    [MODE_IND_ABS] = {3, "(", ")"},  [MODE_IND_ABS_X] = {3, "(", ",X)"},
    [MODE_RELATIVE] = {2, "", ""},   [MODE_ZP_RELATIVE] = {3, "", ""},
};

const Mode narrow_form[MODE_COUNT] = {
    [MODE_IMMEDIATE] = MODE_IMMEDIATE, [MODE_ABS] = MODE_ZP,
    [MODE_ABS_X] = MODE_ZP_X,          [MODE_ABS_Y] = MODE_ZP_Y,
    [MODE_IND_ABS] = MODE_IND_ZP,      [MODE_IND_ABS_X] = MODE_IND_X,
    [MODE_IND_Y] = MODE_IND_Y,         [MODE_ZP_RELATIVE] = MODE_ZP_RELATIVE,
};

void encoder_init(Encoder *encoder) {
    // Backwards, so that the first of several encodings wins.
    for (const Opcode *row = opcode_table + opcode_count; row != opcode_table;) {
        row--;
        if (row->set != SET_RESERVED)
            encoder->rows[row->mnemonic][row->mode] = row;
    }
    memcpy(encoder->rows[OP_CLR], encoder->rows[OP_STZ], sizeof encoder->rows[OP_CLR]);
    encoder->rows[OP_INA][MODE_IMPLIED] = encoder->rows[OP_INC][MODE_ACCUMULATOR];
    encoder->rows[OP_DEA][MODE_IMPLIED] = encoder->rows[OP_DEC][MODE_ACCUMULATOR];
}

void decoder_init(Decoder *decoder) {
    const Opcode *one_cycle_nop = NULL;
    for (const Opcode *row = opcode_table; row < opcode_table + opcode_count; row++) {
        if (row->nmos_cycles)
            decoder->rows[CPU_6502][row->byte] = row;
        if (row->cmos_cycles && row->set != SET_WDC)
            decoder->rows[CPU_R65C02][row->byte] = row;
        if (row->cmos_cycles && row->set != SET_WDC && row->set != SET_ROCKWELL)
            decoder->rows[CPU_65C12][row->byte] = row;
        if (row->set == SET_RESERVED && row->mode == MODE_IMPLIED)
            one_cycle_nop = row;
    }
    for (int cpu = CPU_65C12; cpu < CPU_COUNT; cpu++)
        for (int byte = 0; byte < 256; byte++)
            if (!decoder->rows[cpu][byte])
                decoder->rows[cpu][byte] = one_cycle_nop;
}

bool opcode_runs_on(const Opcode *opcode) {
    switch (opcode->mnemonic) {
    case OP_JMP:
    case OP_BRA:
    case OP_RTS:
    case OP_RTI:
    case OP_BRK: return false;
    default: return true;
    }
}

bool opcode_writes_memory(const Opcode *opcode) {
    static const bool writes[MNEMONIC_COUNT] = {
        [OP_STA] = true, [OP_STX] = true, [OP_STY] = true, [OP_STZ] = true, [OP_SAX] = true,
        [OP_ASL] = true, [OP_LSR] = true, [OP_ROL] = true, [OP_ROR] = true, [OP_INC] = true,
        [OP_DEC] = true, [OP_TRB] = true, [OP_TSB] = true, [OP_SLO] = true, [OP_RLA] = true,
        [OP_SRE] = true, [OP_RRA] = true, [OP_DCP] = true, [OP_ISC] = true,
    };
    bool changes_a_bit = opcode->mnemonic >= OP_RMB0 && opcode->mnemonic <= OP_SMB7;
    return changes_a_bit || (writes[opcode->mnemonic] && opcode->mode != MODE_ACCUMULATOR);
}

unsigned opcode_plain_cycles(const Opcode *opcode, Cpu cpu) {
    const char *cycles = opcode_cycles(opcode, cpu);
    return (unsigned)strlen(cycles) - (strpbrk(cycles, "up") != NULL);
}
