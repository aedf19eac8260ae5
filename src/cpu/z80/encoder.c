#include "cpu/z80/encoder.h"

#include <string.h>

static unsigned as_written(unsigned operand) {
    return operand >= ARG_BYTE        ? ARG_WORD
           : operand == ARG_PORT_BYTE ? ARG_AT_WORD
           : operand == ARG_IF_C      ? ARG_C
                                      : operand;
}

void z80_encoder_init(Z80Encoder *encoder) {
    for (unsigned index = Z80_PAGE_COUNT * 256; index--;) {
        Z80Encoding *encoding = &encoder->all[index];
        const Z80Form *form = &encoding->form;
        encoding->form = z80_form((Z80Page)(index / 256), index % 256);
        if (!form->size || form->is_duplicate)
            continue;
        const Z80Encoding **first = &encoder->first[form->operation][as_written(form->operands[0])];
        encoding->next = *first;
        *first = encoding;
    }
}

bool z80_operand_fits(unsigned written, unsigned wanted) {
    return written == as_written(wanted);
}

const Z80Encoding *z80_encoder_find(const Z80Encoder *encoder, Z80Operation operation,
                                    const uint8_t written[Z80_MOST_OPERANDS]) {
    const Z80Encoding *encoding = encoder->first[operation][written[0]];
    while (encoding && !(z80_operand_fits(written[1], encoding->form.operands[1]) &&
                         z80_operand_fits(written[2], encoding->form.operands[2])))
        encoding = encoding->next;
    return encoding;
}

const Z80Encoding *z80_encoder_next_fixed(const Z80Encoding *encoding) {
    const Z80Encoding *next = encoding->next;
    while (next && memcmp(next->form.operands, encoding->form.operands, Z80_MOST_OPERANDS) != 0)
        next = next->next;
    return next;
}
