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
    const String *name = string_now(a, statement->arguments);
    const File *file = name ? files_open(a, string_for_host(name), statement->arguments) : NULL;
    if (!file)
        return;
    uint32_t start = a->pass.address;
    Buffer contents = latest_contents(a, file);
    image_emit(a, (const uint8_t *)contents.data, contents.length);
    trace_binary_file(a, start, string_for_host(name));
    record_bytes(a, CELL_DATA, start, 0);
}
