#include "timing/solve/explore.h"

#include <stdlib.h>

#include "timing/program/flow_build.h"
#include "timing/solve/actions.h"
#include "timing/solve/assume.h"
#include "timing/solve/call.h"
#include "timing/solve/inset.h"
#include "timing/solve/jump.h"
#include "timing/solve/loop.h"
#include "timing/solve/outline.h"
#include "timing/solve/pad.h"
#include "timing/solve/tracking.h"

// Each attempt at a look may find edges that its flow graph lacks. After these, they are cut.
enum { MOST_ATTEMPTS = 40, MOST_WASTED = 400000, MOST_CASES = 64, MOST_TIMED_CASES = 512 };
enum { TIMED_SHARE = 256 };

static int compare_from(const void *place, const void *span) {
    Place wanted = *(const Place *)place, from = ((const TimedSpan *)span)->from;
    return (wanted > from) - (wanted < from);
}

// A state is timed from the start of a span to its end. It holds the oldest and the newest such
// end. Returns NodeFlags.
static unsigned pass_watched_place(Explorer *x, State *state, Place place) {
    uint32_t *ends = state->trail.timed_until;
    for (size_t i = 0; i < COUNT_OF(state->trail.timed_until); i++)
        ends[i] = ends[i] == place ? 0 : ends[i];
    if (!program_is(x->program, place, TRAIT_SPAN_START))
        return 0;
    const TimedSpan *span = bsearch(&place, x->solver->spans.items, x->solver->spans.count,
                                    sizeof(TimedSpan), compare_from);
    if (ends[0] != span->to)
        ends[ends[0] != 0] = span->to;
    // No interrupt comes within a span, but one may have come just before it.
    if (span->is_only_period || !interrupts_may_be(&x->stepper, state, INTERRUPTS_ON))
        return 0;
    state->shape.phase = UNKNOWN_PHASE;
    x->look->record.traits.lets_interrupts = true; // or the caller would work the phase out
    return NODE_FORGETS_PHASE;
}

static void leave_source(Explorer *x, State *state) {
    const Vertex *vertex = explorer_vertex(x);
    Place before = explorer_place_before(x);
    if (program_address(x->program, vertex->place) < x->stepper.family->rom_start ||
        vertex->place >= FIRST_CELL) {
        explorer_note(x, EVENT_RUNS_UNKNOWN, vertex->place, 0);
        x->look->record.traits.runs_unknown = true;
    }
    call_note_outside(x, state, vertex->place);
    jump_out_of_sight(x, state, blame_of(OBSTACLE_LEAVES, before));
}

// As in JMP P%+3, which is a delay and no way into another bank.
static bool only_runs_on(const Explorer *x, Destination to) {
    Place place = explorer_vertex(x)->place;
    const Instruction *jump = program_assembled(x->program, place);
    return jump && to.place == layout_step(x->program->layout, place, jump->size);
}

static void go_on(Explorer *x, const Outcome *outcome) {
    State *state = outcome->state;
    if (outcome->is_guess)
        explorer_note(x, EVENT_LANDS, outcome->to.place, explorer_vertex(x)->place);
    if (outcome->going == GOING_NOWHERE) {
        state_free(x->domain, state);
    } else if (outcome->going == GOING_AWAY) {
        // An unknown opcode with an address after it may be a call.
        const Instruction *assembled = program_assembled(x->program, explorer_vertex(x)->place);
        jump_cut_to_fragment(x, state, outcome->to,
                             assembled && instruction_operand_count(assembled) == MOST_OPERANDS);
        state_free(x->domain, state);
    } else if (outcome->going == GOING_OUTSIDE) {
        leave_source(x, state);
    } else if (outcome->going == GOING_LOST) {
        stepper_mark(&x->stepper, MARK_LOST_JUMP);
        jump_out_of_sight(x, state, blame_of(outcome->obstacle, explorer_vertex(x)->place));
    } else if (outcome->control == CONTROL_CALL) {
        call_follow(x, outcome);
    } else if (outcome->going == GOING_COMPUTED) {
        x->look->record.traits.ends_interrupt |=
            outcome->control == CONTROL_INTERRUPT_RETURN && state->shape.depth < 0;
        // The caller may not be able to tell where this goes.
        if (jump_leaves_routine(x, state, outcome->control >= CONTROL_RETURN))
            stepper_mark(&x->stepper,
                         MARK_LOST_JUMP | (state->shape.stack_is_lost ? MARK_SPARES_STACK : 0U));
        jump_computed(x, state, outcome->control >= CONTROL_RETURN);
    } else if (outcome->control == CONTROL_JUMP && !only_runs_on(x, outcome->to) &&
               targets_may_have_rivals(x, outcome->to)) {
        jump_to_any_bank(x, state, outcome->to);
    } else {
        jump_to(x, state, outcome->to);
    }
}

static inline void add_step_edge(Explorer *x, State *state, Time time, unsigned flags,
                                 uint8_t causes) {
    // To turn interrupts off shows that one may have come until now.
    bool shuts_out = LAST(x->graph->nodes).flags & (NODE_INTERRUPTIBLE | NODE_UNSTATED) &&
                     state->registers[REG_INTERRUPTS].set == INTERRUPTS_OFF;
    explorer_add_edge(x, state, time, flags | (shuts_out ? EDGE_INTERRUPTIBLE : 0U))->causes =
        causes;
}

// Returns whether the state has simply run on, and has yet to be sent to `outcomes.after`.
static bool run_instruction(Explorer *x, State *state) {
    const Vertex *vertex = explorer_vertex(x);
    Outcomes *out = &x->outcomes;
    Graph *graph = x->graph;
    unsigned watched = program_is(x->program, vertex->place, TRAIT_WATCHED)
                           ? pass_watched_place(x, state, vertex->place)
                           : 0;
    uint32_t index = explorer_add_node(x, state, NODE_INSTRUCTION, vertex->place, 0);
    graph->nodes.items[index].flags |= (uint8_t)watched;
    if (vertex->place == x->look->routine->outline.stop_at) {
        state_free(x->domain, state);
        return false;
    }
    if (program_is(x->program, vertex->place, TRAIT_PAD) && pad_resize(x, state))
        return false;
    explorer_add_work(x, 1);
    bool runs_on = step_run(&x->stepper, state, vertex->place, vertex->host, out);
    Node *node = &graph->nodes.items[index];
    node->least = out->least;
    node->most = out->most;
    node->causes = out->causes;
    if (out->write.last && !(node->flags & NODE_MEASURED_PAD)) {
        PUSH(x->program->arena, graph->device_writes, out->write);
        node->detail = graph->device_writes.count;
    }
    if (out->split_source) {
        x->look->record.traits.takes_cases = true;
        outline_add_split(x, out->split_source, out->splits_for_patch);
    }
    if (runs_on) {
        add_step_edge(x, state, (Time){.min = out->least, .max = out->most}, 0, out->causes);
        return true;
    }
    explorer_count_work(x, out->list.count);
    // All the edges of a node must be made before any state goes on from it.
    EACH (Outcome, outcome, out->list) {
        outcome->state->trail.is_certain &= out->list.count == 1;
        add_step_edge(x, outcome->state, outcome->time,
                      (outcome->is_taken ? EDGE_TAKEN : 0U) |
                          (outcome->control == CONTROL_CALL ? EDGE_CALLS : 0U),
                      outcome->causes);
    }
    EACH (const Outcome, outcome, out->list)
        go_on(x, outcome);
    return false;
}

// A state that is alone need not wait at each vertex of straight code.
static void run_straight(Explorer *x, State *state, bool is_alone) {
    while (run_instruction(x, state)) {
        const Vertex *vertex = explorer_vertex(x);
        if (!is_alone || !vertex->leads_straight_on || vertex[1].place != x->outcomes.after ||
            x->waiting[x->vertex + 1] || state->shape.case_tag || explorer_has_overrun(x)) {
            jump_to(x, state, (Destination){x->outcomes.after, 0, false});
            return;
        }
        x->vertex++;
    }
}

// Gives each value of the register a state of its own, which is kept apart from the others.
static State *take_cases(Explorer *x, State *state, unsigned reg, State *list) {
    const Vertex *vertex = explorer_vertex(x);
    Set values = stepper_name(&x->stepper, &state->registers[reg])->set;
    state->registers[reg].source = source_of(vertex->place, reg);
    explorer_add_node(x, state, NODE_GATE, vertex->place, 0);
    EACH_BYTE (value, &x->domain->sets, values) {
        State *own = state_copy(x->domain, state);
        if (!state_narrow_byte(x->domain, own, &own->registers[reg], value)) {
            state_free(x->domain, own);
            continue;
        }
        explorer_add_edge(x, own, (Time){0}, 0);
        own->trail.case_first = own->shape.case_tag ? own->trail.case_first : x->vertex;
        own->trail.case_last =
            MAX(own->shape.case_tag ? own->trail.case_last : 0, vertex->split_until);
        own->shape.case_tag = ++x->cases;
        own->trail.is_certain = false;
        own->next = list;
        list = own;
    }
    state_free(x->domain, state);
    return list;
}

static State *split(Explorer *x, State *states, unsigned reg) {
    unsigned cases = 0;
    for (const State *state = states; state; state = state->next)
        cases += set_count(&x->domain->sets, state->registers[reg].set);
    State *list = NULL;
    while (states) {
        State *state = states;
        states = state->next;
        state->next = NULL;
        Set values = state->registers[reg].set;
        if (cases <= (explorer_is_timed(x, state) ? MOST_TIMED_CASES : MOST_CASES) &&
            !set_is_single(values) && values != ANY_BYTE) {
            list = take_cases(x, state, reg, list);
        } else {
            state->next = list;
            list = state;
        }
    }
    return list;
}

static void pass_gate(Explorer *x, State *state) {
    uint32_t count = explorer_vertex(x)->successor_count,
             first_edge = explorer_fork(x, state, count);
    while (count--) {
        State *own = count ? state_copy(x->domain, state) : state;
        own->trail.edges = first_edge + count;
        explorer_send(x, own, flow_successors(x->flow, x->vertex)[count].vertex);
    }
}

static void pass_assumption(Explorer *x, State *state, const Assumption *given) {
    for (State *rest = assume_at_gate(x, state, given); rest;) {
        state = rest;
        rest = state->next;
        state->next = NULL;
        pass_gate(x, state);
    }
}

static void run_vertex(Explorer *x, uint32_t index) {
    const Vertex *vertex = &x->flow->vertices.items[index];
    State *states = explorer_take(x, index);
    x->vertex = index;
    for (unsigned reg = 0; vertex->split_registers >> reg && !x->stepper.is_probing && !x->is_rough;
         reg++)
        if (vertex->split_registers >> reg & 1)
            states = split(x, states, reg);
    bool is_alone = states && !states->next;
    while (states) {
        State *state = states;
        states = state->next;
        state->next = NULL;
        if (explorer_has_overrun(x))
            state_free(x->domain, state);
        else if (vertex->assumption)
            pass_assumption(x, state, vertex->assumption);
        else if (vertex->dispatches)
            jump_dispatch(x, state);
        else if (vertex->starts_afresh)
            jump_afresh(x, state);
        else if (vertex->is_gate)
            pass_gate(x, state);
        else
            run_straight(x, state, is_alone);
    }
}

static uint64_t own_steps(const Explorer *x) {
    return x->steps - MIN(x->steps, x->look->record.extra_work);
}

// In a program that has taken long already, a routine that has itself been costly is followed
// roughly from then on; the longer, the sooner. One whose time the source asks about has far more.
static bool is_too_costly(const Explorer *x) {
    const Solver *solver = x->solver;
    const Routine *routine = x->look->routine;
    if (solver->work <= solver->allowances.program)
        return false;
    uint64_t times_over = solver->work / (solver->allowances.program + 1);
    uint64_t share = x->look->flags & LOOK_TIMED || routine->is_watched ? TIMED_SHARE : 1;
    return (routine->steps + own_steps(x)) * times_over * times_over >
           solver->allowances.routine * share;
}

static void follow(Explorer *x, uint32_t first, uint32_t end) {
    const Loop *loops = x->flow->loops.items;
    for (uint32_t index = first; (index = explorer_next_waiting(x, index, end)) < end;) {
        const Loop *loop = &loops[x->flow->vertices.items[index].loop];
        if (loop == x->scope->loop) {
            run_vertex(x, index++);
            continue;
        }
        while (&loops[loop->parent] != x->scope->loop)
            loop = &loops[loop->parent];
        x->is_rough = x->is_rough || is_too_costly(x);
        if (!inset_follow(x, loop))
            explorer_send_on(x, loop_run(x, loop));
        index = loop->end;
    }
}

static bool is_return_slot(const Explorer *x, const Byte *byte, int slot) {
    uint32_t location = x->domain->register_count + state_search(x->look->entry, stack_key(slot));
    return byte->origin == FIRST_ORIGIN + location && byte->drift == 0;
}

// Numbers the symbols of the exits from 1, so that a caller can make room for them.
static void renumber_symbols(Explorer *x, State *state) {
    uint32_t count = state_location_count(x->domain, state), highest = 0;
    const uint32_t done = 1U << 31;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t old = state_location(x->domain, state, i)->symbol;
        highest += old && old < done;
        for (uint32_t j = i; j < count && old && old < done; j++)
            if (state_location(x->domain, state, j)->symbol == old)
                state_location(x->domain, state, j)->symbol = done + highest;
    }
    for (uint32_t i = 0; i < count; i++)
        state_location(x->domain, state, i)->symbol &= ~done;
    x->look->symbols = MAX(x->look->symbols, highest);
}

static void add_exits(Explorer *x, State *states) {
    Look *look = x->look;
    Arena *arena = x->program->arena;
    uint32_t first = x->graph->nodes.count;
    while (states) {
        State *state = states;
        states = state->next;
        state->next = NULL;
        explorer_add_node(x, state, NODE_EXIT, look_place(look), look->exits.count);
        renumber_symbols(x, state);
        bool is_plain = state->shape.leaving == LEAVING_TO_TARGET && state->shape.depth == -2 &&
                        state->shape.target_bias == x->program->isa->pushed_return_bias &&
                        is_return_slot(x, &state->registers[REG_TARGET_LOW], -1) &&
                        is_return_slot(x, &state->registers[REG_TARGET_HIGH], -2);
        PUSH(arena, look->exits, (Exit){.state = state, .is_plain = is_plain});
    }
    Time *times = arena_resize(arena, NULL, x->graph->nodes.count * sizeof(Time));
    graph_add_up(&x->domain->lists, x->graph, 0, x->graph->nodes.count, times);
    for (uint32_t i = 0; i < look->exits.count; i++)
        look->exits.items[i].time = times[first + i];
    arena_release(arena, times);
}

static State *starting_state(Explorer *x) {
    State *state = state_copy(x->domain, x->look->entry);
    state->trail = (Trail){.unwritten = UINT32_MAX, .is_certain = true};
    state->shape.beam = x->is_rough ? 0 : state->shape.beam;
    for (uint32_t i = 0; i < state->count && state->tracked[i].key < FIRST_STACK_KEY; i++) {
        uint32_t key = state->tracked[i].key;
        state->trail.code |= tracking_believe(&x->stepper, key).may_run ? code_bit(key) : 0;
        stepper_note_input(&x->stepper, key, key);
        state->trail.has_volatile = true;
    }
    return state;
}

static Explorer new_explorer(Solver *solver, Look *look) {
    Program *program = &solver->program;
    const Allowances *allowances = &solver->allowances;
    uint64_t allowance = look->flags & LOOK_TIMED ? allowances->timed_call : allowances->call;
    Explorer x = {.solver = solver,
                  .program = program,
                  .domain = &program->domain,
                  .stepper = {.program = program,
                              .domain = &program->domain,
                              .facts = &solver->facts,
                              .is_hopeful = look->flags & LOOK_HOPEFUL},
                  .deadline = look->flags & LOOK_CLOSE ? 2 * allowance : UINT64_MAX / 2,
                  .follow = follow};
    explorer_begin(&x, look);
    stepper_move(&x.stepper, look_place(look), look->routine->outline.host);
    return x;
}

// Returns the states that leave the routine.
static State *attempt(Explorer *x) {
    Routine *routine = x->look->routine;
    Arena *arena = x->program->arena;
    if (!routine->flow) {
        routine->flow = flow_build(x->program, &routine->outline);
        x->solver->work += routine->flow->vertices.count;
    }
    x->flow = routine->flow;
    routine->is_watched = x->flow->loops.items[0].is_watched;
    uint32_t count = x->flow->vertices.count;
    size_t size = count * sizeof(State *) + (count / 64 + 1) * sizeof(uint64_t);
    x->is_waiting = arena_zeroed(arena, size);
    x->waiting = (State **)(x->is_waiting + count / 64 + 1);
    Scope scope = {.loop = x->flow->loops.items};
    x->scope = &scope;
    State *state = starting_state(x);
    explorer_add_gate(x, state, NODE_GATE, look_place(x->look), 0);
    explorer_send(x, state, x->flow->entry);
    follow(x, 0, count);
    arena_release(arena, x->is_waiting);
    arena_release(arena, x->outcomes.list.items);
    x->scope = NULL;
    return scope.exits;
}

void explore_look(Solver *solver, Look *look) {
    Program *program = &solver->program;
    uint64_t wasted = 0;
    for (int attempts = 1;; attempts++) {
        Explorer x = new_explorer(solver, look);
        x.is_rough = is_too_costly(&x);
        x.may_grow_outline = attempts < MOST_ATTEMPTS && wasted < MOST_WASTED && !x.is_rough;
        State *exits = attempt(&x);
        look->routine->steps += own_steps(&x);
        look->record.beliefs = footprint_take(program->arena, x.stepper.believed);
        if (!x.outline_has_grown && !explorer_has_overrun(&x)) {
            add_exits(&x, exits);
            explorer_finish(&x);
            look->wants_hopes |= look->flags & LOOK_TIMED || look->routine->is_watched;
            look->work = x.work;
            look->steps = x.steps;
            look->lowest_place = x.flow->loops.items[0].first_place;
            look->bytes = x.flow->loops.items[0].bytes;
            return;
        }
        state_free(x.domain, exits);
        wasted += x.steps;
        if (!x.outline_has_grown) {
            look_give_up(program, look);
            look->work = x.work;
            return;
        }
        look_clear(program, look);
    }
}

Node explore_alone(Solver *solver, Place place) {
    Program *program = &solver->program;
    Routine routine = {.outline = {.entry.place = place, .host = place}};
    Look look = {.routine = &routine};
    Explorer x = new_explorer(solver, &look);
    Modes modes = look_entry_modes(program, x.stepper.family, INTERRUPTS_UNSTATED, 0);
    State *state = look_general_entry(program, modes);
    if (step_run(&x.stepper, state, place, place, &x.outcomes))
        state_free(x.domain, state);
    EACH (Outcome, outcome, x.outcomes.list)
        state_free(x.domain, outcome->state);
    arena_release(program->arena, x.outcomes.list.items);
    look_clear(program, &look);
    footprint_clear(x.stepper.believed);
    return (Node){.least = x.outcomes.least, .most = x.outcomes.most, .causes = x.outcomes.causes};
}
