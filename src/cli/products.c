#include "cli/products.h"

#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/hash.h"
#include "report/report.h"

// What a host file is already being used for.
typedef enum Use { USE_TEXT_INPUT, USE_BINARY_INPUT, USE_TEMPLATE, USE_SAVE, USE_OTHER_OUTPUT } Use;

typedef struct Claim {
    Use use;
    const char *writer; // for an output: "SAVE" or the flag
    uint32_t index;     // for an output: its place among the files
    UT_hash_handle hh;  // keyed by canonical path
} Claim;

typedef struct Maker {
    Assembly *assembly;
    Claim *claims;
    Products products;
} Maker;

// The claim on `path`, which is a new one for `use` if there was none.
static Claim *claim_on(Maker *maker, const char *path, Use use) {
    Arena *hash_arena = &maker->assembly->arena;
    const char *key = path_canonical(hash_arena, path);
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
static void claim_inputs(Maker *maker, const char *template_path) {
    EACH (const Input, input, maker->assembly->inputs)
        if (input->is_text)
            claim_on(maker, input->path, USE_TEXT_INPUT);
    EACH (const Input, input, maker->assembly->inputs)
        claim_on(maker, input->path, USE_BINARY_INPUT);
    if (template_path)
        claim_on(maker, template_path, USE_TEMPLATE);
}

// Such as /dev/null, which loses nothing by being shared.
static bool is_device(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISCHR(status.st_mode);
}

// `may_replace` is the one kind of input that this output is allowed to overwrite, if any.
static void add_file(Maker *maker, Output output, const char *writer, Use use, Use may_replace) {
    Arena *arena = &maker->assembly->arena;
    Diagnostics *diagnostics = &maker->assembly->diagnostics;
    output.path = path_for_output(arena, output.path);
    Claim *claim = claim_on(maker, output.path, use);
    if (!*output.path) {
        diag_error(diagnostics, output.site, "%s needs a file name that is not empty", writer);
    } else if (claim->use == USE_SAVE && use == USE_SAVE && claim->writer) {
        maker->products.files.items[claim->index] = output;
    } else if (claim->writer && !is_device(output.path)) {
        diag_error(diagnostics, maker->products.files.items[claim->index].site,
                   "%s and %s would both write '%s'", claim->writer, writer, output.path);
    } else if (claim->use != use && claim->use != may_replace && !is_device(output.path)) {
        diag_error(diagnostics, output.site, "%s would overwrite '%s', which is an input", writer,
                   output.path);
    } else {
        claim->use = use;
        claim->writer = writer;
        claim->index = maker->products.files.count;
        PUSH(arena, maker->products.files, output);
    }
}

static void add_saves(Maker *maker, const Options *options) {
    if (options->disc_path) {
        Buffer image = disc_build(&options->disc, maker->assembly);
        Output output = {.path = options->disc_path, .bytes = image.data, .length = image.length};
        add_file(maker, output, "-do", USE_OTHER_OUTPUT, USE_TEMPLATE);
        return;
    }
    EACH (const Save, save, maker->assembly->saves)
        if (save->kind == SAVE_MEMORY)
            add_file(maker, (Output){save->name, save->bytes, save->length, save->site}, "SAVE",
                     USE_SAVE, USE_BINARY_INPUT);
}

static void add_report(Maker *maker, const char *flag, const char *path, Buffer report) {
    if (!strcmp(path, "-"))
        buffer_add(&maker->products.printed, buffer_text(&report), report.length);
    else
        add_file(maker, (Output){.path = path, .bytes = report.data, .length = report.length}, flag,
                 USE_OTHER_OUTPUT, USE_OTHER_OUTPUT);
}

Products products_make(const Options *options, Assembly *assembly) {
    Buffer labels = {.arena = &assembly->arena}, listing = labels, json = labels;
    Maker maker = {.assembly = assembly, .products.printed.arena = &assembly->arena};
    claim_inputs(&maker, options->disc.template_path);
    add_saves(&maker, options);
    if (options->dumps_globals || options->assembly.wants_label_paths) {
        report_label_dump(assembly, options->dumps_globals, options->assembly.wants_label_paths,
                          &labels);
        add_report(&maker, "-labels", options->labels_path ? options->labels_path : "-", labels);
    }
    if (options->listing_path) {
        report_listing(assembly, &listing);
        add_report(&maker, "--lst", options->listing_path, listing);
    }
    if (options->json_path) {
        report_cycles_json(assembly, &json);
        add_report(&maker, "--cycles-json", options->json_path, json);
    }
    return maker.products;
}
