// Lists a file's blocks and the names that it mentions, from its statements alone, so that false
// branches and macros that are never called are in the index too.
#pragma once

#include "assemble/core/host_files.h"
#include "assemble/index.h"

// `around` is the block that includes the file.
IndexedFile *mentions_list(Assembler *a, Index *index, const File *file, const Block *around);
