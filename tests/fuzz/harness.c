#include "harness.h"

#include <stdlib.h>
#include <unistd.h>

#include "assemble/rounds.h"
#include "cli/products.h"

// Far below the usual limit, so that endless loops do not use up the run.
enum { FUZZ_WORK = 300000 };
// Reports take far longer than assembling, so only some inputs get them all.
enum { ALL_REPORTS_EVERY = 16, PLAIN_ARGUMENTS = 5, LISTING_ARGUMENTS = 7 };

static char source_path[] = "/tmp/beamlock-fuzz-XXXXXX";

static void remove_source(void) {
    remove(source_path);
}

void harness_require(int holds) {
    if (!holds)
        abort();
}

void harness_assemble(const void *text, size_t length, bool with_listing) {
    static int file = -1;
    if (file < 0) {
        file = mkstemp(source_path);
        harness_require(file >= 0 && !atexit(remove_source));
    }
    harness_require(!ftruncate(file, (off_t)length) &&
                    pwrite(file, text, length, 0) == (ssize_t)length);

    const char *arguments[] = {source_path, "-do",           "out.dsd", "-v",
                               "-dd",       "--lst",         "-",       "--cycles-json",
                               "-",         "--raster-map",  "-",       "--source-map",
                               "-",         "--vice-labels", "-",       "--summary"};
    size_t count = length % ALL_REPORTS_EVERY == 0 ? COUNT_OF(arguments)
                   : with_listing                  ? LISTING_ARGUMENTS
                                                   : PLAIN_ARGUMENTS;
    Arena arena = {0};
    Diagnostics problems = {.arena = &arena};
    Options options = options_parse((int)count, arguments, &problems);
    harness_require(!problems.errors);
    options.assembly.work_limit = FUZZ_WORK;

    Assembly assembly = {0};
    assemble(&options.assembly, &arena, &assembly);
    if (!assembly.diagnostics.errors)
        products_make(&options, &assembly);
    harness_require(diag_text(&assembly.diagnostics, (DiagnosticStyle){0})[0] ||
                    !assembly.diagnostics.errors);
    arena_free(&assembly.arena);
    arena_free(&arena);
}
