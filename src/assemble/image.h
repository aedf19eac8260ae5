// The 64K of memory that code is assembled into.
#pragma once

#include "assemble/assembler.h"

// Writes at the current address and moves it on. NULL writes zeros.
void image_emit(Assembler *a, const uint8_t *bytes, size_t length);

void image_fill(Assembler *a, uint32_t count);

Region image_region(Assembler *a, uint32_t start, uint32_t end);
void image_list_regions(Assembler *a);
// ORG, SKIP, SKIPTO, ALIGN, GUARD, CLEAR and COPYBLOCK.
void image_run_directive(Assembler *a, const Stmt *statement);
