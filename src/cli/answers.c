#include "cli/answers.h"

#include <string.h>

#include "base/embedded.h"

static const char help[] =
    "Usage: beamlock [options] SOURCE     A 6502 assembler that counts cycles.\n"
    "Input    -i FILE             source (- stdin)   -I FOLDER     look here too\n"
    "         -D NAME[=NUMBER]    define it          -S NAME=TEXT  define a string\n"
    "         --machine NAME      b, bplus, master, compact, tube, turbo, electron,\n"
    "                             electron-contended, b+master, cpc (a Z80)\n"
    "         -w                  require a space after each mnemonic\n"
    "         --work-limit N      allow N times the usual work before giving up\n"
    "Disc     -do FILE            save into this .ssd, .dsd or (CPC) .dsk image\n"
    "         -di FILE            start from this one\n"
    "         -boot NAME          add a !Boot that runs NAME\n"
    "         -opt N  -title TEXT  -cycle N      boot option, title, cycle number\n"
    "Files    -o FILE             the name for a SAVE that gives none\n"
    "         --inf  --amsdos     give each host file a NAME.inf; a CPC header\n"
    "Timing   --lst FILE          the cycle listing (- for standard output)\n"
    "         --lst-expand  --cycles-json FILE   fold nothing; the same for tools\n"
    "         --raster-map FILE   draw the frame     --test  run the TEST blocks\n"
    "Symbols  -d  -dd             print global labels, or all; -labels FILE saves it\n"
    "         --vice-labels FILE  --source-map FILE     for VICE and b2; beeb-vsc\n"
    "Other    --depfile FILE      the inputs, as a rule for Make or Ninja\n"
    "         --summary           memory and disc used   --lsp   serve an editor\n"
    "         -v  -q              BeebAsm's listing on, off     -vc  file(line):\n"
    "         --warning-off NAME  --library  --show-library NAME  --version  --help\n"
    "Example: beamlock game.asm -do game.ssd -boot Game --lst game.lst\n";

// Each file starts with a comment that says what it is for.
static void list_library(Buffer *out) {
    for (const EmbeddedFile *file = library_files; file->path; file++) {
        const char *about = (const char *)file->text + strlen("\\ ");
        buffer_printf(out, "%-23s %.*s\n", file->path, (int)strcspn(about, "\r\n"), about);
    }
}

static void show_library(const char *name, Buffer *out, Diagnostics *diagnostics) {
    const char *path = arena_printf(out->arena, "%s%s%s", strchr(name, '/') ? "" : "stdlib/", name,
                                    strchr(name, '.') ? "" : ".asm");
    const EmbeddedFile *file = embedded_find(library_files, path);
    if (file)
        buffer_add_text(out, (const char *)file->text);
    else
        diag_error(diagnostics, (Site){0}, "the library has no '%s'; --library lists its files",
                   name);
}

void answer_request(const Options *options, Buffer *out, Diagnostics *diagnostics) {
    switch (options->request) {
    case REQUEST_BUILD:
    case REQUEST_SERVE: break;
    case REQUEST_HELP: buffer_add_text(out, help); break;
    case REQUEST_VERSION: buffer_add_text(out, "beamlock " BEAMLOCK_VERSION "\n"); break;
    case REQUEST_LIBRARY: list_library(out); break;
    case REQUEST_LIBRARY_FILE: show_library(options->library_name, out, diagnostics); break;
    }
}
