// A generated source, one statement to a line, and how to assemble it.
#pragma once

#include "assemble/core/assembly.h"

typedef struct Line {
    const char *text;
    uint32_t node; // the use of a rule that wrote it
} Line;

typedef struct Draft {
    VECTOR(Line) lines;
    const uint32_t *parents; // of each node. A node's number is greater than its parent's
    uint32_t node_count;
} Draft;

bool starts_with(const char *text, const char *start);

// One of the files in the fuzzer's folder. Ends the program if it cannot be read.
Buffer read_part(Arena *arena, const char *name);

// A copy whose lines can be changed. Setting a line's text to "" keeps the others' numbers.
Draft draft_copy(Arena *arena, const Draft *draft);
// With `is_for_reading`, blank lines are left out.
Buffer draft_text(Arena *arena, const Draft *draft, bool is_for_reading);

// The caller frees `assembly->arena`. Returns whether it succeeded.
bool assemble_text(Arena *arena, Buffer text, AssemblyOptions options, Assembly *assembly);
uint32_t line_of(Site site);

// Turns each branch that the assembler refused into a jump. False if there was none.
bool draft_lengthen_branches(Arena *arena, Draft *draft, const Assembly *failed);
