#include "timing/program/decode.h"

enum { MOST_HANDWRITTEN = 128 };

bool decode_assembled(Program *program, Place place, Decoded *decoded) {
    if (!program_is(program, place, MARK_ASSEMBLED))
        return false;
    const Cell *cell = program_cell(program, place);
    *decoded = (Decoded){.instruction = program_decode(program, place),
                         .place = place,
                         .host = place,
                         .is_as_assembled = cell->kind == CELL_OPCODE};
    decoded->operands[0] = decoded->instruction->implied_operand;
    for (int i = 0; i < instruction_operand_count(decoded->instruction); i++) {
        const Cell *operand = program_cell(program, decode_operand_place(program, decoded, i));
        if (!operand)
            return false;
        decoded->operands[i] = operand->value;
    }
    return decoded->instruction->size;
}

Destination decode_computed(const Program *program, Place place) {
    const Cell *cell = program_cell(program, place);
    return (Destination){place, cell ? cell->label_rank : 0, true};
}

Destination decode_assumed_target(const Program *program, Place host, const Assumption *given) {
    const Reference *about = given->about.generation ? &given->about : NULL;
    Destination to = decode_computed(program, program_find(program, host, given->low, about, true));
    to.rank = about && !about->offset ? about->rank : to.rank;
    return to;
}

Destination decode_target(const Program *program, const Decoded *decoded) {
    const Reference *reference =
        decoded->is_as_assembled ? program_reference(program, decoded->place) : NULL;
    int size = decoded->instruction->size;
    // An instruction that repeats does not pass its labels and ASSUMEs again.
    if (decoded->instruction->control == CONTROL_BRANCH &&
        !instruction_operand_count(decoded->instruction))
        return (Destination){decoded->place, UINT32_MAX, true};
    Place place =
        decoded->instruction->control == CONTROL_BRANCH
            ? layout_step(
                  program->layout, decoded->place,
                  size + (int8_t)decoded->operands[instruction_last_operand(decoded->instruction)])
            : program_find(program, decoded->host, decode_address(decoded), reference,
                           !decoded->is_as_assembled);
    if (!reference)
        return decode_computed(program, place);
    return (Destination){place, reference->offset ? 0 : reference->rank, true};
}

unsigned decode_successors(const Program *program, const Decoded *decoded, Destination out[2]) {
    Control control = decoded->instruction->control;
    unsigned count = 0;
    if (instruction_runs_on(decoded->instruction)) {
        out[0] = decode_next(program, decoded);
        // A table often follows a branch that is always taken.
        count = control == CONTROL_NEXT ||
                program_is(program, out[0].place, MARK_CODE | TRAIT_JUMPED_TO);
    }
    if (control == CONTROL_BRANCH || control == CONTROL_JUMP)
        out[count++] = decode_target(program, decoded);
    return count;
}

bool decode_leads_to_code(Program *program, Place place) {
    Decoded decoded;
    for (int count = 0; count < MOST_HANDWRITTEN && !program_has_opcode(program, place); count++) {
        if (!decode_assembled(program, place, &decoded) || decoded.instruction->writes_memory ||
            decoded.instruction->control != CONTROL_NEXT)
            return false;
        place = decode_next(program, &decoded).place;
    }
    return program_has_opcode(program, place);
}

bool decode_resets_stack(Program *program, Place place) {
    const Instruction *load = program_assembled(program, place);
    if (!load || !load->has_immediate || load->actions[0].kind != ACT_MOVE)
        return false;
    const Instruction *next =
        program_assembled(program, layout_step(program->layout, place, load->size));
    return next && next->action_count && next->actions[0].kind == ACT_WRITE_STACK &&
           next->actions[0].left == load->actions[0].to;
}
