// Records what pass 2 does: in the trace that reports are made from, and in the -v listing.
// Each `start` is the address of bytes that have just been emitted.
#pragma once

#include "assemble/core/assembler.h"

bool trace_is_verbose(const Assembler *a);

void trace_label(Assembler *a, const Name *name);
void trace_instruction(Assembler *a, uint32_t start, const Opcode *opcode, Mnemonic as_written);
// A whole EQUB statement or the like; -v lists its numbers and strings one by one.
void trace_data(Assembler *a, uint32_t start);
void trace_number(Assembler *a, uint32_t start);
void trace_string(Assembler *a, uint32_t start);
void trace_binary_file(Assembler *a, uint32_t start, const char *name);
void trace_fill(Assembler *a, uint32_t start);
void trace_remark(Assembler *a, const char *text);
void trace_call(Assembler *a, const Name *macro);
void trace_return(Assembler *a, const Name *macro);
