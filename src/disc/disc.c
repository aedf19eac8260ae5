#include "disc/disc.h"

#include <string.h>

#include "base/text.h"
#include "disc/basic.h"
#include "disc/dfs.h"
#include "disc/host_text.h"

enum { NOT_EXECUTABLE = 0x3FFFF };

static bool start_from_template(Sides *sides, const DiscOptions *options, const Inputs *inputs,
                                Diagnostics *diagnostics) {
    Buffer file = {.arena = diagnostics->arena};
    unsigned wanted = sides->count;
    const char *path = options->template_path, *problem = inputs_read(inputs, path, &file);
    if (!problem)
        problem = sides_adopt(sides, file, sides_is_double(path));
    if (!problem && sides->count > wanted && dfs_file_count(&sides->images[1]))
        problem = "it has files in drive 2, which an .ssd image would lose";
    if (problem)
        diag_error(diagnostics, (Site){0}, "cannot use '%s' as a disc template: %s", path, problem);
    sides->count = wanted;
    return !problem;
}

static void start_blank(Buffer *image, const DiscOptions *options, Diagnostics *diagnostics) {
    dfs_format(image, options->title ? options->title : "",
               options->boot_file ? DFS_BOOT_EXEC : options->boot_option, options->cycle);
    if (!options->boot_file)
        return;
    const char *commands = arena_printf(image->arena, "*BASIC\r*RUN %s\r", options->boot_file);
    DfsFile boot = {
        .name = "!Boot", .bytes = commands, .length = strlen(commands), .exec = NOT_EXECUTABLE};
    dfs_add(image, &boot, diagnostics);
}

// Takes a drive, such as ":2.", off the name. NULL if the disc has no such side.
static Buffer *choose_side(Sides *sides, DfsFile *file, Diagnostics *diagnostics) {
    const char *name = file->name;
    // On one side, BeebAsm takes a short one for part of the name.
    if (name[0] != ':' || !text_is_digit(name[1]) || name[2] != '.' ||
        (sides->count == 1 && strlen(name) <= DFS_NAME_LENGTH))
        return &sides->images[0];
    file->name += 3;
    if (name[1] == '0' || (name[1] == '2' && sides->count == 2))
        return &sides->images[name[1] == '2'];
    diag_error(diagnostics, file->site,
               "'%s' is in drive %c; an .ssd image is drive 0, and a .dsd is 0 and 2", name,
               name[1]);
    return NULL;
}

static void add_save(Sides *sides, const Save *save, Diagnostics *diagnostics) {
    DfsFile file = {save->name, save->bytes, save->length, save->load, save->exec, save->site};
    Buffer *image = choose_side(sides, &file, diagnostics);
    if (!image)
        return;
    if (save->kind == SAVE_TEXT || save->kind == SAVE_BASIC) {
        Buffer contents = host_text_convert(save, diagnostics);
        if (save->kind == SAVE_BASIC)
            contents = basic_tokenise(&contents, save, diagnostics);
        file.bytes = buffer_text(&contents);
        file.length = contents.length;
    }
    dfs_add(image, &file, diagnostics);
}

Sides disc_build(const DiscOptions *options, const Inputs *inputs, Assembly *assembly) {
    Sides sides = {{{.arena = &assembly->arena}, {.arena = &assembly->arena}},
                   1U + sides_is_double(options->path)};
    if (!options->template_path)
        start_blank(&sides.images[0], options, &assembly->diagnostics);
    else if (!start_from_template(&sides, options, inputs, &assembly->diagnostics))
        return sides;
    if (!sides.images[1].length)
        dfs_format(&sides.images[1],
                   options->title && !options->template_path ? options->title : "", 0, 0);
    EACH (const Save, save, assembly->saves)
        add_save(&sides, save, &assembly->diagnostics);
    return sides;
}
