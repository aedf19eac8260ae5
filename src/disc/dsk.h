// The CPC disc that a build's SAVE and PUT statements describe, as a .dsk image in DATA format.
#pragma once

#include "assemble/core/assembly.h"

typedef struct Dsk {
    Buffer image;
    Buffer description; // its totals, and a line for each file
} Dsk;

// Problems go to the assembly's diagnostics, and the image is then of no use.
Dsk dsk_build(Assembly *assembly);
