// Numbers and strings in memory.
#pragma once

#include "assemble/core/assembler.h"

// EQUB, EQUS, EQUW and EQUD.
void data_run(Assembler *a, const Stmt *statement);
void data_run_defs(Assembler *a, const Stmt *statement);
void data_run_mapchar(Assembler *a, const Stmt *statement);
