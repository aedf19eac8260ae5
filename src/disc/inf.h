// The .inf file that carries a host file's BBC name and addresses, in the format of
// github.com/stardot/inf_format.
#pragma once

#include "assemble/core/assembly.h"
#include "disc/dfs.h"

void inf_write(const Save *save, Buffer *out, Diagnostics *diagnostics);

// Gives `file` the addresses and lock from the .inf of a PUTFILE, and the name too unless the
// statement gave one. Reports an .inf that cannot be understood, and then returns false.
bool inf_read(const Save *save, DfsFile *file, Diagnostics *diagnostics);
