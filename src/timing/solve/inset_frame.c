#include "timing/solve/inset_frame.h"

#include "timing/solve/frame.h"
#include "timing/solve/tracking.h"

// The stack pointer and pushed flags are known by their origins, which the loop may spoil.
static bool has_special_origin(const Byte *byte) {
    return byte->origin == ORIGIN_STACK || byte->origin == ORIGIN_FLAGS;
}

static bool is_given(const Needs *needs, const Tracked *tracked) {
    return has_special_origin(&tracked->byte) ||
           (tracked->key < FIRST_STACK_KEY ? ranges_find(&needs->keys, tracked->key) != NULL
                                           : needs->has_stack);
}

// Returns 0 if the symbol has none.
static uint32_t find_alias(const Entrance *entrance, uint32_t symbol) {
    for (uint32_t i = 0; i < entrance->aliases.count; i++)
        if (entrance->aliases.items[i].symbol == symbol)
            return i + 1;
    return 0;
}

static Byte take_byte(Explorer *x, Entrance *entrance, Byte *outside) {
    Byte byte = *stepper_name(&x->stepper, outside);
    if (set_is_single(byte.set)) {
        byte.symbol = byte.shift = 0;
        return byte;
    }
    if (!(byte.symbol = find_alias(entrance, outside->symbol))) {
        PUSH(x->program->arena, entrance->aliases, (Alias){outside->symbol, outside->shift});
        byte.symbol = entrance->aliases.count;
    }
    byte.shift = (uint8_t)(byte.shift - entrance->aliases.items[byte.symbol - 1].shift);
    return byte;
}

static void shift_flag(Sets *sets, Byte *flag, unsigned shift) {
    flag->when_set = set_add(sets, flag->when_set, shift);
    flag->when_clear = set_add(sets, flag->when_clear, shift);
}

static Byte take_flag(Explorer *x, const Entrance *entrance, Byte flag) {
    flag.symbol = flag.set == EITHER_BIT ? find_alias(entrance, flag.symbol) : 0;
    if (!flag.symbol)
        return (Byte){.set = flag.set, .hopes = flag.hopes};
    shift_flag(&x->domain->sets, &flag, entrance->aliases.items[flag.symbol - 1].shift);
    return flag;
}

// Origins are numbered by the locations of the first way in.
static void start_origins(const Domain *domain, State *state, const State *first) {
    state_start_origins(domain, state);
    for (uint32_t i = 0; state != first && i < state->count; i++) {
        Tracked *tracked = &state->tracked[i];
        uint32_t at = state_search(first, tracked->key);
        if (!has_special_origin(&tracked->byte))
            tracked->byte.origin = at < first->count && first->tracked[at].key == tracked->key &&
                                           !has_special_origin(&first->tracked[at].byte)
                                       ? first->tracked[at].byte.origin
                                       : NO_ORIGIN;
    }
}

static State *take_state(Explorer *x, Entrance *entrance, State *outside, const Needs *needs) {
    Domain *domain = x->domain;
    State *state = state_new(domain);
    state->shape = outside->shape;
    state->trail =
        (Trail){.unwritten = UINT32_MAX,
                .bound_for = outside->trail.bound_for,
                .is_out_of_sight = outside->trail.is_out_of_sight,
                .is_certain = outside->trail.is_certain,
                .has_volatile = outside->trail.has_volatile &&
                                outside->registers[REG_INTERRUPTS].set != INTERRUPTS_OFF};
    for (unsigned reg = 0; reg < domain->register_count; reg++)
        if (!domain_is_flag(domain, reg))
            state->registers[reg] = entrance->registers >> reg & 1
                                        ? take_byte(x, entrance, &outside->registers[reg])
                                        : byte_of(ANY_BYTE);
    for (uint32_t i = 0; i < outside->count; i++) {
        Tracked *tracked = &outside->tracked[i];
        bool is_wanted = is_given(needs, tracked);
        if (is_wanted || tracked->key >= FIRST_STACK_KEY)
            state_track(domain, state, tracked->key,
                        is_wanted ? take_byte(x, entrance, &tracked->byte) : byte_of(ANY_BYTE));
        if (is_wanted && tracked->key < FIRST_STACK_KEY &&
            outside->trail.code & code_bit(tracked->key))
            state->trail.code |= code_bit(tracked->key);
    }
    for (unsigned reg = 0; reg < domain->register_count; reg++)
        if (domain_is_flag(domain, reg))
            state->registers[reg] = entrance->registers >> reg & 1
                                        ? take_flag(x, entrance, outside->registers[reg])
                                        : byte_of(EITHER_BIT);
    return state;
}

Entrance entrance_make(Explorer *x, const Arrivals *outside, const Needs *needs) {
    Entrance entrance = {.inside.count = outside->count,
                         .registers = needs->registers | ((1U << FIRST_CPU_REGISTER) - 1) |
                                      1U << x->program->isa->decimal_flag};
    for (uint32_t i = 0; i < outside->count; i++)
        for (unsigned reg = FIRST_CPU_REGISTER; reg < x->domain->register_count; reg++)
            entrance.registers |= (uint32_t)has_special_origin(&outside->states[i]->registers[reg])
                                  << reg;
    for (uint32_t i = 0; i < outside->count; i++) {
        entrance.inside.states[i] = take_state(x, &entrance, outside->states[i], needs);
        start_origins(x->domain, entrance.inside.states[i], entrance.inside.states[0]);
    }
    return entrance;
}

void entrance_free(Explorer *x, Entrance *entrance) {
    for (uint32_t i = 0; i < entrance->inside.count; i++)
        state_free(x->domain, entrance->inside.states[i]);
    arena_release(x->program->arena, entrance->aliases.items);
}

// What was there before may come out again, joined with what the loop wrote.
static bool is_partly_overwritten(const Look *inset, uint32_t key) {
    if (!ranges_find(&inset->writes[WRITES_SURELY], key) || inset->record.traits.forgets_memory)
        return false;
    for (WriteKind kind = WRITES_VAGUELY; kind < WRITE_KINDS; kind++)
        if (!(inset->flags & LOOK_HOPEFUL) && ranges_find(&inset->writes[kind], key))
            return false;
    EACH (const Exit, exit, inset->exits)
        if (!state_find(exit->state, key))
            return true;
    return false;
}

static bool is_needed(const Explorer *x, const Look *inset, uint32_t key) {
    return ranges_find(&inset->record.inputs, key) || is_partly_overwritten(inset, key) ||
           (tracking_of(&x->stepper, key).may_run &&
            (inset->record.traits.runs_unknown ||
             beliefs_hold(inset->record.beliefs, ASPECT_CONTENTS, key)));
}

bool needs_learn(Explorer *x, Needs *needs, const Look *inset, const Arrivals *outside) {
    uint32_t registers = inset->record.traits.input_registers;
    EACH (const Exit, exit, inset->exits)
        registers |= exit->state->trail.changed & exit->state->trail.unwritten;
    bool reads_stack = inset->record.lowest_read < outside->states[0]->shape.depth,
         has_news = registers & ~needs->registers || (reads_stack && !needs->has_stack);
    needs->registers |= registers;
    needs->has_stack |= reads_stack;
    for (uint32_t way = 0; way < outside->count; way++) {
        const State *state = outside->states[way];
        for (uint32_t i = 0; i < state->count && state->tracked[i].key < FIRST_STACK_KEY; i++) {
            uint32_t key = state->tracked[i].key;
            if (ranges_find(&needs->keys, key) || !is_needed(x, inset, key))
                continue;
            ranges_add(x->domain, &needs->keys, (Range){key, key, 0});
            has_news = true;
        }
    }
    return has_news;
}

State *inset_leftovers(Explorer *x, const State *before, const Entrance *entrance,
                       const Look *inset) {
    State *state = state_copy(x->domain, before);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->count && !inset->record.has_waited; i++)
        if (state->tracked[i].key < FIRST_STACK_KEY &&
            !state_find(entrance->inside.states[0], state->tracked[i].key))
            state_keep(state, i, &kept);
    state->count = kept;
    frame_drop_written(x, state, inset);
    // These are the cases in which the inset has let go of its own bytes, with no trait to say so.
    Set interrupts = before->registers[REG_INTERRUPTS].set;
    bool may_be_interrupted = before->trail.has_volatile && interrupts != INTERRUPTS_OFF,
         is_enabled = interrupts_may_be(&x->stepper, before, INTERRUPTS_ON);
    EACH (const Exit, exit, inset->exits)
        may_be_interrupted |= exit->state->registers[REG_INTERRUPTS].set != interrupts;
    if (may_be_interrupted && !inset->record.traits.lets_interrupts)
        tracking_allow_interrupts(&x->stepper, state, is_enabled);
    return state;
}

// Puts a symbol of the inset's in the outside's terms, and returns what must be added to its shift.
static unsigned rename_symbol(const Explorer *x, const Entrance *entrance, Byte *byte) {
    if (!byte->symbol || byte->symbol > entrance->aliases.count) {
        byte->symbol += byte->symbol ? x->stepper.symbols - entrance->aliases.count : 0;
        return 0;
    }
    Alias alias = entrance->aliases.items[byte->symbol - 1];
    byte->symbol = alias.symbol;
    return alias.shift;
}

// What an origin of the inset's was outside, or NULL if nothing can be related to that.
static const Byte *find_start(const Domain *domain, const State *before, const Entrance *entrance,
                              unsigned origin) {
    uint32_t location = origin - FIRST_ORIGIN;
    const Byte *start =
        location < domain->register_count
            ? &before->registers[location]
            : state_find(
                  before,
                  entrance->inside.states[0]->tracked[location - domain->register_count].key);
    return start && !has_special_origin(start) ? start : NULL;
}

// False if what was known before rules the byte out.
static bool bring_back(Explorer *x, const State *before, const Entrance *entrance, Byte *byte) {
    Domain *domain = x->domain;
    byte->shift = (uint8_t)(byte->shift + rename_symbol(x, entrance, byte));
    if (byte->origin < FIRST_ORIGIN)
        return true;
    const Byte *start = find_start(domain, before, entrance, byte->origin);
    if (!start) {
        byte->drift = byte->origin = NO_ORIGIN;
        return true;
    }
    byte->source = start->source ? start->source : byte->source;
    return byte_rebase(domain, byte, start, 0);
}

static bool bring_back_registers(Explorer *x, const State *before, const Entrance *entrance,
                                 const State *exit, State *result) {
    for (unsigned reg = 0; reg < x->domain->register_count; reg++) {
        if (!((entrance->registers | exit->trail.changed) >> reg & 1))
            continue;
        Byte *byte = &result->registers[reg];
        *byte = exit->registers[reg];
        if (!domain_is_flag(x->domain, reg)) {
            if (!bring_back(x, before, entrance, byte))
                return false;
        } else if (byte->symbol) {
            shift_flag(&x->domain->sets, byte, 256U - rename_symbol(x, entrance, byte));
        }
    }
    return true;
}

static bool bring_back_memory(Explorer *x, const State *before, const Entrance *entrance,
                              const State *exit, State *result) {
    for (uint32_t i = 0; i < exit->count; i++) {
        Tracked tracked = exit->tracked[i];
        if (!bring_back(x, before, entrance, &tracked.byte))
            return false;
        if (tracked.key >= FIRST_STACK_KEY || state_find(entrance->inside.states[0], tracked.key))
            state_track(x->domain, result, tracked.key, tracked.byte);
        else
            tracking_add(&x->stepper, result, tracked.key, &tracked.byte, true);
    }
    return true;
}

static bool has_one_drift(const Byte *start) {
    return start && start->origin && set_is_single(start->drift);
}

// A test in an inner loop may be what ends the outer one.
static void bring_back_comparison(const Explorer *x, const State *before, const Entrance *entrance,
                                  Comparison test, State *result) {
    if (!test.result)
        return;
    const Byte *left = find_start(x->domain, before, entrance, test.left),
               *right = find_start(x->domain, before, entrance, test.right);
    Byte difference = {.symbol = test.result};
    if (has_one_drift(left) && has_one_drift(right) && !rename_symbol(x, entrance, &difference))
        result->comparison =
            (Comparison){difference.symbol, left->origin, right->origin,
                         (uint8_t)(test.offset + left->drift - right->drift), test.differ};
}

State *inset_return(Explorer *x, const State *before, const State *leftovers,
                    const Entrance *entrance, const State *exit) {
    State *result = state_copy(x->domain, leftovers);
    if (!bring_back_registers(x, before, entrance, exit, result) ||
        !bring_back_memory(x, before, entrance, exit, result)) {
        state_free(x->domain, result);
        return NULL;
    }
    bring_back_comparison(x, before, entrance, exit->comparison, result);
    result->shape = exit->shape;
    result->trail = exit->trail;
    result->trail.code |= before->trail.code;
    result->trail.unwritten &= before->trail.unwritten;
    result->trail.changed |= before->trail.changed;
    return result;
}
