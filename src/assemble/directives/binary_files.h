// The bytes of a host file: INCBIN and FILESIZE.
#pragma once

#include "assemble/core/assembler.h"

void binary_files_run_incbin(Assembler *a, const Stmt *statement);
Value binary_files_size(Assembler *a, const Expr *call);
