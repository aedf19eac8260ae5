#include "disc/disc.h"

#include <string.h>

#include "base/files.h"
#include "disc/basic.h"
#include "disc/dfs.h"
#include "disc/host_text.h"

enum { NOT_EXECUTABLE = 0x3FFFF };

static bool start_from_template(Buffer *image, const char *path, Diagnostics *diagnostics) {
    const char *problem = file_read(path, image);
    if (!problem)
        problem = dfs_adopt(image);
    if (problem)
        diag_error(diagnostics, (Site){0}, "cannot use '%s' as a disc template: %s", path, problem);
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

static void add_save(Buffer *image, const Save *save, Diagnostics *diagnostics) {
    DfsFile file = {save->name, save->bytes, save->length, save->load, save->exec, save->site};
    if (save->kind == SAVE_TEXT || save->kind == SAVE_BASIC) {
        Buffer contents = host_text_convert(save, diagnostics);
        if (save->kind == SAVE_BASIC)
            contents = basic_tokenise(&contents, save, diagnostics);
        file.bytes = buffer_text(&contents);
        file.length = contents.length;
    }
    dfs_add(image, &file, diagnostics);
}

Buffer disc_build(const DiscOptions *options, Assembly *assembly) {
    Buffer image = {.arena = &assembly->arena};
    if (!options->template_path)
        start_blank(&image, options, &assembly->diagnostics);
    else if (!start_from_template(&image, options->template_path, &assembly->diagnostics))
        return image;
    EACH (const Save, save, assembly->saves)
        add_save(&image, save, &assembly->diagnostics);
    return image;
}
