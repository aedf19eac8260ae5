// The command line: BeebAsm's flags and beamlock's own.
#pragma once

#include "disc/disc.h"

typedef struct Options {
    AssemblyOptions assembly;
    DiscOptions disc;
    const char *disc_path, *labels_path, *listing_path, *json_path; // each may be NULL
    bool dumps_globals, visual_c, shows_help, shows_version;
} Options;

// Reports anything that is wrong with the arguments.
Options options_parse(int count, char **arguments, Diagnostics *diagnostics);

void options_add_help(Buffer *out);
