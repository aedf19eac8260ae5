#include "timing/solve/conclude.h"

#include "timing/solve/bus.h"
#include "timing/solve/tracking.h"

// A patched branch with more offsets than this is unknown.
enum { MOST_OFFSETS = 128 };

static void list_cost(Outcomes *out, const BusTime *times, unsigned count) {
    for (unsigned i = 0; i < count; i++) {
        out->least = MIN(out->least, times[i].min);
        out->most = MAX(out->most, times[i].max);
        out->causes |= times[i].causes;
    }
}

// Adds to the listed cost, and returns the times from the state's own phase.
static unsigned find_times_slowly(Stepper *s, State *state, Attempt *a, Set crossed, bool is_taken,
                                  BusTime times[MOST_PHASES]) {
    BusCase run = {a->run.instruction,
                   a->run.has_address ? &a->run.address : NULL,
                   crossed,
                   a->decimal,
                   is_taken,
                   &a->shape};
    // The bus is as the instruction found it, even if it writes to the control latch.
    Set control = state->registers[REG_CONTROL].set;
    state->registers[REG_CONTROL].set = a->control;
    unsigned count = bus_time(s, state, state->shape.phase, &run, times);
    list_cost(a->out, times, count);
    if (times[0].causes & CAUSE_STRETCH &&
        set_has(&s->domain->sets, a->interrupts, INTERRUPTS_ON)) {
        BusTime after_interrupt[MOST_PHASES];
        list_cost(a->out, after_interrupt,
                  bus_time(s, state, UNKNOWN_PHASE, &run, after_interrupt));
    }
    state->registers[REG_CONTROL].set = control;
    return count;
}

// The same, but quick for an instruction that meets no slow cycle, as most do.
static inline unsigned find_times(Stepper *s, State *state, Attempt *a, Set crossed, bool is_taken,
                                  BusTime times[MOST_PHASES]) {
    const uint8_t *plain = a->run.instruction->plain_cycles + (is_taken ? IF_TAKEN : 0);
    unsigned phase = state->shape.phase;
    if (!a->prepared || !a->prepared->is_fast || (a->decimal && plain[IF_DECIMAL] != plain[0]) ||
        (a->run.has_address && !bus_is_plainly_fast(s, &a->run.address)))
        return find_times_slowly(s, state, a, crossed, is_taken, times);
    uint8_t least = plain[crossed == 1 ? IF_CROSSED : 0], most = plain[crossed ? IF_CROSSED : 0];
    if (least != most && phase != UNKNOWN_PHASE)
        return find_times_slowly(s, state, a, crossed, is_taken, times);
    times[0] = (BusTime){least,
                         most,
                         phase_after(s->machine, phase, least),
                         most != plain[0] ? CAUSE_CROSSING : 0,
                         DEMANDS_ALL,
                         0};
    list_cost(a->out, times, 1);
    return 1;
}

static bool leads_to_data(Stepper *s, const Attempt *a, const Outcome *outcome) {
    Place to = outcome->to.place;
    bool runs_on_as_assembled =
        a->decoded.is_as_assembled && !outcome->is_taken && program_is(s->program, to, MARK_CODE);
    return !runs_on_as_assembled && program_is(s->program, to, MARK_ASSEMBLED) &&
           program_has_opcode(s->program, s->place) && !decode_leads_to_code(s->program, to);
}

// The caller fills it in, and then calls finish.
static inline Outcome *add_outcome(Stepper *s, const Attempt *a, Going going) {
    PUSH(s->program->arena, a->out->list, (Outcome){.going = (uint8_t)going});
    return &LAST(a->out->list);
}

static void add_lost(Stepper *s, const Attempt *a, Obstacle obstacle) {
    add_outcome(s, a, GOING_LOST)->obstacle = (uint8_t)obstacle;
}

// Completes the latest outcome, and adds one like it for each other phase that it may end in.
static void finish(Stepper *s, State *state, Attempt *a, Set crossed, bool is_taken) {
    const Instruction *instruction = a->run.instruction;
    Outcome *outcome = &LAST(a->out->list);
    outcome->is_taken = is_taken;
    // To run what is not code would fill the facts with nonsense.
    if (a->is_one_of_many && outcome->going == GOING_TO && leads_to_data(s, a, outcome)) {
        outcome->going = GOING_LOST;
        outcome->obstacle = is_taken ? OBSTACLE_JUMP : OBSTACLE_OPCODE;
        s->record->traits.has_doubts = true;
    }
    BusTime times[MOST_PHASES];
    unsigned count = find_times(s, state, a, crossed, is_taken, times);
    outcome->control =
        instruction->is_conditional && !is_taken ? CONTROL_NEXT : instruction->control;
    outcome->after = a->after;
    time_add_hopes(&s->domain->lists, &outcome->time, a->hopes);
    for (unsigned i = 0; i < count; i++) {
        if (i) {
            Outcome like = *outcome;
            PUSH(s->program->arena, a->out->list, like);
            outcome = &LAST(a->out->list);
        }
        outcome->state = i + 1 < count ? state_copy(s->domain, state) : state;
        Shape *shape = &outcome->state->shape;
        shape->phase = times[i].phase;
        shape->beam = times[i].beam;
        if (!instruction->writes_memory || a->run.address.extent.last < s->family->devices.first)
            shape->demands &= times[i].demands;
        outcome->causes = times[i].causes | (a->is_patched ? CAUSE_PATCHED : 0);
        outcome->time.min = times[i].min;
        outcome->time.max = instruction->waits ? UNBOUNDED : times[i].max;
        outcome->time.blame = instruction->waits ? blame_of(OBSTACLE_WAIT, s->place) : 0;
        outcome->time.is_stretched = times[i].causes & CAUSE_STRETCH;
        tracking_end_instruction(s, outcome->state, a->interrupts);
    }
}

static Set branch_crossing(const Stepper *s, const Attempt *a, unsigned offset) {
    unsigned next = s->address + a->run.instruction->size, target = next + (unsigned)(int8_t)offset;
    return program_is(s->program, s->place, TRAIT_DISPLACED) ? EITHER_BIT
                                                             : ((next ^ target) & 0xFF00) != 0;
}

static Destination branch_target(const Stepper *s, const Attempt *a, unsigned offset) {
    if (a->prepared)
        return a->prepared->target;
    Decoded decoded = a->decoded;
    unsigned last = instruction_last_operand(decoded.instruction);
    decoded.is_as_assembled = decoded.is_as_assembled && !a->run.is_patched;
    decoded.operands[last] = (uint8_t)offset;
    return decode_target(s->program, &decoded);
}

// Where a branch's offset is not known, it is followed into the straight code after it.
static void branch_anywhere(Stepper *s, State *state, Attempt *a, Set offsets) {
    Program *program = s->program;
    Place next = a->after,
          end = program_is(program, next, MARK_CODE) ? program_end_of_run(program, next) : next;
    bool has_landed = false;
    EACH_BYTE (offset, &s->domain->sets, offsets) {
        Destination to = branch_target(s, a, offset);
        if (to.place < next || to.place >= end ||
            program_cell(program, to.place)->kind == CELL_OPERAND)
            continue;
        Outcome *outcome = add_outcome(s, a, GOING_TO);
        outcome->to = to;
        outcome->is_guess = true;
        if (s->is_hopeful)
            outcome->time.hopes = program_hope(program, HOPE_TARGETS, s->place, 0);
        finish(s, state_copy(s->domain, state), a, branch_crossing(s, a, offset), true);
        has_landed = true;
    }
    s->record->traits.has_doubts = true;
    if (s->is_hopeful && has_landed) {
        state_free(s->domain, state);
        return;
    }
    add_lost(s, a, OBSTACLE_JUMP);
    finish(s, state, a, EITHER_BIT, true);
}

static bool stays_in_code(Stepper *s, const Attempt *a, Set offsets) {
    EACH_BYTE (offset, &s->domain->sets, offsets) {
        const Cell *cell = program_cell(s->program, branch_target(s, a, offset).place);
        if (!cell || cell->kind == CELL_OPERAND ||
            !program_is(s->program, branch_target(s, a, offset).place, MARK_CODE))
            return false;
    }
    return true;
}

// The offsets that an ASSUME TARGET allows, or NO_BYTE if there is none.
static Set assumed_offsets(Stepper *s, const Attempt *a) {
    Set offsets = NO_BYTE;
    int next = (int)s->address + a->run.instruction->size;
    EACH_ASSUMPTION (given, s->program, s->place) {
        int distance = (int)given->low - next;
        if (given->subject == ABOUT_TARGET && distance >= INT8_MIN && distance <= INT8_MAX)
            offsets = set_union(&s->domain->sets, offsets, (Set)distance & 0xFF);
    }
    return offsets;
}

static void take_branch(Stepper *s, State *state, Attempt *a) {
    Sets *sets = &s->domain->sets;
    Byte offsets = a->run.slots[instruction_last_operand(a->run.instruction)];
    Set assumed = set_is_single(offsets.set)
                      ? NO_BYTE
                      : set_intersect(sets, offsets.set, assumed_offsets(s, a));
    offsets.set = assumed == NO_BYTE ? offsets.set : assumed;
    unsigned count = set_count(sets, offsets.set);
    if (assumed == NO_BYTE &&
        (count > MOST_OFFSETS || (count > MOST_CHOICES && !stays_in_code(s, a, offsets.set)))) {
        branch_anywhere(s, state, a, offsets.set);
        return;
    }
    a->is_one_of_many |= count > 1;
    if (count > 1)
        a->out->split_source = offsets.source;
    EACH_BYTE (offset, sets, offsets.set) {
        State *taken = --count ? state_copy(s->domain, state) : state;
        Byte known = offsets;
        if (!state_narrow_byte(s->domain, taken, &known, offset)) {
            state_free(s->domain, taken);
            continue;
        }
        add_outcome(s, a, GOING_TO)->to = branch_target(s, a, offset);
        finish(s, taken, a, branch_crossing(s, a, offset), true);
    }
}

bool conclude_meets_data(Stepper *s, Place next) {
    Program *program = s->program;
    const Cell *cell = program_cell(program, next);
    bool is_data = cell && cell->kind == CELL_DATA && program_has_opcode(program, s->place) &&
                   !program_is(program, next, MARK_CODE | TRAIT_JUMPED_TO) &&
                   !decode_leads_to_code(program, next);
    s->record->traits.has_doubts |= is_data || !cell || cell->kind == CELL_FILL;
    return is_data;
}

static void fall_through(Stepper *s, State *state, Attempt *a, bool is_in_doubt) {
    if (is_in_doubt && conclude_meets_data(s, a->after))
        add_lost(s, a, OBSTACLE_DATA);
    else
        add_outcome(s, a, GOING_TO)->to.place = a->after;
    finish(s, state, a, 0, false);
}

// A branch that is followed by no code is always taken, if an ASSUME TARGET says so or a look hopes
// so.
static bool never_falls(Stepper *s, Attempt *a) {
    Place next = a->after;
    if (program_is(s->program, next, MARK_CODE) ||
        (!conclude_meets_data(s, next) && program_is(s->program, next, MARK_ASSEMBLED)))
        return false;
    if (!a->run.is_patched && assumed_offsets(s, a) != NO_BYTE)
        return true;
    if (!s->is_hopeful)
        return false;
    a->hopes = list_union(&s->domain->lists, a->hopes,
                          program_hope(s->program, HOPE_AVOIDS_DATA, s->place, 0));
    return true;
}

static bool decide(Stepper *s, State *state, const Attempt *a, Byte condition, bool is_set) {
    unsigned slot = a->run.instruction->condition;
    return state_decide_flag(s->domain, state,
                             slot < SLOT_OPERAND ? &state->registers[slot] : &condition, is_set);
}

State *conclude_unless_taken(Stepper *s, State *state, Attempt *a) {
    const Instruction *instruction = a->run.instruction;
    Byte condition = *actions_read(s, state, &a->run, instruction->condition);
    Set offsets =
        instruction->is_conditional ? 0 : a->run.slots[instruction_last_operand(instruction)].set;
    BusTime unused[MOST_PHASES];
    find_times(s, state, a, 0, false, unused);
    if (set_is_single(offsets))
        find_times(s, state, a, branch_crossing(s, a, offsets), true, unused);
    State *taken = condition.set == EITHER_BIT ? state_copy(s->domain, state) : state;
    bool may_take = decide(s, taken, a, condition, instruction->taken_if),
         may_fall = decide(s, state, a, condition, !instruction->taken_if);
    if (may_take && may_fall && never_falls(s, a))
        may_fall = false;
    if (may_take != may_fall)
        a->hopes = list_union(&s->domain->lists, a->hopes, condition.hopes);
    if (may_fall)
        fall_through(s, state, a, may_take);
    else if (taken != state)
        state_free(s->domain, state);
    if (!may_take && taken != state)
        state_free(s->domain, taken);
    return may_take ? taken : NULL;
}

static void branch(Stepper *s, State *state, Attempt *a) {
    State *taken =
        a->run.instruction->condition == SLOT_ONE ? state : conclude_unless_taken(s, state, a);
    if (taken)
        take_branch(s, taken, a);
}

// A jump whose address is in doubt may still go where it was assembled to. If only its low byte is,
// that is how unrolled code is entered part of the way through.
static void add_assembled_target(Stepper *s, State *state, const Attempt *a) {
    Byte *low = &state->registers[REG_TARGET_LOW];
    Decoded assembled;
    bool keeps_page = set_is_single(state->registers[REG_TARGET_HIGH].set);
    if (set_count(&s->domain->sets, low->set) <= (keeps_page ? MOST_CHOICES : 1) ||
        !a->run.reference || !decode_assembled(s->program, s->place, &assembled) ||
        assembled.instruction != a->run.instruction)
        return;
    Lists *lists = &s->domain->lists;
    low->hints |= keeps_page ? HINT_SHIFTED : 0U;
    low->labels =
        list_union(lists, low->labels, list_of(lists, decode_target(s->program, &assembled).place));
}

void conclude(Stepper *s, State *state, Attempt *a) {
    const Instruction *instruction = a->run.instruction;
    switch ((Control)instruction->control) {
    case CONTROL_BRANCH: branch(s, state, a); return;
    case CONTROL_NEXT: add_outcome(s, a, GOING_TO)->to.place = a->after; break;
    case CONTROL_STOP: add_outcome(s, a, GOING_NOWHERE); break;
    case CONTROL_JUMP:
    case CONTROL_CALL:
        if (!a->run.is_patched) {
            add_outcome(s, a, GOING_TO)->to =
                a->prepared ? a->prepared->target : decode_target(s->program, &a->decoded);
            break;
        }
        state->registers[REG_TARGET_LOW] = a->run.slots[0];
        state->registers[REG_TARGET_HIGH] = a->run.slots[1];
        add_assembled_target(s, state, a);
        add_outcome(s, a, GOING_COMPUTED);
        break;
    default:
        state->shape.target_bias = instruction->target_bias;
        add_outcome(s, a, GOING_COMPUTED);
        break;
    }
    finish(s, state, a, attempt_crossing(a), instruction->is_conditional);
}

bool conclude_prepared(Stepper *s, State *state, Attempt *a) {
    const Instruction *instruction = a->run.instruction;
    BusTime times[MOST_PHASES];
    if (instruction->control != CONTROL_NEXT || instruction->waits || !a->prepared->is_fast ||
        a->hopes || find_times(s, state, a, attempt_crossing(a), false, times) != 1 ||
        times[0].causes & ~CAUSE_CROSSING) {
        conclude(s, state, a);
        return false;
    }
    state->shape.phase = times[0].phase;
    state->shape.beam = 0;
    tracking_end_instruction(s, state, a->interrupts);
    a->out->after = a->prepared->after;
    return true;
}
