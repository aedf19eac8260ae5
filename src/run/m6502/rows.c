// Works out once, from each opcode's bus cycles, what the core would otherwise ask at every step.
#include "run/m6502/rows.h"

#include <string.h>

static const Opcode unstable_opcodes[] = {
    {0x8B, RUN_ANE, MODE_IMMEDIATE, SET_UNDOCUMENTED, "PP", NULL},
    {0xBB, RUN_LAS, MODE_ABS_Y, SET_UNDOCUMENTED, "PPPuF", NULL},
    {0xAB, RUN_LXA, MODE_IMMEDIATE, SET_UNDOCUMENTED, "PP", NULL},
    {0x93, RUN_SHA, MODE_IND_Y, SET_UNDOCUMENTED, "PPZZUW", NULL},
    {0x9F, RUN_SHA, MODE_ABS_Y, SET_UNDOCUMENTED, "PPPUW", NULL},
    {0x9B, RUN_SHS, MODE_ABS_Y, SET_UNDOCUMENTED, "PPPUW", NULL},
    {0x9E, RUN_SHX, MODE_ABS_Y, SET_UNDOCUMENTED, "PPPUW", NULL},
    {0x9C, RUN_SHY, MODE_ABS_X, SET_UNDOCUMENTED, "PPPUW", NULL},
};

static bool reads_operand(const Opcode *opcode, const char *letters) {
    switch (opcode->mnemonic) {
    case OP_JMP:
    case OP_SAX:
    case OP_STA:
    case OP_STX:
    case OP_STY:
    case OP_STZ: return false;
    default: return strchr(letters, 'F') || (strchr(letters, 'Z') && !strchr(letters, 'W'));
    }
}

static M6502Row prepare(const Opcode *opcode, Cpu part) {
    const char *letters = opcode_cycles(opcode, part);
    return (M6502Row){
        .letters = letters,
        .operation = opcode->mnemonic,
        .mode = opcode->mode,
        .size = mode_info[opcode->mode].size,
        .cycles = (uint8_t)(opcode_plain_cycles(opcode, part) - opcode_is_conditional(opcode)),
        .crossing_cycles = strpbrk(letters, "up") != NULL,
        .reads_operand = reads_operand(opcode, letters),
    };
}

void m6502_prepare_rows(M6502Row rows[256], Cpu part) {
    Decoder decoder = {0};
    decoder_init(&decoder);
    if (part == CPU_6502)
        for (size_t i = 0; i < COUNT_OF(unstable_opcodes); i++)
            decoder.rows[part][unstable_opcodes[i].byte] = &unstable_opcodes[i];
    for (unsigned byte = 0; byte < 256; byte++)
        rows[byte] =
            decoder.rows[part][byte] ? prepare(decoder.rows[part][byte], part) : (M6502Row){0};
}
