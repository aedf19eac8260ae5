#include "harness.h"

#include <stdlib.h>

#include "assemble/rounds.h"
#include "cli/products.h"

// Far below the usual limit, so that endless loops do not use up the run.
enum { FUZZ_WORK = 300000 };
// Reports take far longer than assembling, so only some inputs get them all.
// Half of the rest get no -v, so that their instructions are packed.
enum { ALL_REPORTS_EVERY = 16, PLAIN_ARGUMENTS = 4, LISTING_ARGUMENTS = 7 };

void harness_require(int holds) {
    if (!holds)
        abort();
}

void harness_assemble(const void *text, size_t length, bool with_listing) {
    const char *arguments[] = {
        "-", "-do",          "out.dsd", "-dd",          "-v", "--lst",         "-", "--cycles-json",
        "-", "--raster-map", "-",       "--source-map", "-",  "--vice-labels", "-", "--summary"};
    size_t count = length % ALL_REPORTS_EVERY == 0 ? COUNT_OF(arguments)
                   : with_listing                  ? LISTING_ARGUMENTS
                                                   : PLAIN_ARGUMENTS + length % 2;
    Arena arena = {0};
    Diagnostics problems = {.arena = &arena};
    Options options = options_parse((int)count, arguments, &problems);
    harness_require(!problems.errors);
    options.assembly.work_limit = FUZZ_WORK;
    Buffer source = {.arena = &arena};
    buffer_add(&source, text, length);
    inputs_supply(&options.assembly.inputs, options.assembly.source, source);

    Assembly assembly = {0};
    assemble(&options.assembly, &arena, &assembly);
    if (!assembly.diagnostics.errors)
        products_make(&options, &assembly);
    harness_require(diag_text(&assembly.diagnostics, (DiagnosticStyle){0})[0] ||
                    !assembly.diagnostics.errors);
    arena_free(&assembly.arena);
    arena_free(&arena);
}
