// An existing image as the start of a new one.
#pragma once

#include "base/buffer.h"

// Makes one side ready to be added to. Returns NULL, or why that would not be safe.
const char *dfs_adopt(Buffer *image);

// Whether a file that is taken for one side seems to hold two, with their tracks interleaved.
bool dfs_seems_interleaved(const Buffer *image);
