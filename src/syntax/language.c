#include "syntax/language.h"

void language_choose_cpu(Language *language, bool is_z80) {
    if (!is_z80) {
        language->z80 = NULL;
    } else if (!language->z80) {
        language->z80 = NEW(language->names.arena, Z80Encoder);
        z80_encoder_init(language->z80);
    }
}
