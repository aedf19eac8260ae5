// The bytes of a host file: INCBIN.
#pragma once

#include "assemble/core/assembler.h"

void binary_files_run_incbin(Assembler *a, const Stmt *statement);
