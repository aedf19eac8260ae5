// A rule for Make or Ninja that says which files a build read.
#pragma once

#include "base/buffer.h"
#include "base/vector.h"

typedef VECTOR(const char *) Paths;

void depfile_write(Paths targets, Paths inputs, Buffer *out);
