#include "timing/solve/targets.h"

// How far from its label a jump to "a label plus something unknown" is followed.
enum { FURTHEST_OFFSET = 256, MOST_TARGETS = 256 };

static bool may_go_to(const Explorer *x, const State *state, unsigned address) {
    const Sets *sets = &x->domain->sets;
    address -= state->shape.target_bias;
    return set_has(sets, state->registers[REG_TARGET_LOW].set, address & 0xFF) &&
           set_has(sets, state->registers[REG_TARGET_HIGH].set, address >> 8 & 0xFF);
}

// While a list is being added to, its places are marked in the program's scratch.
static void mark_listed(const Explorer *x, const Targets *targets, bool is_listed) {
    EACH (const Destination, to, targets->list)
        x->program->vertex_at[to->place] = is_listed;
}

static void add(Explorer *x, Targets *targets, Destination to) {
    if (!x->program->vertex_at[to.place])
        PUSH(x->program->arena, targets->list, to);
    x->program->vertex_at[to.place] = true;
}

bool targets_are_assumed(const Explorer *x) {
    EACH_ASSUMPTION (given, x->program, explorer_vertex(x)->place)
        if (given->subject == ABOUT_TARGET)
            return true;
    return false;
}

static void add_assumed(Explorer *x, const State *state, Targets *targets) {
    Program *program = x->program;
    const Vertex *vertex = explorer_vertex(x);
    EACH_ASSUMPTION (given, program, vertex->place) {
        if (given->subject != ABOUT_TARGET)
            continue;
        Destination to = decode_assumed_target(program, vertex->host, given);
        // One that is not in the source stands for anywhere outside it.
        if (may_go_to(x, state, given->low) || to.place < FIRST_CELL)
            add(x, targets, to);
    }
}

// The label among `labels` that has this address, for that says which bank; or else any byte there.
static Place place_at(const Explorer *x, unsigned address, List labels, bool is_labelled) {
    Items all = list_items(&x->domain->lists, labels);
    const Layout *layout = x->program->layout;
    const Cell *newest = layout_cell(layout, layout->newest[address]);
    Place found = 0;
    for (uint32_t i = 0; newest && newest->older && i < all.count; i++) {
        int distance = (int)address - (int)program_address(x->program, all.items[i]);
        Place place = layout_step(layout, all.items[i], distance);
        if (distance > FURTHEST_OFFSET || distance < -FURTHEST_OFFSET || place < FIRST_CELL)
            continue;
        if (found && found != place)
            return address;
        found = place;
    }
    return found ? found
                 : program_find(x->program, explorer_vertex(x)->host, address, NULL, is_labelled);
}

// One byte of the address is known, so every value of the other is a real destination.
static void add_each_address(Explorer *x, const State *state, List labels, Targets *targets) {
    Program *program = x->program;
    const Byte *low = &state->registers[REG_TARGET_LOW], *high = &state->registers[REG_TARGET_HIGH];
    bool is_labelled = labels || low->hints & high->hints & HINT_LABEL,
         is_exact = set_is_single(low->set) && set_is_single(high->set);
    targets->is_complete = true;
    EACH_BYTE (page, &x->domain->sets, high->set) {
        EACH_BYTE (offset, &x->domain->sets, low->set) {
            unsigned address = ((page << 8 | offset) + state->shape.target_bias) & ADDRESS_MASK;
            Place place = place_at(x, address, labels, is_labelled);
            const Cell *cell = program_cell(program, place);
            // To run what is not code would fill the facts with nonsense.
            bool is_sensible = cell ? cell->kind == CELL_OPCODE ||
                                          (is_labelled && decode_leads_to_code(program, place)) ||
                                          (is_exact && (is_labelled || cell->kind == CELL_FILL))
                                    : is_exact && !program->layout->newest[address];
            if (is_sensible)
                add(x, targets, decode_computed(program, place));
            targets->is_complete = targets->is_complete && is_sensible;
        }
    }
}

// A label plus an unknown offset may be any instruction of the straight code that the label is in,
// or any label soon after it.
static void add_near_label(Explorer *x, const State *state, Place label, Targets *targets) {
    Program *program = x->program;
    Place first = label, run_end = program_end_of_run(program, label),
          jump = explorer_vertex(x)->place;
    while (label - first < FURTHEST_OFFSET && program_is(program, first - 1, MARK_CODE) &&
           (!program_has_opcode(program, first) || program_is(program, first, TRAIT_FALLEN_INTO)))
        first--;
    for (Place place = first; place < MIN(label + FURTHEST_OFFSET, program->place_count); place++) {
        bool is_plausible = program_cell(program, place)->is_labelled ||
                            (place < run_end && (place > jump || jump >= run_end));
        if (is_plausible && program_has_opcode(program, place) &&
            may_go_to(x, state, program_address(program, place)))
            add(x, targets, decode_computed(program, place));
    }
}

static void add_labels(Explorer *x, const State *state, List labels, bool is_shifted,
                       Targets *targets) {
    Items all = list_items(&x->domain->lists, labels);
    for (uint32_t i = 0; i < all.count; i++) {
        if (is_shifted)
            add_near_label(x, state, all.items[i], targets);
        else if (program_has_opcode(x->program, all.items[i]) &&
                 may_go_to(x, state, program_address(x->program, all.items[i])))
            add(x, targets, decode_computed(x->program, all.items[i]));
    }
}

Targets targets_find(Explorer *x, const State *state) {
    const Sets *sets = &x->domain->sets;
    const Byte *low = &state->registers[REG_TARGET_LOW], *high = &state->registers[REG_TARGET_HIGH];
    List labels = list_union(&x->domain->lists, low->labels, high->labels);
    Targets targets = {.is_complete = targets_are_assumed(x)};
    unsigned count = set_count(sets, low->set) * set_count(sets, high->set);
    if (targets.is_complete)
        add_assumed(x, state, &targets);
    else if (count < MOST_TARGETS && (set_is_single(low->set) || set_is_single(high->set)))
        add_each_address(x, state, labels, &targets);
    if (!targets.is_complete && count > MOST_CHOICES) {
        mark_listed(x, &targets, false);
        targets.list.count = 0;
    }
    // With its low byte as it was written, an address that is worked on is no nearer another label.
    bool is_shifted = (low->hints | (low->labels ? 0 : high->hints)) & HINT_SHIFTED;
    targets.is_into_one_run = !targets_are_assumed(x) && (targets.is_complete || is_shifted);
    // A label that only serves as the base of a jump is no entry point either.
    Items bases = list_items(&x->domain->lists, targets.is_complete ? labels : 0);
    for (uint32_t i = 0; i < bases.count; i++)
        explorer_note(x, EVENT_REACHED, bases.items[i], 0);
    if (!targets.is_complete)
        add_labels(x, state, labels, is_shifted, &targets);
    mark_listed(x, &targets, false);
    return targets;
}

bool targets_may_have_rivals(const Explorer *x, Destination to) {
    const Program *program = x->program;
    const Cell *newest = program_cell(program,
                                      program->layout->newest[program_address(program, to.place)]),
               *own = program_cell(program, to.place),
               *from = program_cell(program, explorer_vertex(x)->host);
    Area banks = x->stepper.family->banks;
    if (!newest || !own)
        return newest || program->layout->displaced_loads.count;
    return newest->older && own->run != from->run && (!own->image || own->image != from->image) &&
           !(area_holds(banks, own->address) && area_holds(banks, from->address));
}

// A routine that is never called by its own name must be called by another bank's or overlay's.
static bool is_rival(const Explorer *x, const State *state, Place named, Place other) {
    const Program *program = x->program;
    const Cell *own = program_cell(program, named), *cell = program_cell(program, other);
    if (!cell || cell->kind != CELL_OPCODE)
        return false;
    if (!own)
        return true;
    bool may_be_any_bank = area_holds(x->stepper.family->banks, cell->address) &&
                           !set_is_single(state->registers[REG_BANK].set);
    return (!cell->image || cell->image != own->image) &&
           !program_is(program, other, TRAIT_FALLEN_INTO) &&
           (!program_is(program, other, TRAIT_JUMPED_TO | TRAIT_TAKEN) || may_be_any_bank);
}

void targets_add_rivals(Explorer *x, const State *state, Targets *targets) {
    const Program *program = x->program;
    mark_listed(x, targets, true);
    for (uint32_t i = 0, count = targets->list.count; i < count; i++) {
        Destination to = targets->list.items[i];
        Place other = targets_may_have_rivals(x, to)
                          ? program->layout->newest[program_address(program, to.place)]
                          : 0;
        for (; other; other = program_cell(program, other)->older)
            if (is_rival(x, state, to.place, other))
                add(x, targets, decode_computed(program, other));
        EACH (const DisplacedLoad, file, program->layout->displaced_loads) {
            Place loaded =
                to.place < FIRST_CELL ? layout_loaded_at(program->layout, file, to.place) : 0;
            if (program_is(program, loaded, TRAIT_DISPLACED))
                add(x, targets, decode_computed(program, loaded));
        }
    }
    mark_listed(x, targets, false);
}

void targets_clear(State *state) {
    state->registers[REG_TARGET_LOW] = state->registers[REG_TARGET_HIGH] = byte_of(0);
    state->shape.target_bias = 0;
}

bool targets_choose(Explorer *x, State *state, Destination to) {
    unsigned address = program_address(x->program, to.place) - state->shape.target_bias;
    Byte low = state->registers[REG_TARGET_LOW], high = state->registers[REG_TARGET_HIGH];
    targets_clear(state);
    // Code that is loaded at another address is not where it was assembled.
    return to.place < FIRST_CELL || program_is(x->program, to.place, TRAIT_DISPLACED) ||
           (state_narrow_byte(x->domain, state, &low, address & 0xFF) &&
            state_narrow_byte(x->domain, state, &high, address >> 8 & 0xFF));
}
