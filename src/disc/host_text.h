// Text from the host as the BBC holds it: PUTTEXT and PUTBASIC files, and names on a disc.
#pragma once

#include "assemble/core/assembly.h"

// Gives the BBC's character set and a CR for each line ending, and warns of what that changed.
Buffer host_text_convert(const Save *save, Diagnostics *diagnostics);

// A disc's title or a file's name in the BBC's character set, with a warning if that changes it.
const char *host_text_name(const char *name, Site site, Diagnostics *diagnostics);
