// The .inf file that carries a host file's BBC name and addresses.
#pragma once

#include "assemble/core/assembly.h"

void inf_write(const Save *save, Buffer *out);
