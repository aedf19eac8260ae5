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

enum { NO_OPCODE = 256 };

static bool runs_on_part(const Opcode *row, Cpu cpu) {
    if (cpu == CPU_6502)
        return row->nmos_cycles;
    return row->cmos_cycles && row->set != SET_WDC &&
           (row->set != SET_ROCKWELL || cpu == CPU_R65C02);
}

const Opcode *opcode_decode(Cpu cpu, unsigned byte) {
    const Opcode *one_cycle_nop = NULL;
    for (const Opcode *row = opcode_table; row < opcode_table + opcode_count; row++) {
        if (row->byte == byte && runs_on_part(row, cpu))
            return row;
        if (row->set == SET_RESERVED && row->mode == MODE_IMPLIED)
            one_cycle_nop = row;
    }
    return cpu == CPU_6502 ? NULL : one_cycle_nop;
}

void decoder_init(Decoder *decoder) {
    for (Cpu cpu = 0; cpu < CPU_COUNT; cpu++) {
        const Opcode *undefined = opcode_decode(cpu, NO_OPCODE);
        for (unsigned byte = 0; byte < 256; byte++)
            decoder->rows[cpu][byte] = undefined;
        // Backwards, so that the first of several rows wins.
        for (size_t i = opcode_count; i--;)
            if (runs_on_part(&opcode_table[i], cpu))
                decoder->rows[cpu][opcode_table[i].byte] = &opcode_table[i];
    }
}

unsigned opcode_plain_cycles(const Opcode *opcode, Cpu cpu) {
    const char *cycles = opcode_cycles(opcode, cpu);
    return (unsigned)strlen(cycles) - (strpbrk(cycles, "up") != NULL);
}
