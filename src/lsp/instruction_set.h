// All that the server knows of any one CPU.
#pragma once

#include "assemble/core/assembly.h"

// Counting from 0. NULL after the last.
const char *instruction_set_mnemonic(const Assembly *assembly, size_t index);
// What the figures count, such as "cycles".
const char *instruction_set_time_unit(const Assembly *assembly);
// In Markdown, what an instruction is and what it costs with nothing added.
void instruction_set_describe(Buffer *out, const TraceEntry *instruction);
