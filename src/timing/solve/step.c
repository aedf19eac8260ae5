#include "timing/solve/step.h"

#include "timing/solve/conclude.h"
#include "timing/solve/load.h"
#include "timing/solve/tracking.h"

// A patched opcode with more values than this is unknown.
enum { MOST_OPCODES = 16 };

// How an instruction's prefixes and opcode were come by.
typedef struct Fetch {
    const Instruction *prefix; // the latest, or NULL
    List hopes;
    bool is_patched, is_one_of_many;
} Fetch;

static void note_write(const Stepper *s, Attempt *a) {
    const Extent *extent = &a->run.address.extent;
    if (a->run.patch_source) {
        a->out->split_source = a->run.patch_source;
        a->out->splits_for_patch = true;
    }
    if (extent->first >= s->family->first_video_device && extent->last < s->family->devices.end)
        a->out->write = (DeviceWrite){(uint16_t)extent->first, (uint16_t)extent->last,
                                      a->out->write.last ? ANY_BYTE : a->run.stored};
}

// No device looks at the low byte of its port.
static void note_output(const Stepper *s, Attempt *a) {
    const SetInfo *ports = set_info(&s->domain->sets, a->run.ports);
    a->out->write =
        (DeviceWrite){(uint16_t)(ports->min << 8 | 0xFF), (uint16_t)(ports->max << 8 | 0xFF),
                      a->out->write.last ? ANY_BYTE : a->run.stored};
}

static inline void start_attempt(const Stepper *s, const State *state, Attempt *a,
                                 const Instruction *instruction, Outcomes *out) {
    a->run.instruction = instruction;
    a->run.with_variable = NULL;
    a->run.is_patched = a->run.has_address = a->run.is_stack_slot = false;
    a->run.patch_source = a->run.written = 0;
    a->run.ports = NO_BYTE;
    a->interrupts = state->registers[REG_INTERRUPTS].set;
    a->decimal = state->registers[s->program->isa->decimal_flag].set;
    a->control = state->registers[REG_CONTROL].set;
    a->shape = state->shape;
    a->hopes = 0;
    a->is_patched = a->is_one_of_many = false;
    a->prepared = NULL;
    a->out = out;
}

// Returns false if its condition fails, and so it has been concluded.
static inline bool act(Stepper *s, State **state, Attempt *a) {
    const Instruction *instruction = a->run.instruction;
    if (instruction->is_conditional && !(*state = conclude_unless_taken(s, *state, a)))
        return false;
    actions_run(s, *state, &a->run);
    if (a->run.ports != NO_BYTE)
        note_output(s, a);
    if (!a->run.has_address)
        return true;
    if (instruction->writes_memory)
        note_write(s, a);
    if (s->is_hopeful && (instruction->writes_memory || attempt_crossing(a) != EITHER_BIT))
        a->hopes =
            list_union(&s->domain->lists, a->hopes, address_hopes(s->domain, &a->run.address));
    return true;
}

// Returns whether it has simply run on.
static bool run_prepared(Stepper *s, State *state, Prepared *prepared, Outcomes *out) {
    Attempt a;
    start_attempt(s, state, &a, prepared->instruction, out);
    footprint_add_run(s->believed, prepared->address, prepared->last_address, prepared->code);
    a.prepared = prepared;
    a.after = prepared->after;
    a.run.reference = prepared->reference;
    if (prepared->has_variable)
        a.run.with_variable = prepared;
    else
        for (int i = 0; i < MOST_OPERANDS; i++)
            a.run.slots[i] = (Byte){.set = prepared->values[i],
                                    .labels = prepared->labels[i],
                                    .hints = prepared->hints[i]};
    return act(s, &state, &a) && conclude_prepared(s, state, &a);
}

static void attempt(Stepper *s, State *state, const Instruction *instruction, Fetch fetch,
                    Outcomes *out) {
    Program *program = s->program;
    const Instruction *assembled = program_assembled(program, s->place);
    Attempt a;
    start_attempt(s, state, &a, instruction, out);
    a.decoded = (Decoded){
        instruction, s->place, s->host, {0}, assembled && assembled->size == instruction->size};
    a.after = decode_next(program, &a.decoded).place;
    a.run.reference = a.decoded.is_as_assembled ? program_reference(program, s->place) : NULL;
    a.hopes = fetch.hopes;
    a.is_one_of_many = fetch.is_one_of_many;
    if (instruction->implied_operand)
        a.run.slots[0] = byte_of(a.decoded.operands[0] = instruction->implied_operand);
    for (int i = 0; i < instruction_operand_count(instruction); i++) {
        Byte *operand = &a.run.slots[i];
        a.run.is_patched |=
            load_code(s, state, decode_operand_place(program, &a.decoded, i), operand);
        a.decoded.operands[i] = (uint8_t)operand->set;
        if (!instruction->has_immediate)
            a.hopes = list_union(&s->domain->lists, a.hopes, operand->hopes);
    }
    a.is_patched = fetch.is_patched || a.run.is_patched;
    out->causes |= a.is_patched ? CAUSE_PATCHED : 0;
    if (act(s, &state, &a))
        conclude(s, state, &a);
}

// Data counts as code if it follows code, or if it is where the unpatched instruction runs on to.
static bool is_handwritten(const Stepper *s, Place place) {
    Decoded own;
    return program_is(s->program, place, MARK_ASSEMBLED) &&
           program_cell(s->program, place)->kind == CELL_DATA &&
           (program_is(s->program, place, MARK_CODE) ||
            (!program_has_opcode(s->program, s->place) &&
             decode_assembled(s->program, s->place, &own) &&
             own.instruction->control == CONTROL_NEXT &&
             decode_next(s->program, &own).place == place));
}

static void add_guess(Stepper *s, const State *state, Destination to, Time time, Outcomes *out) {
    if (program_has_opcode(s->program, to.place) || (!to.is_jump && is_handwritten(s, to.place)))
        PUSH(s->program->arena, out->list,
             (Outcome){.state = state_copy(s->domain, state),
                       .time = time,
                       .to = to,
                       .going = to.is_jump ? GOING_AWAY : GOING_TO,
                       .causes = CAUSE_PATCHED,
                       .is_guess = true});
}

// It may be any instruction. It is followed to each instruction of the source that its length, or
// its operand taken as an address or an offset, leads to.
static void run_unknown_opcode(Stepper *s, State *state, Outcomes *out) {
    Program *program = s->program;
    const Layout *layout = program->layout;
    Time time = {1, UNBOUNDED, blame_of(OBSTACLE_OPCODE, s->place), 0, true};
    out->least = 1;
    unsigned slowest = 1;
    for (unsigned phase = 0; phase < s->machine->phases; phase++)
        slowest = MAX(slowest, s->machine->slow_cycles[phase]);
    out->most = (uint16_t)(program->isa->longest_cycles * slowest +
                           (s->machine->shared_ram ? s->machine->shared_ram->longest_stall : 0U));
    out->causes |= CAUSE_PATCHED;
    stepper_mark(s, MARK_UNKNOWN_OPCODE | MARK_LOST_JUMP);
    tracking_forget(s, state);
    state->registers[program->isa->decimal_flag] = byte_of(EITHER_BIT);
    state->trail.changed |= 1U << program->isa->decimal_flag;
    state->registers[REG_INTERRUPTS] =
        byte_of(set_union(&s->domain->sets, state->registers[REG_INTERRUPTS].set, INTERRUPTS_ON));
    for (int size = 1; size <= program->isa->longest_instruction; size++)
        add_guess(s, state, (Destination){layout_step(layout, s->place, size), 0, false}, time,
                  out);
    const Cell *low = program_cell(program, layout_step(layout, s->place, 1)),
               *high = program_cell(program, layout_step(layout, s->place, 2));
    if (low && low->kind == CELL_OPERAND && high && high->kind == CELL_OPERAND) {
        Destination to =
            decode_computed(program, program_find(program, s->host, low->value | high->value << 8U,
                                                  program_reference(program, s->place), false));
        add_guess(s, state, to, time, out);
    } else if (low && low->kind == CELL_OPERAND) {
        add_guess(s, state,
                  decode_computed(program, layout_step(layout, s->place, 2 + (int8_t)low->value)),
                  time, out);
    }
    PUSH(program->arena, out->list,
         (Outcome){.state = state,
                   .time = time,
                   .going = GOING_LOST,
                   .causes = CAUSE_PATCHED,
                   .obstacle = OBSTACLE_OPCODE});
}

static void run_opcodes(Stepper *s, State *state, Byte opcodes, Fetch fetch, Outcomes *out);

static void run_prefix(Stepper *s, State *state, const Instruction *prefix, Fetch fetch,
                       Outcomes *out) {
    Place next = layout_step(s->program->layout, s->place, prefix->next_opcode_at);
    Byte opcodes;
    fetch.is_patched |= load_code(s, state, next, &opcodes);
    fetch.prefix = prefix;
    if (set_count(&s->domain->sets, opcodes.set) <= MOST_OPCODES)
        run_opcodes(s, state, opcodes, fetch, out);
    else
        run_unknown_opcode(s, state, out);
}

static void run_opcodes(Stepper *s, State *state, Byte opcodes, Fetch fetch, Outcomes *out) {
    Sets *sets = &s->domain->sets;
    const Cell *host = program_cell(s->program, s->host);
    unsigned left = set_count(sets, opcodes.set);
    fetch.is_one_of_many |= left > 1;
    fetch.hopes =
        fetch.hopes ? list_union(&s->domain->lists, fetch.hopes, opcodes.hopes) : opcodes.hopes;
    EACH_BYTE (opcode, sets, opcodes.set) {
        const Instruction *instruction =
            fetch.prefix ? program_after_prefix(s->program, fetch.prefix, opcode)
                         : program_instruction(s->program, host, opcode);
        State *own = --left ? state_copy(s->domain, state) : state;
        Byte known = opcodes;
        if (!state_narrow_byte(s->domain, own, &known, opcode))
            state_free(s->domain, own);
        else if (instruction->size)
            attempt(s, own, instruction, fetch, out);
        else if (instruction->next_page)
            run_prefix(s, own, instruction, fetch, out);
        else
            run_unknown_opcode(s, own, out);
    }
}

static void run_fetched(Stepper *s, State *state, Outcomes *out) {
    Place place = s->place;
    Byte opcodes;
    bool is_patched = load_code(s, state, place, &opcodes);
    if (set_count(&s->domain->sets, opcodes.set) <= MOST_OPCODES)
        run_opcodes(s, state, opcodes, (Fetch){.is_patched = is_patched}, out);
    else if (program_is(s->program, place, MARK_ASSEMBLED))
        run_unknown_opcode(s, state, out);
    else
        PUSH(s->program->arena, out->list, (Outcome){.state = state, .going = GOING_OUTSIDE});
}

static bool is_tracked_code(const State *state, const Prepared *prepared) {
    if (!(state->trail.code & prepared->code))
        return false;
    uint32_t at = state_search(state, prepared->address);
    return prepared->last_address < prepared->address ||
           (at < state->count && state->tracked[at].key <= prepared->last_address);
}

bool step_run(Stepper *s, State *state, Place place, Place host, Outcomes *out) {
    stepper_move(s, place, host);
    *out = (Outcomes){.list = {out->list.items, 0, out->list.capacity}, .least = UINT16_MAX};
    if (s->family->control_clear_in_banks && area_holds(s->family->banks, s->address))
        state->registers[REG_CONTROL] =
            byte_of(alu(&s->domain->sets, ALU_CLEAR_BITS, state->registers[REG_CONTROL].set,
                        s->family->control_clear_in_banks, 0)
                        .value);
    Prepared *prepared = place == host ? prepared_at(s->facts, place) : NULL;
    if (prepared && prepared->instruction && !is_tracked_code(state, prepared))
        return run_prepared(s, state, prepared, out);
    run_fetched(s, state, out);
    return false;
}
