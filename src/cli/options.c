#include "cli/options.h"

#include <stdlib.h>
#include <string.h>

#include "base/files.h"
#include "base/text.h"
#include "disc/dfs.h"

enum { LARGEST_WORK_LIMIT = 1000000 };

typedef enum FlagKind {
    FLAG_SOURCE,
    FLAG_OUTPUT,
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
    FLAG_LISTING,
    FLAG_JSON,
    FLAG_VERBOSE,
    FLAG_QUIET,
    FLAG_GLOBALS,
    FLAG_PATHS,
    FLAG_LABELS,
    FLAG_VISUAL_C,
    FLAG_WORK_LIMIT,
    FLAG_VERSION,
    FLAG_HELP,
} FlagKind;

typedef struct Flag {
    FlagKind kind;
    const char *name;
    const char *value; // what follows it, or NULL
    const char *help;  // NULL for another spelling
} Flag;

static const Flag flags[] = {
    {FLAG_SOURCE, "-i", "FILE", "the source, which may also be a plain argument"},
    {FLAG_OUTPUT, "-o", "FILE", "the name for a SAVE that gives none"},
    {FLAG_DISC, "-do", "FILE", "save into this .ssd disc image, not into host files"},
    {FLAG_TEMPLATE, "-di", "FILE", "start the disc as a copy of this image"},
    {FLAG_BOOT, "-boot", "NAME", "add a !Boot file that runs NAME"},
    {FLAG_BOOT_OPTION, "-opt", "N", "the disc's boot option, as in *OPT 4,N"},
    {FLAG_TITLE, "-title", "TEXT", "the disc's title"},
    {FLAG_CYCLE, "-cycle", "N", "the disc's cycle number"},
    {FLAG_NUMBER, "-D", "NAME[=NUMBER]", "define a number; TRUE if none is given"},
    {FLAG_STRING, "-S", "NAME=TEXT", "define a string"},
    {FLAG_INCLUDE, "-I", "FOLDER", "also look here for files that the source reads"},
    {FLAG_MACHINE, "--machine", "NAME", "as if the source began with MACHINE \"NAME\""},
    {FLAG_SPACED, "-w", NULL, "require a space after each mnemonic"},
    {FLAG_LISTING, "--lst", "FILE", "write the cycle listing (- for standard output)"},
    {FLAG_JSON, "--cycles-json", "FILE", "write the cycle counts as JSON (- likewise)"},
    {FLAG_VERBOSE, "-v", NULL, "print BeebAsm's listing, whatever VERBOSE is"},
    {FLAG_QUIET, "-q", NULL, "do not print it, whatever VERBOSE is"},
    {FLAG_GLOBALS, "-d", NULL, "print the global labels"},
    {FLAG_PATHS, "-dd", NULL, "print every label, with its scopes"},
    {FLAG_LABELS, "-labels", "FILE", "send -d and -dd to this file"},
    {FLAG_VISUAL_C, "-vc", NULL, "start messages with file(line), as Visual C++ does"},
    {FLAG_WORK_LIMIT, "--work-limit", "N", "allow N times the usual work before giving up"},
    {FLAG_VERSION, "--version", NULL, "print the version"},
    {FLAG_HELP, "--help", NULL, "print this help"},
    {FLAG_HELP, "-help", NULL, NULL},
    {FLAG_HELP, "-h", NULL, NULL},
};

static void add_machine_names(Buffer *out) {
    for (size_t i = 0; i < machine_count; i++)
        buffer_printf(out, "%s%s", i ? ", " : "", machines[i].name);
}

void options_add_help(Buffer *out) {
    buffer_add_text(out, "Usage: beamlock [options] SOURCE\n"
                         "A BeebAsm-compatible 6502 assembler that counts cycles.\n\n");
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        const Flag *flag = &flags[i];
        if (flag->help)
            buffer_printf(
                out, "  %-20s%s\n",
                arena_printf(out->arena, "%s %s", flag->name, flag->value ? flag->value : ""),
                flag->help);
    }
    buffer_add_text(out, "\nMachines: ");
    add_machine_names(out);
    buffer_add_text(out, "\nExample: beamlock game.asm -do game.ssd -boot Game --lst game.lst\n");
}

// BeebAsm takes whatever decimal number the text starts with, so a slip is only a warning.
static unsigned read_disc_number(const Flag *flag, const char *text, Diagnostics *diagnostics) {
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (end == text || *end)
        diag_warning(diagnostics, (Site){0}, "%s needs a decimal number, so '%s' counts as %ld",
                     flag->name, text, number);
    return (unsigned)number;
}

static unsigned read_work_limit(const char *text, Diagnostics *diagnostics) {
    char *end = NULL;
    long number = strtol(text, &end, 10);
    if (*end || number < 1 || number > LARGEST_WORK_LIMIT)
        diag_error(diagnostics, (Site){0}, "--work-limit needs a number from 1 to %d, not '%s'",
                   LARGEST_WORK_LIMIT, text);
    return (unsigned)number;
}

static const Machine *read_machine(const char *name, Diagnostics *diagnostics) {
    const Machine *machine = machine_named(name);
    if (!machine) {
        Buffer names = {.arena = diagnostics->arena};
        add_machine_names(&names);
        diag_error(diagnostics, (Site){0}, "unknown machine '%s'; the machines are %s", name,
                   buffer_text(&names));
    }
    return machine;
}

static void apply(Options *options, const Flag *flag, const char *value, Diagnostics *diagnostics) {
    Arena *arena = diagnostics->arena;
    AssemblyOptions *assembly = &options->assembly;
    DiscOptions *disc = &options->disc;
    switch (flag->kind) {
    case FLAG_SOURCE: assembly->source = value; break;
    case FLAG_OUTPUT: assembly->default_output = value; break;
    case FLAG_DISC: options->disc_path = value; break;
    case FLAG_TEMPLATE: disc->template_path = value; break;
    case FLAG_BOOT: disc->boot_file = value; break;
    case FLAG_BOOT_OPTION: disc->boot_option = read_disc_number(flag, value, diagnostics); break;
    case FLAG_TITLE: disc->title = value; break;
    case FLAG_CYCLE: disc->cycle = read_disc_number(flag, value, diagnostics); break;
    case FLAG_NUMBER:
    case FLAG_STRING:
        PUSH(arena, assembly->definitions, (Definition){value, flag->kind == FLAG_STRING});
        break;
    case FLAG_INCLUDE: PUSH(arena, assembly->include_folders, value); break;
    case FLAG_MACHINE: assembly->machine = read_machine(value, diagnostics); break;
    case FLAG_SPACED: assembly->spaced_opcodes = true; break;
    case FLAG_LISTING: options->listing_path = value; break;
    case FLAG_JSON: options->json_path = value; break;
    case FLAG_VERBOSE: assembly->verbosity = VERBOSITY_VERBOSE; break;
    case FLAG_QUIET: assembly->verbosity = VERBOSITY_QUIET; break;
    case FLAG_GLOBALS: options->dumps_globals = true; break;
    case FLAG_PATHS: assembly->wants_label_paths = true; break;
    case FLAG_LABELS: options->labels_path = value; break;
    case FLAG_VISUAL_C: options->visual_c = true; break;
    case FLAG_WORK_LIMIT: assembly->work_limit = read_work_limit(value, diagnostics); break;
    case FLAG_VERSION: options->shows_version = true; break;
    case FLAG_HELP: options->shows_help = true; break;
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

static void refuse_double_sided(const char *path, Diagnostics *diagnostics) {
    const char *extension = path ? strrchr(path, '.') : NULL;
    if (extension && text_same_word(extension, ".dsd"))
        diag_error(diagnostics, (Site){0},
                   "'%s': double-sided .dsd images are not supported yet; use an .ssd", path);
}

static void check_whole(const Options *options, Diagnostics *diagnostics) {
    const DiscOptions *disc = &options->disc;
    if (!options->assembly.source)
        diag_note(diag_error(diagnostics, (Site){0}, "no source file was given"),
                  "usage: beamlock [options] SOURCE; --help lists the options");
    if (disc->template_path && !options->disc_path)
        diag_error(diagnostics, (Site){0}, "-di needs -do, to name the disc image to write");
    if (disc->title && strlen(disc->title) > DFS_TITLE_LENGTH)
        diag_error(diagnostics, (Site){0},
                   "the title '%s' has %zu characters, and a disc's title holds at most %d",
                   disc->title, strlen(disc->title), DFS_TITLE_LENGTH);
    refuse_double_sided(disc->template_path, diagnostics);
    refuse_double_sided(options->disc_path, diagnostics);
}

// The template is found as the source's files are: by either slash, and in any case.
static const char *find_template(Arena *arena, const char *name) {
    PathMatch match = path_find(arena, "", name);
    return match.path && !match.rival ? match.path : name;
}

Options options_parse(int count, char **arguments, Diagnostics *diagnostics) {
    Options options = {0};
    for (int i = 0; i < count && !diagnostics->errors; i++) {
        const char *argument = arguments[i];
        const Flag *flag = flag_named(argument);
        if (flag && flag->value && i + 1 == count)
            diag_error(diagnostics, (Site){0}, "%s needs a value: %s %s", argument, argument,
                       flag->value);
        else if (flag)
            apply(&options, flag, flag->value ? arguments[++i] : "", diagnostics);
        else if (argument[0] == '-')
            report_unknown(argument, diagnostics);
        else if (options.assembly.source)
            diag_error(diagnostics, (Site){0},
                       "there can be only one source, but '%s' follows '%s'", argument,
                       options.assembly.source);
        else
            options.assembly.source = argument;
        if (options.shows_help || options.shows_version)
            return options;
    }
    if (!diagnostics->errors)
        check_whole(&options, diagnostics);
    if (options.disc.template_path)
        options.disc.template_path = find_template(diagnostics->arena, options.disc.template_path);
    options.assembly.wants_disc = options.disc_path != NULL;
    options.assembly.wants_trace = options.listing_path || options.json_path;
    return options;
}
