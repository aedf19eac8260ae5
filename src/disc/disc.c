#include "disc/disc.h"

#include <assert.h>
#include <string.h>

#include "base/text.h"
#include "disc/basic.h"
#include "disc/dfs_catalogue.h"
#include "disc/host_text.h"
#include "disc/inf.h"

enum { NOT_EXECUTABLE = 0x3FFFF };

// What would be lost by having `wanted` sides, or NULL.
static const char *loss_by_conversion(const Sides *sides, unsigned wanted) {
    if (sides->count == wanted)
        return NULL;
    const Buffer *last = &sides->images[sides->count - 1];
    Contents contents = catalogue_read(last);
    size_t sectors = sectors_for(last->length);
    if (wanted == 2)
        return sectors > MAX(contents.size, contents.used)
                   ? "it has data past the end of drive 0, which a .dsd image would misplace"
                   : NULL;
    if (contents.count)
        return "it has files in drive 2, which an .ssd image would lose";
    return sectors > contents.used ? "it has data in drive 2, which an .ssd image would lose"
                                   : NULL;
}

static bool start_from_template(Sides *sides, const DiscOptions *options, const Inputs *inputs,
                                Diagnostics *diagnostics) {
    Buffer file = {.arena = diagnostics->arena};
    unsigned wanted = sides->count;
    const char *path = options->template_path, *problem = inputs_read(inputs, path, &file);
    if (!problem)
        problem = sides_adopt(sides, file, sides_is_double(path));
    if (!problem)
        problem = loss_by_conversion(sides, wanted);
    if (problem)
        diag_error(diagnostics, (Site){0}, "cannot use '%s' as a disc template: %s", path, problem);
    sides->count = wanted;
    return !problem;
}

static void start_blank(Buffer *image, const DiscOptions *options, Diagnostics *diagnostics) {
    unsigned boot_option = options->boot_file ? DFS_BOOT_EXEC : options->boot_option;
    dfs_format(image, (DfsFormat){options->title, boot_option, options->cycle, DFS_80_TRACKS});
    if (!options->boot_file)
        return;
    const char *commands = arena_printf(image->arena, "*BASIC\r*RUN %s\r", options->boot_file);
    DfsFile boot = {
        .name = "!Boot", .bytes = commands, .length = strlen(commands), .exec = NOT_EXECUTABLE};
    dfs_add(image, &boot, diagnostics);
}

static bool starts_with_drive(const char *name) {
    return name[0] == ':' && text_is_digit(name[1]) && name[2] == '.';
}

// Takes a drive, such as ":2.", off the name. NULL if the disc has no such side.
static Buffer *choose_side(Sides *sides, DfsFile *file, Diagnostics *diagnostics) {
    const char *name = file->name;
    // On one side, BeebAsm takes a short one for part of the name.
    if (!starts_with_drive(name) || (sides->count == 1 && strlen(name) <= DFS_NAME_LENGTH))
        return &sides->images[0];
    file->name += 3;
    if (name[1] == '0' || (name[1] == '2' && sides->count == 2))
        return &sides->images[name[1] == '2'];
    diag_error(diagnostics, file->site,
               "'%s' is in drive %c; an .ssd image is drive 0, and a .dsd is 0 and 2", name,
               name[1]);
    return NULL;
}

static Buffer convert_text(const Save *save, Diagnostics *diagnostics) {
    if (save->kind == SAVE_BASIC)
        return basic_tokenise(save, diagnostics);
    if (basic_is_tokenised(save))
        diag_warning(diagnostics, WARN_TEXT_FILE, save->site,
                     "'%s' is tokenised BASIC, which PUTTEXT may ruin; PUTFILE stores it as it is",
                     save->host_path);
    return host_text_convert(save, diagnostics);
}

static void add_save(Sides *sides, const Save *save, Diagnostics *diagnostics) {
    DfsFile file = {.name = save->name ? host_text_name(save->name, save->site, diagnostics) : NULL,
                    .bytes = save->bytes,
                    .length = save->length,
                    .load = save->load,
                    .exec = save->exec,
                    .site = save->site};
    if (save->inf_path && !inf_read(save, &file, diagnostics))
        return;
    assert(file.name);
    Buffer *image = choose_side(sides, &file, diagnostics);
    if (!image)
        return;
    if (save->kind == SAVE_TEXT || save->kind == SAVE_BASIC) {
        Buffer contents = convert_text(save, diagnostics);
        file.bytes = buffer_text(&contents);
        file.length = contents.length;
    }
    dfs_add(image, &file, diagnostics);
}

// `command` is what follows *RUN: a name, perhaps in quotes, and then any arguments.
static void check_boot_file(const Sides *sides, const char *command, Diagnostics *diagnostics) {
    command += strspn(command, " ");
    bool is_quoted = *command == '"';
    command += is_quoted;
    const char *name =
        arena_copy(diagnostics->arena, command, strcspn(command, is_quoted ? "\"" : " "));
    unsigned drive = starts_with_drive(name) ? (unsigned)(name[1] - '0') : 0;
    bool has_drive = drive == 0 || (drive == 2 && sides->count == 2);
    if (!has_drive ||
        !dfs_has_file(&sides->images[drive / 2], starts_with_drive(name) ? name + 3 : name))
        diag_note(diag_warning(diagnostics, WARN_BOOT_FILE, (Site){0},
                               "-boot names '%s', but the disc has no such file", name),
                  "--summary lists the files that it has");
}

Sides disc_build(const DiscOptions *options, const Inputs *inputs, Assembly *assembly) {
    Sides sides = {{{.arena = &assembly->arena}, {.arena = &assembly->arena}},
                   1U + sides_is_double(options->path)};
    if (!options->template_path)
        start_blank(&sides.images[0], options, &assembly->diagnostics);
    else if (!start_from_template(&sides, options, inputs, &assembly->diagnostics))
        return sides;
    if (!sides.images[1].length)
        sides_format_second(&sides, options->template_path ? NULL : options->title);
    EACH (const Save, save, assembly->saves)
        add_save(&sides, save, &assembly->diagnostics);
    if (options->boot_file && !options->template_path && !assembly->diagnostics.errors)
        check_boot_file(&sides, options->boot_file, &assembly->diagnostics);
    return sides;
}
