// A *sketch* is a build with no analysis. It stands in for a project that is slow to analyse, from
// an edit until the real build is ready. It gives each instruction's own cost.
#pragma once

#include "lsp/build.h"

// NULL if the source has errors. Its `fingerprint` is the same as that of any other whose source
// differs only in comments and spacing.
Build *sketch_make(const Workshop *workshop, const Recipe *recipe);
// From an offset in a statement to the same one in another build, with the same fingerprint.
uint32_t sketch_carry(const BuiltFile *from, const BuiltFile *to, uint32_t offset);
