// The disc image that a build's SAVE and PUT statements describe.
#pragma once

#include "assemble/core/assembly.h"
#include "disc/sides.h"

typedef struct DiscOptions {
    const char *path;          // to write, or NULL
    const char *template_path; // or NULL; with one, the rest are ignored
    const char *boot_file;     // or NULL; like the title, in the BBC's character set
    const char *title;         // or NULL
    unsigned boot_option, cycle;
} DiscOptions;

// Problems go to the assembly's diagnostics, and the image is then of no use.
Sides disc_build(const DiscOptions *options, const Inputs *inputs, Assembly *assembly);
