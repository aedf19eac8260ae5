#include "cli/products.h"

#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/hash.h"
#include "base/text.h"
#include "cli/depfile.h"
#include "disc/amsdos.h"
#include "disc/dsk.h"
#include "disc/inf.h"
#include "report/report.h"

// What a host file is already being used for.
typedef enum Use {
    USE_TEXT_INPUT,
    USE_BINARY_INPUT,
    USE_TEMPLATE,
    USE_SAVE,
    USE_INF,
    USE_OTHER_OUTPUT
} Use;

typedef struct Claim {
    Use use;
    const char *writer; // for an output: "SAVE" or the flag
    uint32_t index;     // for an output: its place among the files
    UT_hash_handle hh;  // keyed by the file's identity
} Claim;

typedef struct Maker {
    Assembly *assembly;
    Claim *claims;
    Products products;
} Maker;

// The claim on `path`, which is a new one for `use` if there was none.
static Claim *claim_on(Maker *maker, const char *path, Use use) {
    Arena *hash_arena = &maker->assembly->arena;
    const char *key = file_identity(hash_arena, path);
    Claim *claim = NULL;
    HASH_FIND(hh, maker->claims, key, (unsigned)strlen(key), claim);
    if (!claim) {
        claim = NEW(hash_arena, Claim);
        claim->use = use;
        HASH_ADD_KEYPTR(hh, maker->claims, key, (unsigned)strlen(key), claim);
    }
    return claim;
}

// Text comes first, so that a file that is read in two ways has the stricter protection.
static void claim_inputs(Maker *maker, const Options *options) {
    if (options->reads_standard_input) // which may be a file, as in `- < game.asm`
        claim_on(maker, "/dev/stdin", USE_TEXT_INPUT);
    EACH (const Input, input, maker->assembly->inputs)
        if (input->is_text)
            claim_on(maker, input->path, USE_TEXT_INPUT);
    EACH (const Input, input, maker->assembly->inputs)
        claim_on(maker, input->path, USE_BINARY_INPUT);
    if (options->disc.template_path)
        claim_on(maker, options->disc.template_path, USE_TEMPLATE);
}

// Such as /dev/null or /dev/stdout, which is only added to and so loses nothing by being shared.
static bool is_stream(Arena *arena, const char *path) {
    struct stat status;
    return (!stat(path, &status) && S_ISCHR(status.st_mode)) || file_descriptor(arena, path) >= 0;
}

// `may_replace` is the one kind of input that this output is allowed to overwrite, if any.
static void add_file(Maker *maker, Output output, const char *writer, Use use, Use may_replace) {
    Arena *arena = &maker->assembly->arena;
    Diagnostics *diagnostics = &maker->assembly->diagnostics;
    output.path = path_for_output(arena, output.path);
    Claim *claim = claim_on(maker, output.path, use);
    if (!*output.path) {
        diag_error(diagnostics, output.site, "%s needs a file name that is not empty", writer);
    } else if (path_names_folder(output.path)) {
        diag_error(diagnostics, output.site, "%s needs the name of a file, but '%s' is a folder's",
                   writer, output.path);
    } else if (claim->use == use && use != USE_OTHER_OUTPUT && claim->writer) {
        maker->products.files.items[claim->index] = output;
    } else if (claim->writer && !is_stream(arena, output.path)) {
        diag_error(diagnostics, maker->products.files.items[claim->index].site,
                   "%s and %s would both write '%s'", claim->writer, writer, output.path);
    } else if (claim->use != use && claim->use != may_replace && !is_stream(arena, output.path)) {
        diag_error(diagnostics, output.site, "%s would overwrite '%s', which is an input", writer,
                   output.path);
    } else {
        claim->use = use;
        claim->writer = writer;
        claim->index = maker->products.files.count;
        PUSH(arena, maker->products.files, output);
    }
}

static void add_report(Maker *maker, const char *flag, const char *path, Buffer report) {
    if (!strcmp(path, "-"))
        buffer_add(&maker->products.printed, buffer_text(&report), report.length);
    else
        add_file(maker, (Output){.path = path, .bytes = report.data, .length = report.length}, flag,
                 USE_OTHER_OUTPUT, USE_OTHER_OUTPUT);
}

static void add_host_files(Maker *maker, bool has_amsdos_headers) {
    Diagnostics *diagnostics = &maker->assembly->diagnostics;
    EACH (const Save, save, maker->assembly->saves) {
        Output output = {save->name, save->bytes, save->length, save->site};
        AmsdosName name;
        if (has_amsdos_headers && amsdos_name(save->name + path_folder_length(save->name),
                                              save->site, &name, diagnostics)) {
            Buffer contents = amsdos_contents(save, &name, diagnostics);
            output.bytes = contents.data;
            output.length = contents.length;
        }
        add_file(maker, output, "SAVE", USE_SAVE, USE_BINARY_INPUT);
    }
}

static void add_inf_files(Maker *maker) {
    EACH (const Save, save, maker->assembly->saves) {
        Buffer inf = {.arena = &maker->assembly->arena};
        inf_write(save, &inf, &maker->assembly->diagnostics);
        const char *path = arena_printf(inf.arena, "%s.inf", save->name);
        add_file(maker, (Output){path, inf.data, inf.length, save->site}, "--inf", USE_INF,
                 USE_INF);
    }
}

// The host files that were read, but for any that this build replaces.
static Paths list_inputs(Maker *maker, const Options *options) {
    Arena *arena = &maker->assembly->arena;
    Paths paths = {0};
    EACH (const Input, input, maker->assembly->inputs)
        if (!inputs_is_supplied(&options->assembly.inputs, arena, input->path) &&
            !claim_on(maker, input->path, USE_BINARY_INPUT)->writer)
            PUSH(arena, paths, input->path);
    const char *template_path = options->disc.template_path;
    if (template_path && !claim_on(maker, template_path, USE_TEMPLATE)->writer)
        PUSH(arena, paths, template_path);
    return paths;
}

// Ninja refuses a target that its rule does not declare, so reports count only if nothing is saved.
static void add_depfile(Maker *maker, const Options *options, uint32_t saved) {
    Buffer rule = {.arena = &maker->assembly->arena};
    Paths targets = {0};
    for (uint32_t i = 0; i < (saved ? saved : MIN(maker->products.files.count, 1)); i++)
        PUSH(rule.arena, targets, maker->products.files.items[i].path);
    if (!targets.count)
        PUSH(rule.arena, targets, options->depfile_path);
    depfile_write(targets, list_inputs(maker, options), &rule);
    add_report(maker, "--depfile", options->depfile_path, rule);
}

static void warn_of_empty_map(Assembly *assembly) {
    if (!assembly->timeline.moments.count)
        diag_note(
            diag_warning(&assembly->diagnostics, WARN_NOTHING_TO_DRAW, (Site){0},
                         "the raster map has nothing to draw, as no code runs with the beam known"),
            "the beam is known after RASTER_START's handler, VSYNC_NARROW or ASSUME BEAM");
}

static void add_wanted(Maker *maker, const Options *options, Report kind) {
    const Assembly *assembly = maker->assembly;
    Buffer report = {.arena = &maker->assembly->arena};
    if (!options->reports[kind].path)
        return;
    switch (kind) {
    case REPORT_LISTING: report_listing(assembly, options->expands_listing, &report, NULL); break;
    case REPORT_JSON: report_cycles_json(assembly, &report); break;
    case REPORT_RASTER_MAP:
        report_raster_map(assembly, options->expands_listing, &report);
        warn_of_empty_map(maker->assembly);
        break;
    case REPORT_VICE_LABELS: report_vice_labels(assembly, &report); break;
    default: report_source_map(assembly, &report); break;
    }
    add_report(maker, options->reports[kind].flag, options->reports[kind].path, report);
}

static void add_reports(Maker *maker, const Options *options) {
    Assembly *assembly = maker->assembly;
    if (options->dumps_globals || options->dumps_paths) {
        Buffer labels = {.arena = &assembly->arena};
        report_label_dump(assembly, options->dumps_globals, options->dumps_paths, &labels);
        add_report(maker, "-labels", options->labels_path ? options->labels_path : "-", labels);
    }
    for (int kind = 0; kind < REPORT_COUNT; kind++)
        add_wanted(maker, options, (Report)kind);
}

// The program's files are claimed and then dropped, so that no report can replace one.
static Products timing_reports_only(Maker *maker, const Options *options) {
    if (options->disc.path)
        add_file(maker, (Output){.path = options->disc.path}, "-do", USE_OTHER_OUTPUT,
                 USE_TEMPLATE);
    else
        add_host_files(maker, false);
    if (options->writes_inf && !options->disc.path)
        add_inf_files(maker);
    uint32_t dropped = maker->products.files.count;
    add_wanted(maker, options, REPORT_LISTING);
    add_wanted(maker, options, REPORT_JSON);
    add_wanted(maker, options, REPORT_RASTER_MAP);
    Products kept = {.printed = maker->products.printed};
    for (uint32_t i = dropped; i < maker->products.files.count; i++)
        PUSH(&maker->assembly->arena, kept.files, maker->products.files.items[i]);
    return kept;
}

static void check_default_output(const char *name, Assembly *assembly) {
    EACH (const Save, save, assembly->saves)
        if (save->name == name)
            return;
    diag_warning(&assembly->diagnostics, WARN_IGNORED_OPTION, (Site){0},
                 "-o is ignored, as it names a SAVE that has no name, and there is none");
}

// Which machine a source is for is not known until it has been read.
static bool suits_machine(const Options *options, Assembly *assembly) {
    const DiscOptions *disc = &options->disc;
    const char *ending = disc->path ? strrchr(disc->path, '.') : NULL;
    const char *unsuited =
        !assembly->is_for_cpc ? options->writes_amsdos ? "--amsdos" : NULL
        : options->writes_inf ? "--inf"
        : disc->template_path ? "-di"
        : disc->boot_file     ? "-boot"
        : disc->title         ? "-title"
        : disc->boot_option   ? "-opt"
        : disc->cycle         ? "-cycle"
        : ending && (text_same_word(ending, ".ssd") || text_same_word(ending, ".dsd"))
            ? "a DFS image; write -do NAME.dsk"
            : NULL;
    if (unsuited)
        diag_error(&assembly->diagnostics, (Site){0}, "a source for %s cannot use %s",
                   assembly->is_for_cpc ? "the CPC" : "a 6502", unsuited);
    return !unsuited;
}

Products products_make(const Options *options, Assembly *assembly) {
    Maker maker = {.assembly = assembly, .products.printed.arena = &assembly->arena};
    Sides disc = {0};
    Dsk dsk = {0};
    if (!suits_machine(options, assembly))
        return maker.products;
    claim_inputs(&maker, options);
    if (assembly->diagnostics.errors)
        return timing_reports_only(&maker, options);
    if (options->assembly.default_output)
        check_default_output(options->assembly.default_output, assembly);
    if (options->disc.path) {
        if (assembly->is_for_cpc)
            dsk = dsk_build(assembly);
        else
            disc = disc_build(&options->disc, &options->assembly.inputs, assembly);
        Buffer image = assembly->is_for_cpc ? dsk.image : sides_join(&disc);
        add_file(&maker,
                 (Output){.path = options->disc.path, .bytes = image.data, .length = image.length},
                 "-do", USE_OTHER_OUTPUT, USE_TEMPLATE);
    } else {
        add_host_files(&maker, options->writes_amsdos);
    }
    uint32_t saved = maker.products.files.count;
    if (options->writes_inf && !options->disc.path)
        add_inf_files(&maker);
    add_reports(&maker, options);
    if (options->depfile_path)
        add_depfile(&maker, options, saved);
    if (options->summarises && !assembly->diagnostics.errors) {
        report_summary(assembly, options->disc.path ? &disc : NULL, &maker.products.printed);
        buffer_add_text(&maker.products.printed, buffer_text(&dsk.description));
    }
    return maker.products;
}
