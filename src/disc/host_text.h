// The text of a PUTTEXT or PUTBASIC file, as the BBC holds text.
#pragma once

#include "assemble/core/assembly.h"

// Gives the BBC's character set and a CR for each line ending, and warns of what that changed.
Buffer host_text_convert(const Save *save, Diagnostics *diagnostics);
