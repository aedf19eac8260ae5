// The input becomes a source that always parses, so that the run is spent in the analysis. Its
// first two bytes choose the machine and the origin. After that, most bytes are opcodes with their
// operands.
#include "base/buffer.h"
#include "cpu/m6502/disassemble.h"
#include "harness.h"
#include "machine/machine.h"

enum { LABELS = 8, OPERANDS = 2 };

// Opcodes that jam an NMOS part stand for these, with two labels and a number.
static const char *const statements[] = {
    "ASSUME X, 0, n",
    "ASSUME TRIPS, 1, n + 1",
    "ASSUME BEAM, n * 128",
    "ASSUME TARGET, a, b",
    "PRINT MINCYCLES(a, b)",
    "PRINT PERIOD(a)",
    "PAD_TO a, n",
    "PAD_LOOP a, n",
    "LDA #LO(a) : PHA : LDA #HI(b)",
    "STA a + n MOD 3",
    "JSR a",
    "JMP a",
    "EQUW a - n MOD 2",
    "CLOCKSLIDE n",
    "CLEAR &2000, &3000 : ORG &2000",
    "ASSUME INTERRUPT",
};

// They come first in the table.
static size_t count_6502_machines(void) {
    size_t count = 1;
    while (count < machine_count && !machine_has_z80(&machines[count]))
        count++;
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size < 2)
        return 0;
    Arena arena = {0};
    Decoder *decoder = NEW(&arena, Decoder);
    decoder_init(decoder);
    Buffer text = {.arena = &arena};
    buffer_printf(&text,
                  "INCLUDE \"stdlib/delay.asm\" : INCLUDE \"stdlib/clockslide.asm\"\nMACHINE "
                  "\"%s\" : ORG &2000 + %u\n",
                  machines[data[0] % count_6502_machines()].name, data[1]);
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        buffer_printf(&text, "MACRO _%zu a, b, n : %s : ENDMACRO\n", i, statements[i]);
    unsigned labels = 0;
    for (size_t at = 2; at + OPERANDS < size;) {
        const uint8_t *bytes = data + at;
        const Opcode *opcode = decoder->rows[CPU_6502][bytes[0]];
        if (labels < LABELS && at * LABELS >= labels * size)
            buffer_printf(&text, ".l%u\n", labels++);
        if (!opcode)
            buffer_printf(&text, "_%zu l%d, l%d, %d",
                          (bytes[0] / 16U + bytes[1] / 64U) % COUNT_OF(statements),
                          bytes[1] % LABELS, bytes[1] / LABELS % LABELS, bytes[2]);
        else if (opcode->set != SET_BASE)
            buffer_printf(&text, "EQUB %d", bytes[0]);
        else if (opcode_is_branch(opcode))
            buffer_printf(&text, "%s P%% + 2 + %d", mnemonic_names[opcode->mnemonic],
                          (int8_t)bytes[1]);
        else
            disassemble(&text, opcode, opcode->mnemonic, bytes, 0);
        buffer_add_byte(&text, '\n');
        at += !opcode ? 1U + OPERANDS : opcode->set != SET_BASE ? 1U : mode_info[opcode->mode].size;
    }
    while (labels < LABELS)
        buffer_printf(&text, ".l%u\n", labels++);
    harness_assemble(text.data, text.length, true);
    arena_free(&arena);
    return 0;
}
