// Everything that a successful assembly is to write, checked but not yet written.
#pragma once

#include "base/outputs.h"
#include "cli/options.h"

typedef struct Products {
    VECTOR(Output) files;
    Buffer printed; // the reports that go to standard output
} Products;

// Problems go to the assembly's diagnostics, and nothing may then be written.
Products products_make(const Options *options, Assembly *assembly);
