#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "disc/dfs.h"
#include "disc/host_text.h"

enum { STANDARD_WORK = 250000000, LARGEST_WORK_LIMIT = 1000000 };

typedef enum FlagKind {
    FLAG_SOURCE,
    FLAG_OUTPUT,
    FLAG_INF,
    FLAG_AMSDOS,
    FLAG_DISC,
    FLAG_TEMPLATE,
    FLAG_BOOT,
    FLAG_BOOT_OPTION,
    FLAG_TITLE,
    FLAG_CYCLE,
    FLAG_NUMBER,
    FLAG_STRING,
    FLAG_INCLUDE,
    FLAG_MACHINE,
    FLAG_SPACED,
    FLAG_REPORT,
    FLAG_EXPAND,
    FLAG_TEST,
    FLAG_DEPFILE,
    FLAG_SUMMARY,
    FLAG_VERBOSE,
    FLAG_QUIET,
    FLAG_GLOBALS,
    FLAG_PATHS,
    FLAG_LABELS,
    FLAG_VISUAL_C,
    FLAG_WARNING_OFF,
    FLAG_WORK_LIMIT,
    FLAG_REQUEST,
} FlagKind;

typedef struct Flag {
    const char *name;
    const char *value; // what follows it, or NULL
    FlagKind kind;
    unsigned which; // Report or Request
} Flag;

static const Flag flags[] = {
    {"-i", "FILE", FLAG_SOURCE, 0},
    {"-o", "FILE", FLAG_OUTPUT, 0},
    {"--inf", NULL, FLAG_INF, 0},
    {"--amsdos", NULL, FLAG_AMSDOS, 0},
    {"-do", "FILE", FLAG_DISC, 0},
    {"-di", "FILE", FLAG_TEMPLATE, 0},
    {"-boot", "NAME", FLAG_BOOT, 0},
    {"-opt", "N", FLAG_BOOT_OPTION, 0},
    {"-title", "TEXT", FLAG_TITLE, 0},
    {"-cycle", "N", FLAG_CYCLE, 0},
    {"-D", "NAME[=NUMBER]", FLAG_NUMBER, 0},
    {"-S", "NAME=TEXT", FLAG_STRING, 0},
    {"-I", "FOLDER", FLAG_INCLUDE, 0},
    {"--machine", "NAME", FLAG_MACHINE, 0},
    {"-w", NULL, FLAG_SPACED, 0},
    {"--lst", "FILE", FLAG_REPORT, REPORT_LISTING},
    {"--lst-expand", NULL, FLAG_EXPAND, 0},
    {"--test", NULL, FLAG_TEST, 0},
    {"--cycles-json", "FILE", FLAG_REPORT, REPORT_JSON},
    {"--raster-map", "FILE", FLAG_REPORT, REPORT_RASTER_MAP},
    {"--vice-labels", "FILE", FLAG_REPORT, REPORT_VICE_LABELS},
    {"--source-map", "FILE", FLAG_REPORT, REPORT_SOURCE_MAP},
    {"--depfile", "FILE", FLAG_DEPFILE, 0},
    {"--summary", NULL, FLAG_SUMMARY, 0},
    {"-v", NULL, FLAG_VERBOSE, 0},
    {"-q", NULL, FLAG_QUIET, 0},
    {"-d", NULL, FLAG_GLOBALS, 0},
    {"-dd", NULL, FLAG_PATHS, 0},
    {"-labels", "FILE", FLAG_LABELS, 0},
    {"-vc", NULL, FLAG_VISUAL_C, 0},
    {"--warning-off", "NAME", FLAG_WARNING_OFF, 0},
    {"--work-limit", "N", FLAG_WORK_LIMIT, 0},
    {"--lsp", NULL, FLAG_REQUEST, REQUEST_SERVE},
    {"--library", NULL, FLAG_REQUEST, REQUEST_LIBRARY},
    {"--show-library", "NAME", FLAG_REQUEST, REQUEST_LIBRARY_FILE},
    {"--version", NULL, FLAG_REQUEST, REQUEST_VERSION},
    {"--help", NULL, FLAG_REQUEST, REQUEST_HELP},
    {"-help", NULL, FLAG_REQUEST, REQUEST_HELP},
    {"-h", NULL, FLAG_REQUEST, REQUEST_HELP},
};

// BeebAsm takes whatever decimal number the text starts with, so a slip is only a warning.
static unsigned read_disc_number(const Flag *flag, const char *text, Diagnostics *diagnostics) {
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (end == text || *end)
        diag_warning(diagnostics, WARN_OPTION_VALUE, (Site){0},
                     "%s needs a decimal number, so '%s' counts as %ld", flag->name, text, number);
    else if (flag->kind == FLAG_BOOT_OPTION && (number < 0 || number > DFS_BOOT_EXEC))
        diag_warning(diagnostics, WARN_OPTION_VALUE, (Site){0},
                     "-opt needs 0 to 3, so %ld counts as %u", number, (unsigned)number & 3);
    return (unsigned)number;
}

static uint64_t read_work_limit(const char *text, Diagnostics *diagnostics) {
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (*end || number < 1 || number > LARGEST_WORK_LIMIT)
        diag_error(diagnostics, (Site){0}, "--work-limit needs a number from 1 to %d, not '%s'",
                   LARGEST_WORK_LIMIT, text);
    return (uint64_t)number * STANDARD_WORK;
}

static const Machine *read_machine(const char *name, Diagnostics *diagnostics) {
    const Machine *machine = machine_named(name);
    if (!machine)
        diag_error(diagnostics, (Site){0}, "unknown machine '%s'; the machines are %s", name,
                   machine_names(diagnostics->arena));
    return machine;
}

static WarningSet read_warning(const char *name, Diagnostics *diagnostics) {
    WarningSet named = warnings_named(name);
    if (!named)
        diag_error(diagnostics, (Site){0}, "%s", warning_unknown_text(diagnostics->arena, name));
    diag_turn_off(diagnostics, named);
    return named;
}

static void apply(Options *options, const Flag *flag, const char *value, Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    AssemblyOptions *assembly = &options->assembly;
    DiscOptions *disc = &options->disc;
    switch (flag->kind) {
    case FLAG_SOURCE: assembly->source = value; break;
    case FLAG_OUTPUT: assembly->default_output = value; break;
    case FLAG_DISC: disc->path = value; break;
    case FLAG_TEMPLATE: disc->template_path = value; break;
    case FLAG_BOOT: disc->boot_file = host_text_name(value, (Site){0}, diagnostics); break;
    case FLAG_BOOT_OPTION: disc->boot_option = read_disc_number(flag, value, diagnostics); break;
    case FLAG_TITLE: disc->title = host_text_name(value, (Site){0}, diagnostics); break;
    case FLAG_CYCLE: disc->cycle = read_disc_number(flag, value, diagnostics); break;
    case FLAG_NUMBER:
    case FLAG_STRING:
        PUSH(arena, assembly->definitions, (Definition){value, flag->kind == FLAG_STRING});
        break;
    case FLAG_INCLUDE: PUSH(arena, assembly->include_folders, value); break;
    case FLAG_MACHINE: assembly->machine = read_machine(value, diagnostics); break;
    case FLAG_SPACED: assembly->spaced_opcodes = true; break;
    case FLAG_REPORT: options->reports[flag->which] = (ReportFile){flag->name, value}; break;
    case FLAG_EXPAND: options->expands_listing = true; break;
    case FLAG_TEST: assembly->runs_tests = true; break;
    case FLAG_DEPFILE: options->depfile_path = value; break;
    case FLAG_SUMMARY: options->summarises = true; break;
    case FLAG_AMSDOS: options->writes_amsdos = true; break;
    case FLAG_INF: options->writes_inf = true; break;
    case FLAG_VERBOSE: assembly->verbosity = VERBOSITY_VERBOSE; break;
    case FLAG_QUIET: assembly->verbosity = VERBOSITY_QUIET; break;
    case FLAG_GLOBALS: options->dumps_globals = true; break;
    case FLAG_PATHS: options->dumps_paths = true; break;
    case FLAG_LABELS: options->labels_path = value; break;
    case FLAG_VISUAL_C: options->visual_c = true; break;
    case FLAG_WARNING_OFF: assembly->warnings_off |= read_warning(value, diagnostics); break;
    case FLAG_WORK_LIMIT: assembly->work_limit = read_work_limit(value, diagnostics); break;
    case FLAG_REQUEST:
        options->request = (Request)flag->which;
        options->library_name = value;
        break;
    }
}

static const Flag *flag_named(const char *name) {
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        if (!strcmp(flags[i].name, name))
            return &flags[i];
    return NULL;
}

static void report_unknown(const char *argument, Diagnostics *diagnostics) {
    Diagnostic *error = diag_error(diagnostics, (Site){0}, "unknown option '%s'", argument);
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const Flag *flag = &flags[i];
        size_t length = strlen(flag->name);
        bool is_joined = flag->value && !strncmp(argument, flag->name, length) &&
                         (argument[length] == '=' || (length == 2 && flag->name[1] <= 'Z'));
        if (is_joined || (length > 3 && text_distance(argument, flag->name) <= 1)) {
            diag_note(error, "did you mean '%s%s%s'?", flag->name, flag->value ? " " : "",
                      flag->value ? flag->value : "");
            return;
        }
    }
    diag_note(error, "beamlock --help lists the options");
}

static void check_whole(const Options *options, Diagnostics *diagnostics) {
    const DiscOptions *disc = &options->disc;
    if (!options->assembly.source)
        diag_note(diag_error(diagnostics, (Site){0}, "no source file was given"),
                  "usage: beamlock [options] SOURCE; --help lists the options");
    if (disc->template_path && !disc->path)
        diag_error(diagnostics, (Site){0}, "-di needs -do, to name the disc image to write");
    if (disc->title && strlen(disc->title) > DFS_TITLE_LENGTH)
        diag_error(diagnostics, (Site){0},
                   "the title '%s' has %zu characters, and a disc's title holds at most %d",
                   disc->title, strlen(disc->title), DFS_TITLE_LENGTH);
}

// The latest value of each flag, in the order of `flags`. NULL if it was not given.
typedef const char *Given[COUNT_OF(flags)];

static void note_given(Given given, const Flag *flag, const char *value, Diagnostics *diagnostics) {
    const char *earlier = given[flag - flags];
    bool accumulates = flag->kind == FLAG_NUMBER || flag->kind == FLAG_STRING ||
                       flag->kind == FLAG_INCLUDE || flag->kind == FLAG_WARNING_OFF;
    if (earlier && !accumulates && strcmp(earlier, value) != 0)
        diag_warning(diagnostics, WARN_IGNORED_OPTION, (Site){0},
                     "%s %s is ignored, as %s %s follows it", flag->name, earlier, flag->name,
                     value);
    given[flag - flags] = value;
}

// Why a flag that was given will do nothing, or NULL.
static const char *why_ignored(const Options *options, FlagKind kind) {
    const DiscOptions *disc = &options->disc;
    if ((kind == FLAG_INF || kind == FLAG_AMSDOS) && disc->path)
        return "with -do, as no host files are saved";
    if (kind == FLAG_EXPAND && !options->reports[REPORT_LISTING].path &&
        !options->reports[REPORT_RASTER_MAP].path)
        return "without --lst or --raster-map";
    if (kind == FLAG_LABELS && !options->dumps_globals && !options->dumps_paths)
        return "without -d or -dd, which choose the labels to write";
    if (kind != FLAG_BOOT && kind != FLAG_BOOT_OPTION && kind != FLAG_TITLE && kind != FLAG_CYCLE)
        return NULL;
    if (!disc->path)
        return "without -do, as no disc is written";
    if (disc->template_path)
        return "with -di, as the disc keeps the template's title, cycle number and way of booting";
    if (kind == FLAG_BOOT_OPTION && disc->boot_file && disc->boot_option != DFS_BOOT_EXEC)
        return "with -boot, which needs boot option 3";
    return NULL;
}

static void warn_of_ignored(const Options *options, Given given, Diagnostics *diagnostics) {
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const char *reason = given[i] ? why_ignored(options, flags[i].kind) : NULL;
        if (reason)
            diag_warning(diagnostics, WARN_IGNORED_OPTION, (Site){0}, "%s is ignored %s",
                         flags[i].name, reason);
    }
}

// The template is found as the source's files are: by either slash, and in any case.
static const char *find_template(const Inputs *inputs, Arena *arena, const char *name) {
    PathMatch match = inputs_find(inputs, arena, "", name);
    return match.path && !match.rival ? match.path : name;
}

static void ask_for_what_is_needed(Options *options) {
    AssemblyOptions *assembly = &options->assembly;
    const ReportFile *reports = options->reports;
    assembly->wants_disc = options->disc.path;
    assembly->wants_regions = options->summarises;
    assembly->wants_timeline = reports[REPORT_RASTER_MAP].path;
    assembly->wants_marks = assembly->runs_tests;
    assembly->wants_costs = assembly->wants_marks || assembly->wants_timeline ||
                            reports[REPORT_LISTING].path || reports[REPORT_JSON].path;
    assembly->wants_trace = assembly->wants_costs || reports[REPORT_SOURCE_MAP].path ||
                            reports[REPORT_VICE_LABELS].path;
    assembly->wants_global_labels = options->dumps_globals;
    assembly->wants_label_paths =
        options->dumps_paths || reports[REPORT_VICE_LABELS].path || reports[REPORT_SOURCE_MAP].path;
}

Options options_parse(int count, const char *const *arguments, Diagnostics *diagnostics) {
    Options options = {.assembly.work_limit = STANDARD_WORK};
    Given given = {0};
    for (int i = 0; i < count && !diagnostics->errors; i++) {
        const char *argument = arguments[i];
        const Flag *flag = flag_named(argument);
        const char *value = NULL;
        if (flag && flag->value && i + 1 == count) {
            diag_error(diagnostics, (Site){0}, "%s needs a value: %s %s", argument, argument,
                       flag->value);
        } else if (flag) {
            value = flag->value ? arguments[++i] : "";
        } else if (argument[0] == '-' && argument[1]) {
            report_unknown(argument, diagnostics);
        } else if (options.assembly.source) {
            diag_error(diagnostics, (Site){0},
                       "there can be only one source, but '%s' follows '%s'", argument,
                       options.assembly.source);
        } else {
            flag = flag_named("-i");
            value = argument;
        }
        if (value) {
            note_given(given, flag, value, diagnostics);
            apply(&options, flag, value, diagnostics);
        }
        if (options.request != REQUEST_BUILD)
            return options;
    }
    if (!diagnostics->errors)
        check_whole(&options, diagnostics);
    if (!diagnostics->errors)
        warn_of_ignored(&options, given, diagnostics);
    if (options.disc.template_path)
        options.disc.template_path =
            find_template(&options.assembly.inputs, diagnostics->arena, options.disc.template_path);
    options.reads_standard_input = options.assembly.source && !strcmp(options.assembly.source, "-");
    if (options.reads_standard_input)
        options.assembly.source = "<stdin>";
    ask_for_what_is_needed(&options);
    return options;
}
