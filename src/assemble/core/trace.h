// Records what pass 2 does: in the trace that reports are made from, and in the -v listing.
// Each `start` is the address of bytes that have just been emitted.
#pragma once

#include "assemble/core/assembler.h"

bool trace_is_verbose(const Assembler *a);
// Between the passes.
void trace_make_room(Assembler *a);

void trace_label(Assembler *a, const Name *name);
void trace_instruction(Assembler *a, uint32_t start, const Opcode *opcode, Mnemonic as_written);
void trace_z80_instruction(Assembler *a, uint32_t start, const Z80Form *form);
// A whole EQUB statement or the like; -v lists its numbers and strings one by one.
void trace_data(Assembler *a, uint32_t start);
void trace_number(Assembler *a, uint32_t start);
void trace_string(Assembler *a, uint32_t start);
void trace_binary_file(Assembler *a, uint32_t start, const char *name);
void trace_fill(Assembler *a, uint32_t start);
void trace_remark(Assembler *a, const char *text);
// `macro` is NULL for a gap. The number returned is for trace_return.
uint32_t trace_call(Assembler *a, const Name *macro, bool is_built_in);
void trace_return(Assembler *a, const Name *macro, uint32_t call);
// At a FOR. The number returned is for trace_trip, at each NEXT.
uint32_t trace_loop(Assembler *a);
void trace_trip(Assembler *a, uint32_t loop);
