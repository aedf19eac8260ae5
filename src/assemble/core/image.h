// The 64K of memory that code is assembled into.
#pragma once

#include "assemble/core/assembler.h"

enum { MARK_USED = 1, MARK_GUARD = 2 };

// Writes at the current address and moves it on. NULL writes zeros.
void image_emit(Assembler *a, const uint8_t *bytes, size_t length);
// The same, but returns false in place of any error.
bool image_emit_if_free(Assembler *a, const uint8_t *bytes, uint32_t length);

void image_fill(Assembler *a, uint32_t count);
// Bytes that end at `end` have met the GUARD at `address`.
void image_report_guard(Assembler *a, uint32_t address, uint32_t end);

Region image_region(Assembler *a, uint32_t start, uint32_t end);
void image_list_regions(Assembler *a);
