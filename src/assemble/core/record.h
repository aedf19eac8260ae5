// Describes what pass 2 emits to the timing analysis, when anything will ask it.
#pragma once

#include "assemble/core/assembler.h"

// The images of the layout are the saves, counted from 1, and from here on the COPYBLOCKs.
enum { COPIED_IMAGE = 1 << 30 };

// A number that remembers the place that it names: here, or `offset` on from another.
Value record_here(Assembler *a);
NOT_INLINED Value record_offset(Assembler *a, Value label, double offset);
Value record_named(Assembler *a, double number, Reference reference);
// A plain number gives a reference with no generation.
Reference record_reference(const Assembler *a, Value value);

// Between the passes.
void record_make_room(Assembler *a);
void record_label(Assembler *a);
// The bytes from `start` have just been emitted. `origin` is that of their operand or value.
void record_bytes(Assembler *a, CellKind kind, uint32_t start, uint32_t origin);
void record_instruction(Assembler *a, const Opcode *opcode, uint32_t start, uint32_t origin);
void record_clear(Assembler *a, uint32_t start, uint32_t end);
void record_copy(Assembler *a, uint32_t start, uint32_t end, uint32_t to);
void record_save(Assembler *a, uint32_t start, uint32_t end, Value entry, uint32_t load);
// After each label, which gives the labels and ASSUMEs at one address their order.
void record_pass_rank(Assembler *a);
void record_assumption(Assembler *a, const Assumption *assumption);

// The statement that emitted a cell.
Site record_site(const Assembler *a, Place place);

// Timing is about to be used. False if the round must first start again, so as to be recorded.
bool record_require(Assembler *a);
