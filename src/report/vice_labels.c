#include "base/text.h"
#include "report/report.h"

void report_vice_labels(const Assembly *assembly, Buffer *out) {
    EACH (const Label, label, assembly->labels) {
        if (label->is_in_library || label->address > 0xFFFF)
            continue;
        buffer_printf(out, "al %04X .", label->address);
        // VICE takes only letters, digits and underscores.
        for (const char *c = label->is_global ? label->name : label->path + 1; *c; c++)
            buffer_add_byte(out, text_is_word(*c) ? *c : '_');
        buffer_add_byte(out, '\n');
    }
}
