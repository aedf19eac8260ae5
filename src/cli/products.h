// Everything that an assembly is to write, checked but not yet written. After a failed check, that
// is only the listing, its JSON and the raster map.
#pragma once

#include "base/outputs.h"
#include "cli/options.h"

typedef struct Products {
    VECTOR(Output) files;
    Buffer printed; // the reports that go to standard output
} Products;

// Problems go to the assembly's diagnostics, and nothing may then be written.
Products products_make(const Options *options, Assembly *assembly);
