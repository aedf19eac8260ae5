// Common slips, and habits from other languages. The grammar can say only what it expected; these
// look at the text around a fault, and name the cause and the right spelling.
#pragma once

#include "syntax/builder.h"

// Rewords the fault of the statement that has just been read, if its cause is a known slip.
NOT_INLINED void slips_explain(Builder *builder);
