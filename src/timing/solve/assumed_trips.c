#include "timing/solve/assumed_trips.h"

// A loop round this one has its head among this one's bytes, or jumps back to this one's label.
static bool is_part_of_outer_loop(const Flow *flow, const Loop *loop) {
    const Vertex *vertices = flow->vertices.items;
    Place label = vertices[loop->head].place;
    const Loop *outer = loop;
    while (outer->parent) {
        outer = &flow->loops.items[outer->parent];
        if (vertices[outer->head].place != label &&
            loop_lies_round(loop, vertices[outer->head].place))
            return true;
    }
    for (uint32_t vertex = outer->head; vertex < outer->end; vertex++)
        EACH_SUCCESSOR (next, flow, vertex)
            if (next->vertex == loop->head && next->is_jump && !loop_holds(loop, vertex) &&
                vertices[vertex].place > label)
                return true;
    return false;
}

// Some trips were made before this routine was entered: it is where a jump that was not followed
// comes in, or it has dropped its return address and is going back into the loop that called it.
static bool is_resumed(Explorer *x, const Loop *loop) {
    if (x->look->routine->may_resume && loop_lies_round(loop, look_place(x->look)))
        return true;
    bool has_call = false, has_left_frame = false;
    for (uint32_t vertex = loop->head; vertex < loop->end; vertex++) {
        const Instruction *instruction =
            program_assembled(x->program, x->flow->vertices.items[vertex].place);
        has_call = has_call || (instruction && instruction->control == CONTROL_CALL);
        for (const State *state = x->waiting[vertex]; state; state = state->next)
            has_left_frame =
                has_left_frame ||
                (state->shape.stack_is_lost ? !decode_resets_stack(x->program, look_place(x->look))
                                            : state->shape.depth < 0);
    }
    return has_call && has_left_frame;
}

static bool pushes(Program *program, Place place) {
    const Instruction *instruction = program_assembled(program, place);
    for (unsigned i = 0; instruction && i < instruction->action_count; i++)
        if (instruction->actions[i].kind == ACT_PUSH)
            return true;
    return false;
}

// Whether running it may show a way on that the flow graph does not have yet. A return may, where
// an address may have been pushed.
static bool may_lead_elsewhere(Explorer *x, const Vertex *vertex, bool has_push) {
    const Instruction *own = program_assembled(x->program, vertex->place);
    if (!own)
        return !vertex->successor_count;
    if (own->control == CONTROL_STOP ||
        (instruction_runs_on(own) &&
         !program_has_opcode(x->program,
                             layout_step(x->program->layout, vertex->place, own->size))))
        return true;
    for (int i = 0; i < (own->control == CONTROL_NEXT ? 1 : own->size); i++) {
        Place place = layout_step(x->program->layout, vertex->place, i);
        footprint_add(x->stepper.believed, ASPECT_CONTENTS, program_address(x->program, place));
        if (own->control != CONTROL_CALL && !facts_is_fixed(&x->solver->facts, place))
            return true;
    }
    return !vertex->successor_count && (own->control == CONTROL_INDIRECT_JUMP || has_push);
}

// Until such code among the loop's bytes has been followed, the way to it looks like an exit.
static bool has_unfollowed_jump(Explorer *x, const Loop *loop) {
    bool has_push = false;
    EACH (const Vertex, vertex, x->flow->vertices)
        has_push =
            has_push || (loop_lies_round(loop, vertex->place) && pushes(x->program, vertex->place));
    for (uint32_t index = 0; index < x->flow->vertices.count; index++) {
        const Vertex *vertex = &x->flow->vertices.items[index];
        if (!loop_holds(loop, index) && loop_lies_round(loop, vertex->place) &&
            may_lead_elsewhere(x, vertex, has_push))
            return true;
    }
    return false;
}

// A target that is only guessed may draw the code after a loop into it, and others come in there.
static bool may_be_passed_by(const Explorer *x, const Loop *loop) {
    bool has_side_entry = false, has_computed_jump = false;
    for (uint32_t vertex = loop->head + 1; vertex < loop->end; vertex++) {
        const Instruction *instruction =
            program_assembled(x->program, x->flow->vertices.items[vertex].place);
        has_side_entry = has_side_entry || x->waiting[vertex];
        has_computed_jump =
            has_computed_jump || (instruction && instruction->control >= CONTROL_INDIRECT_JUMP);
    }
    return has_side_entry && has_computed_jump;
}

uint32_t assumed_trips_fewest(Explorer *x, const Loop *loop) {
    const Assumption *trips = x->flow->vertices.items[loop->head].trips;
    return trips && !is_part_of_outer_loop(x->flow, loop) && !is_resumed(x, loop) &&
                   !has_unfollowed_jump(x, loop) && !may_be_passed_by(x, loop)
               ? trips->low
               : 0;
}
