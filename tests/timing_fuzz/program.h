// An assembled draft, with the ways from a byte in memory to its instruction and its line.
#pragma once

#include "assemble/testing/referee.h"
#include "draft.h"

// Where the property test puts its unrelated code, whose instructions are not counted.
enum { UNRELATED_START = 0x1500, UNRELATED_END = 0x1900 };

typedef struct Emitted {
    const TraceEntry *entry;
    uint32_t line;
} Emitted;

typedef struct Program {
    Assembly assembly;
    VECTOR(Emitted) instructions;
    VECTOR(MarkedByte) bytes;
    int32_t *instruction_at; // for each of `bytes`: the instruction that starts there, if any
} Program;

// Without an analysis, or with one that leaves no marks, the bytes are marked so that anything may
// enter or change them. The caller frees `assembly.arena`, even when this fails.
bool program_build(Program *program, Arena *arena, const Draft *draft, AssemblyOptions options);
