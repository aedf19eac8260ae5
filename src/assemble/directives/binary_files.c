#include "assemble/directives/binary_files.h"

#include "assemble/core/evaluate.h"
#include "assemble/core/host_files.h"
#include "assemble/core/image.h"
#include "assemble/core/record.h"
#include "assemble/core/trace.h"
#include "base/files.h"

// As under BeebAsm, a host file that this pass has saved is read back as saved.
static Buffer latest_contents(Assembler *a, const File *file) {
    Buffer contents = file->bytes;
    EACH (const Save, save, a->result->saves) {
        spend(a, 1);
        if (!a->options->wants_disc && !strcmp(path_with_slashes(a->arena, save->name), file->path))
            contents = (Buffer){.data = (char *)save->bytes, .length = save->length};
    }
    return contents;
}

void binary_files_run_incbin(Assembler *a, const Stmt *statement) {
    const Expr *expr = statement->arguments;
    const String *name = string_now(a, expr);
    const File *file = name ? files_open(a, string_for_host(name), expr) : NULL;
    if (!file)
        return;
    Buffer contents = latest_contents(a, file);
    int32_t size = (int32_t)contents.length, offset = 0;
    if (expr->next && !integer_now(a, expr->next, 0, size, "the offset into this file", &offset))
        return;
    int32_t length = size - offset;
    if (expr->next && expr->next->next &&
        !integer_now(a, expr->next->next, 0, length, "the length, to stay inside this file,",
                     &length))
        return;
    uint32_t start = a->pass.address;
    image_emit(a, (const uint8_t *)buffer_text(&contents) + offset, (size_t)length);
    trace_binary_file(a, start, string_for_host(name));
    record_bytes(a, CELL_DATA, start, 0);
}

Value binary_files_size(Assembler *a, const Expr *call) {
    Value argument = evaluate(a, call->first);
    const String *name = as_string(a, call->first, argument);
    const File *file = name ? files_open(a, string_for_host(name), call->first) : NULL;
    if (file)
        return value_number((double)latest_contents(a, file).length);
    return value_is_known(argument) ? value_failed() : argument;
}
