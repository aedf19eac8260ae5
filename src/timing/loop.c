#include "timing/loop.h"

#include "timing/memory.h"

enum { FREE_TRIPS = 2, JOINED_TRIPS = 3, TRIPS_KEPT = 3, MEASURED_ALLOWANCE = 3000 };

typedef struct Widening {
    uint64_t shape;
    uint32_t instance, rounds;
    State state;
    struct Widening *next;
} Widening;

void loop_note_exit(const Analysis *flow, State *state, Place chosen, Place other) {
    const Opcode *opcode = opcode_at(flow, other);
    unsigned address = layout_address(flow->layout, other);
    bool leaves_anyway = opcode && (opcode->mnemonic == OP_JMP || opcode->mnemonic == OP_RTS);
    for (ActiveLoop *loop = state->loops; loop < state->loops + state->loop_count; loop++) {
        bool leaves = leaves_anyway || address < loop->first || address >= loop->end;
        if (loop->calls == state->calls && (leaves || chosen == loop->head))
            loop->is_counted = true;
    }
}

bool loop_could_end(const State *state) {
    return state->loop_count && state->loops[state->loop_count - 1].was_counted;
}

// With the budget spent, every run of a loop from one caller is taken as one.
static void widen(Analysis *flow, State *state, const ActiveLoop *loop) {
    bool is_hurried = !allowance(flow);
    uint32_t instance = is_hurried ? flow->hurried_instance : loop->instance;
    Widening **link = &flow->spots[state->place].widening;
    uint64_t shape = state_shape(state);
    while (*link && (*link)->shape != shape && (*link)->instance == instance)
        link = &(*link)->next;
    if (!*link)
        *link = NEW(flow->arena, Widening);
    Widening *earlier = *link;
    if (earlier->shape == shape && earlier->instance == instance)
        state_join(&flow->sets, state, &earlier->state,
                   ++earlier->rounds >= JOINED_TRIPS || is_hurried ||
                       state->place == flow->search.head);
    else
        earlier->rounds = 0;
    earlier->shape = shape;
    earlier->instance = instance;
    earlier->state = *state;
}

// Drops the loops that have been left, and returns this one.
static ActiveLoop *find_loop(Analysis *flow, State *state) {
    unsigned address = layout_address(flow->layout, state->place), kept = 0;
    for (unsigned i = 0; i < state->loop_count; i++) {
        ActiveLoop loop = state->loops[i];
        bool is_inner =
            loop.calls > state->calls || (loop.calls == state->calls && loop.first >= address);
        bool is_this = loop.calls == state->calls && loop.head == state->place;
        bool is_stale =
            state->loop_count == MOST_LOOPS && loop.calls == state->calls && loop.end <= address;
        if (is_this ? state->came_back : !is_inner && !is_stale)
            state->loops[kept++] = loop;
    }
    bool is_new = !kept || state->loops[kept - 1].head != state->place ||
                  state->loops[kept - 1].calls != state->calls;
    state->loop_count = (uint8_t)MIN(kept + is_new, MOST_LOOPS);
    ActiveLoop *loop = &state->loops[state->loop_count - 1];
    if (is_new)
        *loop = (ActiveLoop){.head = state->place,
                             .first = address,
                             .started = flow->steps,
                             .instance = ++flow->instance,
                             .calls = state->calls};
    loop->end = flow->spots[state->place].loop_end;
    return loop;
}

void loop_start_trip(Analysis *flow, State *state) {
    ActiveLoop *loop = find_loop(flow, state);
    if (!state->came_back)
        return;
    loop->was_counted = loop->is_counted;
    loop->is_counted = false;
    // A delay that was not followed to its end would lose the phase for the code after it.
    uint32_t allowed = MAX(
        allowance(flow),
        is_marked(flow, state->place, MARK_MEASURED) && loop->was_counted ? MEASURED_ALLOWANCE : 0);
    bool too_long = flow->steps - loop->started > allowed;
    for (int i = 0; i < MOST_COUNTED; i++) {
        if (!state->trips[i].assumption ||
            flow->layout->assumptions.items[state->trips[i].assumption - 1].place != state->place)
            continue;
        loop->was_counted = true;
        // While it counts its trips, a loop can never repeat itself.
        if (too_long)
            state->trips[i].assumption = state->trips[i].count = 0;
    }
    // With nothing known at its head, later trips say no more about a loop's period.
    bool is_listed = flow->search.head == state->place;
    if ((++loop->trips > FREE_TRIPS && (!loop->was_counted || too_long)) || is_listed)
        loop->is_widened = true;
    flow->economised = flow->economised || (loop->was_counted && too_long);
    if (loop->is_widened || !allowed)
        widen(flow, state, loop);
}

// The register that this instruction takes 1 from, or REGISTER_COUNT. SBC's operand is checked
// later.
static Register counted_down(const State *state, const Opcode *opcode) {
    if (opcode->mnemonic == OP_SBC && opcode->mode == MODE_IMMEDIATE)
        return state->flags[FLAG_C] == MAY_BE_SET && state->flags[FLAG_D] == MAY_BE_CLEAR
                   ? REG_A
                   : REGISTER_COUNT;
    return opcode->mnemonic == OP_DEX ? REG_X : opcode->mnemonic == OP_DEY ? REG_Y : REGISTER_COUNT;
}

static bool is_plain_byte(Analysis *flow, State *state, int distance, int value) {
    Place place = layout_step(flow->layout, state->place, distance);
    return place >= FIRST_CELL && !is_marked(flow, place, MARK_WATCHED) &&
           !layout_cell(flow->layout, place)->assumption &&
           memory_read_place(flow, state, place).set == (value & 0xFF);
}

uint32_t loop_skip_trips(Analysis *flow, State *state) {
    const Opcode *step = opcode_at(flow, state->place);
    Register reg = step ? counted_down(state, step) : REGISTER_COUNT;
    if (reg == REGISTER_COUNT || !state->came_back ||
        state->loops[state->loop_count - 1].trips < TRIPS_KEPT)
        return 0;
    int size = mode_info[step->mode].size;
    const Opcode *branch = opcode_at(flow, layout_step(flow->layout, state->place, size));
    if (!branch || branch->mnemonic != OP_BNE || !is_plain_byte(flow, state, 0, step->byte) ||
        (reg == REG_A && !is_plain_byte(flow, state, 1, 1)) ||
        !is_plain_byte(flow, state, size, branch->byte) ||
        !is_plain_byte(flow, state, size + 1, -size - 2))
        return 0;
    const Cell *cell = layout_cell(flow->layout, state->place);
    const Machine *machine = &machines[cell->machine];
    unsigned end = cell->address + (unsigned)size + 2;
    Set count = state->registers[reg].set;
    if (!set_is_single(count) || count < TRIPS_KEPT + MOST_PHASES || end >= machine->slow_from)
        return 0;
    unsigned trip = opcode_plain_cycles(step, cell->cpu) + opcode_plain_cycles(branch, cell->cpu) +
                    (cell->address >> 8 != end >> 8);
    // A whole number of turns of the phase leaves that as it is.
    unsigned skipped = (count - 2U) / machine->phases * machine->phases;
    state_set_register(state, reg, (Byte){(Set)(count - skipped), 0});
    return skipped * trip;
}
