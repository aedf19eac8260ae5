// Gets figures from a source that has errors, by building it without the faulty statements.
// One that might have been code leaves a hole, which the analysis cannot see through. So a time
// that runs through it has no upper bound, where leaving it out would give a wrong one.
#pragma once

#include "lsp/build.h"

// A build that is whole, or NULL if the errors are not of a kind that can be cut out.
Build *mend(const Workshop *workshop, const Build *failed);
