#include "disc/inf.h"

#include <string.h>

#include "base/files.h"

enum { IO_PROCESSOR = 0x30000 };

// A DFS catalogue's &3xxxx stands for &FFFFxxxx.
static unsigned widened(uint32_t address) {
    return (address & IO_PROCESSOR) == IO_PROCESSOR ? address | 0xFFFF0000U : address;
}

void inf_write(const Save *save, Buffer *out) {
    const char *path = path_with_slashes(out->arena, save->name),
               *name = path + path_folder_length(path);
    const char *quote = strchr(name, ' ') ? "\"" : "";
    buffer_printf(out, "%s%s%s%s %08X %08X %08zX\n", quote,
                  strlen(name) > 2 && name[1] == '.' ? "" : "$.", name, quote, widened(save->load),
                  widened(save->exec), save->length);
}
