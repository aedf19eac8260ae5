#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "assemble/rounds.h"
#include "base/heap.h"
#include "cli/answers.h"
#include "cli/products.h"
#include "cli/terminal.h"
#include "lsp/server.h"

static void print(const Buffer *text, Diagnostics *diagnostics) {
    if (!outputs_print(STDOUT_FILENO, text->data, text->length))
        diag_error(diagnostics, (Site){0}, "cannot write to standard output: %s", strerror(errno));
}

static void supply_standard_input(AssemblyOptions *assembly, Diagnostics *diagnostics) {
    Buffer text = {.arena = diagnostics->arena};
    const char *problem = file_read_stream(terminal_binary_input(), &text);
    if (problem)
        diag_error(diagnostics, (Site){0}, "cannot read standard input: %s", problem);
    inputs_supply(&assembly->inputs, assembly->source, text);
}

// Returns whether there was no error.
static bool show_diagnostics(const Diagnostics *diagnostics, const Options *options) {
    DiagnosticStyle style = {options->visual_c, diagnostics->list.count && terminal_wants_colour()};
    fputs(diag_text(diagnostics, style), stderr);
    return !diagnostics->errors;
}

// Files come last, so that any new failure leaves them as they were.
static void deliver(const Options *options, Assembly *assembly) {
    Diagnostics *diagnostics = &assembly->diagnostics;
    Products products = products_make(options, assembly);
    if (diag_only_checks_failed(diagnostics))
        print(&products.printed, diagnostics);
    if (diag_only_checks_failed(diagnostics))
        outputs_write(products.files.items, products.files.count, diagnostics);
}

// Standard output is left clear for any report that has been sent there.
static void report_tests(const Options *options, Assembly *assembly) {
    bool is_taken = options->dumps_globals || options->dumps_paths;
    for (int kind = 0; kind < REPORT_COUNT; kind++)
        is_taken |= options->reports[kind].path && !strcmp(options->reports[kind].path, "-");
    if (options->assembly.verbosity == VERBOSITY_QUIET)
        return;
    if (is_taken || (options->depfile_path && !strcmp(options->depfile_path, "-")))
        fputs(buffer_text(&assembly->test_report), stderr);
    else
        print(&assembly->test_report, &assembly->diagnostics);
}

static bool build(const Options *options, Arena *arena) {
    Assembly assembly = {0};
    assemble(&options->assembly, arena, &assembly);
    print(&assembly.printed, &assembly.diagnostics);
    fputs(buffer_text(&assembly.progress), stderr);
    report_tests(options, &assembly);
    if (assembly.is_whole && diag_only_checks_failed(&assembly.diagnostics))
        deliver(options, &assembly);
    bool succeeded = show_diagnostics(&assembly.diagnostics, options);
    arena_free(&assembly.arena);
    return succeeded;
}

static AssemblyOptions read_project_flags(int count, const char *const *arguments,
                                          Diagnostics *problems) {
    Options options = options_parse(count, arguments, problems);
    if (options.request != REQUEST_BUILD || options.reads_standard_input)
        diag_error(problems, (Site){0}, "each line of a project file must build a source file");
    return options.assembly;
}

int main(int argc, char **argv) {
    heap_prepare();
#ifdef SIGPIPE
    signal(SIGPIPE, SIG_IGN); // so that the files are still written after `| head`
#endif
    Arena arena = {0};
    Diagnostics diagnostics = {.arena = &arena};
    Options options = options_parse(argc - 1, (const char *const *)argv + 1, &diagnostics);
    if (options.reads_standard_input && options.request == REQUEST_BUILD && !diagnostics.errors)
        supply_standard_input(&options.assembly, &diagnostics);
    Buffer answer = {.arena = &arena};
    answer_request(&options, &answer, &diagnostics);
    print(&answer, &diagnostics);
    bool succeeded = show_diagnostics(&diagnostics, &options);
    if (succeeded && options.request == REQUEST_BUILD)
        succeeded = build(&options, &arena);
    if (succeeded && options.request == REQUEST_SERVE)
        succeeded = server_run(read_project_flags);
    arena_free(&arena);
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}
