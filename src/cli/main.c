#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/products.h"

static void print(const Buffer *text, Diagnostics *diagnostics) {
    if (fwrite(buffer_text(text), 1, text->length, stdout) != text->length || fflush(stdout))
        diag_error(diagnostics, (Site){0}, "cannot write to standard output: %s", strerror(errno));
}

// Returns whether there was no error.
static bool show_diagnostics(const Diagnostics *diagnostics, const Options *options) {
    const char *no_colour = getenv("NO_COLOR");
    DiagnosticStyle style = {.visual_c = options->visual_c,
                             .colour = isatty(STDERR_FILENO) && !(no_colour && *no_colour)};
    diag_print(diagnostics, style, stderr);
    return !diagnostics->errors;
}

// Files come last, so that a failure of any kind leaves them as they were.
static void deliver(const Options *options, Assembly *assembly) {
    Diagnostics *diagnostics = &assembly->diagnostics;
    Products products = products_make(options, assembly);
    if (!diagnostics->errors)
        print(&products.printed, diagnostics);
    if (!diagnostics->errors)
        outputs_write(products.files.items, products.files.count, diagnostics);
}

static bool build(const Options *options, Arena *arena) {
    Assembly assembly = {0};
    assemble(&options->assembly, arena, &assembly);
    print(&assembly.printed, &assembly.diagnostics);
    fputs(buffer_text(&assembly.progress), stderr);
    if (!assembly.diagnostics.errors)
        deliver(options, &assembly);
    bool succeeded = show_diagnostics(&assembly.diagnostics, options);
    arena_free(&assembly.arena);
    return succeeded;
}

int main(int argc, char **argv) {
#ifdef SIGPIPE
    signal(SIGPIPE, SIG_IGN); // a closed pipe is then reported like any other failed write
#endif
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Options options = options_parse(argc - 1, argv + 1, &diagnostics);
    Buffer answer = {.arena = &arena};
    if (options.shows_help)
        options_add_help(&answer);
    else if (options.shows_version)
        buffer_add_text(&answer, "beamlock " BEAMLOCK_VERSION "\n");
    print(&answer, &diagnostics);
    bool succeeded = show_diagnostics(&diagnostics, &options);
    if (succeeded && !answer.length)
        succeeded = build(&options, &arena);
    arena_free(&arena);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
