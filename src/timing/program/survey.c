#include "timing/program/survey.h"

#include "timing/program/decode.h"

// Data with no label that follows an instruction, such as EQUB &2C, is taken to be code too.
static void mark_code(Program *program) {
    for (Place place = FIRST_CELL; place < program->place_count; place++) {
        const Cell *cell = program_cell(program, place);
        bool follows_code = place > FIRST_CELL && cell[-1].run == cell->run &&
                            program_is(program, place - 1, MARK_CODE);
        bool is_data = cell->kind == CELL_DATA;
        // Data that is never saved only reserves space.
        bool is_kept = cell->is_saved || (!program->layout->has_saves && cell->address >= 0x100);
        if (cell->kind <= CELL_OPERAND || (is_data && follows_code && !cell->is_labelled))
            program->marks[place] |= MARK_CODE | MARK_ASSEMBLED;
        else if (is_data && is_kept)
            program->marks[place] |= MARK_ASSEMBLED;
    }
}

// A pointer to a record reaches its later fields too, whatever labels they have.
static void expose_data(Program *program, Place first) {
    if (first < FIRST_CELL || program_is(program, first, MARK_CODE | MARK_EXPOSED))
        return;
    for (Place place = first, end = program_end_of_data(program, first, false); place < end;
         place++)
        program->marks[place] |= MARK_EXPOSED;
}

static void take_address(Program *program, Place holder) {
    const Reference *reference = program_reference(program, holder);
    if (!reference)
        return;
    Place code = program_code_named(program, reference);
    if (!code) {
        expose_data(program, program_label(program, reference));
        expose_data(program, layout_resolve(program->layout, *reference));
    } else if (program_has_opcode(program, code)) {
        PUSH(program->arena, program->taken_labels, (TakenLabel){code, holder});
        program->marks[code] |= TRAIT_TAKEN;
    }
    for (; code && code < program->place_count && program_cell(program, code)->kind == CELL_OPERAND;
         code++)
        program->marks[code] |= MARK_EXPOSED;
}

static void mark_access(Program *program, const Decoded *decoded) {
    const Instruction *instruction = decoded->instruction;
    const Reference *reference = program_reference(program, decoded->place);
    if (reference)
        program->marks[program_label(program, reference)] |= TRAIT_PATCH_LABEL;
    if (instruction->actions[0].third != SLOT_ZERO)
        return;
    Place place = program_find(program, decoded->place, decode_address(decoded), reference, false);
    unsigned marks =
        TRAIT_ACCESSED | (instruction->control == CONTROL_INDIRECT_JUMP ? TRAIT_JUMP_VECTOR : 0U);
    bool is_pointer = false;
    for (unsigned i = 1; i < instruction->action_count; i++)
        is_pointer |= instruction->actions[i].kind == ACT_LOAD && instruction->actions[i].constant;
    if (is_pointer) {
        marks |= TRAIT_POINTER;
        program->marks[layout_step(program->layout, place, 1)] |= marks;
    }
    program->marks[place] |= marks;
    program->marks[program_address(program, place)] |= marks;
}

// Branches work wherever the code is, but a jump or call goes to the address that was assembled.
static void mark_displaced(Program *program, Place entry) {
    VECTOR(Place) waiting = {0};
    PUSH(program->arena, waiting, entry);
    while (waiting.count) {
        Decoded decoded;
        Place place = waiting.items[--waiting.count];
        if (program_is(program, place, TRAIT_DISPLACED) ||
            !decode_assembled(program, place, &decoded))
            continue;
        program->marks[place] |= TRAIT_DISPLACED;
        Destination next[2];
        if (decoded.instruction->control != CONTROL_JUMP || decoded.instruction->is_conditional)
            for (unsigned i = decode_successors(program, &decoded, next); i--;)
                PUSH(program->arena, waiting, next[i].place);
    }
    arena_release(program->arena, waiting.items);
}

static void mark_target(Program *program, Place target) {
    program->marks[target] |= TRAIT_JUMPED_TO;
    EACH (const DisplacedLoad, file, program->layout->displaced_loads) {
        Place loaded = target < FIRST_CELL ? layout_loaded_at(program->layout, file, target) : 0;
        if (program_has_opcode(program, loaded))
            mark_displaced(program, loaded);
    }
}

static void survey_instruction(Program *program, const Decoded *decoded) {
    const Instruction *instruction = decoded->instruction;
    program->points_at_stack |= instruction->points_at_stack;
    if (instruction_runs_on(instruction))
        program->marks[decode_next(program, decoded).place] |= TRAIT_FALLEN_INTO;
    if (instruction->control >= CONTROL_BRANCH && instruction->control <= CONTROL_CALL)
        mark_target(program, decode_target(program, decoded).place);
    else if (instruction->has_immediate)
        take_address(program, decoded->place);
    else if (instruction_names_data(instruction))
        mark_access(program, decoded);
}

void survey_program(Program *program) {
    mark_code(program);
    program_find_ends(program);
    for (Place place = FIRST_CELL; place < program->place_count; place++) {
        Decoded decoded;
        CellKind kind = program_cell(program, place)->kind;
        program->instruction_count += kind == CELL_OPCODE;
        if (kind == CELL_OPCODE && decode_assembled(program, place, &decoded))
            survey_instruction(program, &decoded);
        else if (kind == CELL_DATA)
            take_address(program, place);
    }
    EACH (const Reference, entry, program->layout->displaced_entries)
        mark_displaced(program, layout_resolve(program->layout, *entry));
}
