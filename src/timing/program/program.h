// The emitted bytes as a program: how they decode, which byte an address means, and what can be
// told of each one from the source alone.
#pragma once

#include "run/marks.h"
#include "timing/program/cost.h"
#include "timing/program/layout.h"
#include "timing/values/byte.h"

enum { NO_PLACE = UINT32_MAX >> 4 };

// These share a word with the ByteMarks.
typedef enum Trait {
    TRAIT_JUMPED_TO = 1 << 17, // a branch, jump or call names it
    TRAIT_FALLEN_INTO = 1 << 18,
    TRAIT_ACCESSED = 1 << 19,    // an instruction reads or writes it, by name and with no index
    TRAIT_PATCH_LABEL = 1 << 20, // its label is the base of such an access
    TRAIT_JUMP_VECTOR = 1 << 21, // an indirect jump reads it
    TRAIT_DISPLACED = 1 << 22,   // it may run at another address than it was assembled for
    TRAIT_WATCHED = 1 << 23,     // a question names it
    TRAIT_PAD = 1 << 24,         // a pad starts here
    TRAIT_SPAN_START = 1 << 25,
    TRAIT_POINTER = 1 << 27, // it is half of an address that some instruction goes by
    TRAIT_TAKEN = 1 << 26,
    TRAIT_FRAGMENT = 1 << 28, // one starts here; see Outline
} Trait;

// A label in code whose address is data somewhere, so that a jump through that data may reach it.
typedef struct TakenLabel {
    Place target, holder;
} TakenLabel;

typedef struct Ends {
    Place at_label, at_code, of_run;
} Ends;

typedef struct Program {
    Arena *arena;
    Layout *layout;
    Domain domain;
    const Isa *isa;
    uint32_t place_count, instruction_count;
    uint32_t *marks;      // by place
    uint16_t *lone_jumps; // by place, as in a MarkedByte; or NULL
    Ends *ends;           // by cell
    const Instruction *instructions[CPU_COUNT][CPU_COUNT][256]; // by part, twin's part and opcode
    const Instruction **prefixed; // by page and opcode; a CPU with prefixes has only one part
    bool points_at_stack;         // some instruction does
    VECTOR(TakenLabel) taken_labels;
    Catalogue hopes;         // what lists of hopes index
    VECTOR(List) lone_hopes; // the list of just each one
    Catalogue patterns;
    uint32_t *vertex_at; // scratch, by place; all 0 between uses
} Program;

void program_init(Program *program, Layout *layout);

// What an opcode does on both of two parts, which may be the same.
const Instruction *program_describe(Program *program, unsigned cpu, unsigned twin, unsigned opcode);

// `host` says which machine runs it.
static inline const Instruction *program_instruction(Program *program, const Cell *host,
                                                     unsigned opcode) {
    const Instruction *known = program->instructions[host->cpu][host->twin_cpu][opcode];
    return known ? known : program_describe(program, host->cpu, host->twin_cpu, opcode);
}

// What `opcode` means after a prefix. It may be another prefix.
const Instruction *program_after_prefix(Program *program, const Instruction *prefix,
                                        unsigned opcode);
// The same, by the bytes that were assembled from `place` on. Its size is 0 if they run out.
const Instruction *program_follow_prefix(Program *program, const Instruction *prefix, Place place);

static inline const Cell *program_cell(const Program *program, Place place) {
    return layout_cell(program->layout, place);
}

static inline unsigned program_address(const Program *program, Place place) {
    return layout_address(program->layout, place);
}

static inline bool program_is(const Program *program, Place place, unsigned marks) {
    return program->marks[place] & marks;
}

// Whether the last byte that was assembled at this address is code.
static inline bool program_has_code_at(const Program *program, unsigned address) {
    return program_is(program, program->layout->newest[address], MARK_CODE);
}

static inline bool program_has_opcode(const Program *program, Place place) {
    return place >= FIRST_CELL && program_cell(program, place)->kind == CELL_OPCODE;
}

// What the cell at `place` and those after it decode to, whether or not they are code.
static inline const Instruction *program_decode(Program *program, Place place) {
    const Cell *cell = program_cell(program, place);
    const Instruction *first = program_instruction(program, cell, cell->value);
    return first->next_page ? program_follow_prefix(program, first, place) : first;
}

// As it was assembled. NULL if no instruction starts there.
static inline const Instruction *program_assembled(Program *program, Place place) {
    return program_has_opcode(program, place) ? program_decode(program, place) : NULL;
}

static inline const Machine *program_machine(const Program *program, Place cell) {
    return &machines[program_cell(program, cell)->machine];
}

// The label that this cell's operand or value was written with, or NULL.
static inline const Reference *program_reference(const Program *program, Place place) {
    const Cell *cell = program_cell(program, place);
    const Reference *reference = cell ? &program->layout->references[cell->reference] : NULL;
    return reference && reference->generation ? reference : NULL;
}

// The place of the label itself, whatever was added to it.
Place program_label(const Program *program, const Reference *reference);
// The place in code that a reference is meant to lead to, or 0 if it names data.
Place program_code_named(const Program *program, const Reference *reference);

// The byte that the code at the cell `from` finds at `address`. Code outside a bank sees into one
// only by a label: `reference`, or else the one that `is_labelled` says the address came from.
Place program_find(const Program *program, Place from, unsigned address, const Reference *reference,
                   bool is_labelled);
// Once the code has been marked.
void program_find_ends(Program *program);

// The cell after the last of the instructions that run on from the one at `place`.
static inline Place program_end_of_run(const Program *program, Place place) {
    return program->ends[place - FIRST_CELL].of_run;
}

// The cell after the data at `place`: the next instruction, or with `stops_at_label` the next
// label.
static inline Place program_end_of_data(const Program *program, Place place, bool stops_at_label) {
    const Ends *ends = &program->ends[place - FIRST_CELL];
    return stops_at_label ? ends->at_label : ends->at_code;
}

// A list of one hope.
List program_hope(Program *program, HopeKind kind, Place place, unsigned address);

static inline Hope program_hope_at(const Program *program, uint32_t item) {
    const uint32_t *words = program->hopes.rows.items[item - FIRST_DISPENSABLE].items;
    return (Hope){words[0], words[1], words[2]};
}

// The ASSUMEs at a place are consecutive.
static inline Assumption *program_assumption(const Program *program, Place place,
                                             Assumption *previous) {
    const Layout *layout = program->layout;
    const Cell *cell = layout_cell(layout, place);
    if (!cell || !cell->assumption)
        return NULL;
    Assumption *next = previous ? previous + 1 : &layout->assumptions.items[cell->assumption - 1];
    return next < layout->assumptions.items + layout->assumptions.count && next->place == place
               ? next
               : NULL;
}

#define EACH_ASSUMPTION(item, program, at)                                                         \
    for (Assumption *item = program_assumption(program, at, NULL); item;                           \
         (item) = program_assumption(program, at, item))
