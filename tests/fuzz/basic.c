// The input is a PUTBASIC file. A program that is accepted must be a whole chain of lines.
#include "disc/basic.h"
#include "harness.h"

enum { HEADER_SIZE = 4, END_MARK = 0xFF };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Save save = {.kind = SAVE_BASIC,
                 .name = "P",
                 .host_path = "p.bas",
                 .length = size,
                 .is_for_basic_iv = size % 2,
                 .bytes = (const uint8_t *)arena_copy(&arena, data, size)};
    Buffer program = basic_tokenise(&save, &diagnostics);
    const uint8_t *bytes = (const uint8_t *)program.data;
    for (size_t at = 0; !diagnostics.errors; at += bytes[at + 3]) {
        harness_require(at + 2 <= program.length && bytes[at] == '\r');
        if (bytes[at + 1] == END_MARK) {
            harness_require(at + 2 == program.length);
            break;
        }
        harness_require(at + HEADER_SIZE <= program.length && bytes[at + 3] >= HEADER_SIZE);
    }
    arena_free(&arena);
    return 0;
}
