#include "timing/solve/outline.h"

// The cases of a patch are kept apart for long enough to run the patched code.
enum { PATCH_LASTS = 64 };
// For each vertex.
enum { STEPS_TO_GO_ON = 24 };

// The attempt goes on only to find what else is missing.
static void grow(Explorer *x) {
    x->outline_has_grown = x->is_one_off = true;
    x->look->routine->flow = NULL;
    x->deadline = MIN(x->deadline, x->work + (uint64_t)STEPS_TO_GO_ON * x->flow->vertices.count);
}

static bool read_generated(const Explorer *x, const State *state, Place place, uint8_t *value) {
    const Byte *tracked = state_find(state, program_address(x->program, place));
    Set set = tracked               ? tracked->set
              : place >= FIRST_CELL ? facts_of(&x->solver->facts, place)->values
                                    : ANY_BYTE;
    *value = (uint8_t)set;
    return set_is_single(set);
}

static bool decode_generated(Explorer *x, const State *state, Place place, Decoded *decoded) {
    Program *program = x->program;
    uint8_t opcode = 0;
    *decoded =
        (Decoded){.place = place, .host = place >= FIRST_CELL ? place : explorer_vertex(x)->host};
    if (program_has_opcode(program, place) || !read_generated(x, state, place, &opcode))
        return false;
    decoded->instruction =
        program_instruction(program, program_cell(program, decoded->host), opcode);
    while (decoded->instruction->next_page &&
           read_generated(x, state,
                          layout_step(program->layout, place, decoded->instruction->next_opcode_at),
                          &opcode))
        decoded->instruction = program_after_prefix(program, decoded->instruction, opcode);
    decoded->operands[0] = decoded->instruction->implied_operand;
    for (int i = 0; i < instruction_operand_count(decoded->instruction); i++)
        if (!read_generated(x, state, decode_operand_place(program, decoded, i),
                            &decoded->operands[i]) &&
            decoded->instruction->control != CONTROL_NEXT)
            return false;
    return decoded->instruction->size;
}

void outline_add_edge(Explorer *x, const State *state, Destination to) {
    Program *program = x->program;
    Outline *outline = &x->look->routine->outline;
    grow(x);
    // Without this, generated code would need a new flow graph for each of its instructions.
    uint32_t first = outline->edges.count;
    PUSH(program->arena, outline->edges, (FoundEdge){explorer_vertex(x)->place, to});
    for (uint32_t i = first; i < outline->edges.count; i++) {
        Place place = outline->edges.items[i].to.place;
        Decoded decoded;
        if (program->vertex_at[place] || !decode_generated(x, state, place, &decoded))
            continue;
        program->vertex_at[place] = 1;
        Control control = decoded.instruction->control;
        if (instruction_runs_on(decoded.instruction))
            PUSH(program->arena, outline->edges,
                 (FoundEdge){place, decode_next(program, &decoded)});
        if (control == CONTROL_BRANCH || control == CONTROL_JUMP)
            PUSH(program->arena, outline->edges,
                 (FoundEdge){place, decode_target(program, &decoded)});
    }
    for (uint32_t i = first; i < outline->edges.count; i++)
        program->vertex_at[outline->edges.items[i].to.place] = 0;
}

bool outline_add_split(Explorer *x, uint32_t source, bool is_for_patch) {
    Outline *outline = &x->look->routine->outline;
    Split split = {source / MOST_REGISTERS, explorer_vertex(x)->place, source % MOST_REGISTERS,
                   is_for_patch ? PATCH_LASTS : 0};
    if (!source || !x->may_grow_outline || x->stepper.is_probing || x->stepper.is_hopeful)
        return false;
    x->is_one_off |= x->outline_has_grown;
    x->needs_own_flow |= !loop_lies_round(x->scope->loop, split.source);
    EACH (const Split, old, outline->splits)
        if (old->source == split.source && old->user == split.user && old->reg == split.reg)
            return x->outline_has_grown;
    PUSH(x->program->arena, outline->splits, split);
    grow(x);
    return true;
}
