#include <stdlib.h>
#include <string.h>

#include "report/report.h"

static int by_value_then_name(const void *left, const void *right) {
    const Label *a = left, *b = right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return strcmp(a->name, b->name);
}

void report_label_dump(const Assembly *assembly, bool globals, bool paths, Buffer *out) {
    VECTOR(Label) dumped = {0};
    EACH (const Label, label, assembly->labels)
        if (globals && label->is_global)
            PUSH(out->arena, dumped, *label);
    if (dumped.count)
        qsort(dumped.items, dumped.count, sizeof(Label), by_value_then_name);
    EACH (const Label, label, assembly->labels)
        if (paths)
            PUSH(out->arena, dumped, (Label){.name = label->path, .address = label->address});
    buffer_add_text(out, "[{");
    EACH (const Label, label, dumped)
        buffer_printf(out, "%s'%s':%uL", label == dumped.items ? "" : ",", label->name,
                      label->address);
    buffer_add_text(out, "}]\n");
}
