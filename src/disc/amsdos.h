// Files as the CPC's disc system, AMSDOS, wants them.
#pragma once

#include "assemble/core/assembly.h"

// Eight characters and then three, in capitals, each part padded with spaces.
typedef struct AmsdosName {
    char letters[11];
} AmsdosName;

// Reports a name that AMSDOS could not open, and then returns false.
bool amsdos_name(const char *text, Site site, AmsdosName *name, Diagnostics *diagnostics);
// As NAME.EXT, or NAME if it has no extension.
const char *amsdos_name_text(Arena *arena, const AmsdosName *name);

// Code or data gets the 128-byte header, which says where it loads and starts. Text and BASIC get
// none, and the CPC's line endings. A PUTFILE that gives no address is stored as it is.
Buffer amsdos_contents(const Save *save, const AmsdosName *name, Diagnostics *diagnostics);
