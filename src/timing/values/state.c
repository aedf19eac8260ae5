#include "timing/values/state.h"

#include <stddef.h>
#include <string.h>

static void reserve(Domain *domain, State *state, uint32_t count) {
    if (count <= state->capacity)
        return;
    state->capacity = count + count / 2 + 4;
    state->tracked = arena_resize(domain->arena, state->tracked, state->capacity * sizeof(Tracked));
}

State *state_copy(Domain *domain, const State *state) {
    size_t size = offsetof(State, registers) + domain->register_count * sizeof(Byte);
    State *copy = domain->spare_states ? domain->spare_states : arena_alloc(domain->arena, size);
    domain->spare_states = copy->next;
    reserve(domain, copy, state->count);
    Tracked *tracked = copy->tracked;
    uint32_t capacity = copy->capacity;
    memcpy(copy, state, size);
    if (state->count)
        memcpy(tracked, state->tracked, state->count * sizeof *tracked);
    copy->tracked = tracked;
    copy->capacity = capacity;
    copy->next = NULL;
    return copy;
}

State *state_new(Domain *domain) {
    static const State blank;
    return state_copy(domain, &blank);
}

void state_trim(Domain *domain, State *state) {
    enum { SLACK = 4 };
    if (state->capacity <= state->count + SLACK)
        return;
    size_t size = state->count * sizeof(Tracked);
    Tracked *roomy = state->tracked;
    state->tracked = memcpy(arena_resize(domain->arena, NULL, size), roomy, size);
    state->capacity = state->count;
    arena_release(domain->arena, roomy);
}

void state_free(Domain *domain, State *state) {
    while (state) {
        State *next = state->next;
        state->next = domain->spare_states;
        domain->spare_states = state;
        state = next;
    }
}

void state_insert(Domain *domain, State *state, uint32_t at, uint32_t key) {
    reserve(domain, state, state->count + 1);
    if (at < state->count)
        memmove(state->tracked + at + 1, state->tracked + at,
                (state->count - at) * sizeof(Tracked));
    state->count++;
    state->tracked[at].key = key;
}

Byte *state_track(Domain *domain, State *state, uint32_t key, Byte byte) {
    uint32_t at = state->count && state->tracked[state->count - 1].key >= key
                      ? state_search(state, key)
                      : state->count;
    if (at == state->count || state->tracked[at].key != key)
        state_insert(domain, state, at, key);
    state->tracked[at].byte = byte;
    return &state->tracked[at].byte;
}

void state_untrack(State *state, uint32_t first_key, uint32_t end_key) {
    uint32_t first = state_search(state, first_key), end = first;
    while (end < state->count && state->tracked[end].key < end_key)
        end++;
    if (end == first)
        return;
    memmove(state->tracked + first, state->tracked + end, (state->count - end) * sizeof(Tracked));
    state->count -= end - first;
}

void state_lose_stack(Domain *domain, State *state) {
    state_untrack(state, FIRST_STACK_KEY, UINT32_MAX);
    state->shape.depth = 0;
    state->shape.stack_is_lost = true;
    state->registers[REG_STACK_BASE] = byte_of(ANY_BYTE);
    for (uint32_t i = 0; i < state_location_count(domain, state); i++) {
        Byte *byte = state_location(domain, state, i);
        if (byte->origin == ORIGIN_STACK)
            byte->drift = byte->origin = NO_ORIGIN;
    }
}

static void join_trails(Trail *into, const Trail *other) {
    for (unsigned i = 0; i < COUNT_OF(into->timed_until); i++)
        into->timed_until[i] = MAX(into->timed_until[i], other->timed_until[i]);
    into->unwritten |= other->unwritten;
    into->changed |= other->changed;
    into->is_anchored |= other->is_anchored;
    into->is_out_of_sight |= other->is_out_of_sight;
    into->is_certain = false;
    into->code |= other->code;
    into->has_volatile |= other->has_volatile;
}

void state_join(Domain *domain, State *into, const State *other) {
    // The modes are seldom different.
    bool has_same_modes =
        memcmp(into->registers, other->registers, FIRST_CPU_REGISTER * sizeof(Byte)) == 0;
    for (unsigned reg = has_same_modes ? FIRST_CPU_REGISTER : 0; reg < domain->register_count;
         reg++)
        if (memcmp(&into->registers[reg], &other->registers[reg], sizeof(Byte)) != 0)
            (domain_is_flag(domain, reg) ? flag_join : byte_join)(domain, &into->registers[reg],
                                                                  &other->registers[reg]);
    uint32_t kept = 0;
    for (uint32_t i = 0, j = 0; i < into->count && j < other->count;) {
        if (memcmp(&into->tracked[i], &other->tracked[j], sizeof(Tracked)) != 0) {
            if (into->tracked[i].key != other->tracked[j].key) {
                into->tracked[i].key < other->tracked[j].key ? i++ : j++;
                continue;
            }
            byte_join(domain, &into->tracked[i].byte, &other->tracked[j].byte);
        }
        if (kept < i)
            into->tracked[kept] = into->tracked[i];
        kept++, i++, j++;
    }
    into->count = kept;
    if (into->derivation.result != other->derivation.result)
        into->derivation.result = 0;
    if (into->comparison.result != other->comparison.result)
        into->comparison = (Comparison){0};
    into->comparison.differ &= other->comparison.differ;
    join_trails(&into->trail, &other->trail);
    if (into->shape.phase != other->shape.phase)
        into->shape.phase = UNKNOWN_PHASE;
    if (into->shape.beam != other->shape.beam)
        into->shape.beam = 0;
    into->shape.demands |= other->shape.demands;
    if (into->shape.case_tag != other->shape.case_tag)
        into->shape.case_tag = 0;
    if (into->shape.depth != other->shape.depth ||
        into->shape.stack_is_lost != other->shape.stack_is_lost)
        state_lose_stack(domain, into);
}

static bool bytes_are_equal(const Byte *a, const Byte *b) {
    return a->set == b->set && a->labels == b->labels && a->hints == b->hints &&
           a->hopes == b->hopes;
}

bool states_are_equal(const Domain *domain, const State *a, const State *b) {
    if (!shapes_are_equal(&a->shape, &b->shape) || a->count != b->count)
        return false;
    for (unsigned reg = 0; reg < domain->register_count; reg++)
        if (!bytes_are_equal(&a->registers[reg], &b->registers[reg]))
            return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->tracked[i].key != b->tracked[i].key ||
            !bytes_are_equal(&a->tracked[i].byte, &b->tracked[i].byte))
            return false;
    return true;
}

bool states_are_identical(const Domain *domain, const State *a, const State *b) {
    const Trail *x = &a->trail, *y = &b->trail;
    return shapes_are_equal(&a->shape, &b->shape) && a->count == b->count &&
           x->unwritten == y->unwritten && x->changed == y->changed &&
           x->is_certain == y->is_certain && x->is_anchored == y->is_anchored &&
           x->timed_until[0] == y->timed_until[0] &&
           memcmp(a->registers, b->registers, domain->register_count * sizeof(Byte)) == 0 &&
           (!a->count || memcmp(a->tracked, b->tracked, a->count * sizeof(Tracked)) == 0);
}

static uint32_t hash_byte(uint32_t hash, const Byte *byte) {
    return hash * 0x01000193U + byte->set + (byte->labels + byte->hopes) * 0x9E3779B1U;
}

uint32_t state_hash(const Domain *domain, const State *state) {
    uint32_t hash = (uint32_t)state->shape.beam << 8 | state->shape.phase;
    for (unsigned reg = 0; reg < domain->register_count; reg++)
        hash = hash_byte(hash, &state->registers[reg]);
    for (uint32_t i = 0; i < state->count; i++)
        hash = hash_byte(hash * 31 + state->tracked[i].key, &state->tracked[i].byte);
    return hash ^ hash >> 15;
}

void state_start_origins(const Domain *domain, State *state) {
    for (uint32_t i = 0; i < state_location_count(domain, state); i++) {
        Byte *byte = state_location(domain, state, i);
        if (location_is_flag(domain, i) || byte->origin == ORIGIN_STACK ||
            byte->origin == ORIGIN_FLAGS)
            continue;
        byte->origin = i < UINT16_MAX - FIRST_ORIGIN ? (uint16_t)(FIRST_ORIGIN + i) : NO_ORIGIN;
        byte->drift = 0;
    }
    state->derivation.result = 0;
    state->comparison = (Comparison){0};
}

static Set inputs_giving(Domain *domain, const Derivation *derivation, Set results) {
    Sets *sets = &domain->sets;
    if (!derivation->pages[0] && !derivation->pages[1])
        return alu_inputs_giving(sets, derivation->unary, derivation->inputs, results);
    Bits bits = {0};
    Set latest = NO_BYTE; // a table often has the same in many places
    bool is_wanted = false;
    EACH_BYTE (index, sets, derivation->inputs) {
        unsigned at = derivation->table_start + index;
        Set values = derivation->pages[at >> 8][at & 0xFF];
        if (values != latest)
            is_wanted = set_is_single(values) ? set_has(sets, results, values)
                                              : set_meets(sets, values, results);
        latest = values;
        if (is_wanted)
            bits_add(&bits, index);
    }
    return set_from_bits(sets, &bits);
}

static bool narrow_flags(Domain *domain, State *state, uint32_t symbol, Set values) {
    for (unsigned reg = FIRST_CPU_REGISTER; reg < domain->register_count; reg++) {
        Byte *flag = &state->registers[reg];
        if (flag->symbol != symbol || !domain_is_flag(domain, reg))
            continue;
        flag->when_set = set_intersect(&domain->sets, flag->when_set, values);
        flag->when_clear = set_intersect(&domain->sets, flag->when_clear, values);
        flag->set = bit_set(flag->set != 1 && flag->when_clear != NO_BYTE,
                            flag->set != 0 && flag->when_set != NO_BYTE);
        if (flag->set == NO_BYTE)
            return false;
    }
    return true;
}

// Returns the values that are left for its symbol.
static Set narrow_copy(Sets *sets, Byte *byte, Set allowed) {
    byte->set = set_intersect(sets, byte->set, set_add(sets, allowed, byte->shift));
    return set_add(sets, byte->set, 256U - byte->shift);
}

static bool narrow_symbol(Domain *domain, State *state, uint32_t symbol, Set allowed) {
    Sets *sets = &domain->sets;
    for (unsigned reg = FIRST_CPU_REGISTER, end = domain->register_count; reg < end; reg++)
        if (state->registers[reg].symbol == symbol && !domain_is_flag(domain, reg))
            allowed = narrow_copy(sets, &state->registers[reg], allowed);
    Tracked *tracked = state->tracked;
    for (uint32_t i = 0, count = state->count; i < count; i++)
        if (tracked[i].byte.symbol == symbol)
            allowed = narrow_copy(sets, &tracked[i].byte, allowed);
    if (allowed == NO_BYTE || !narrow_flags(domain, state, symbol, allowed))
        return false;
    if (state->comparison.result == symbol && !set_has(sets, allowed, 0))
        state->comparison.differ = true;
    const Derivation *derivation = &state->derivation;
    return derivation->result != symbol ||
           narrow_symbol(
               domain, state, derivation->input,
               set_add(sets, inputs_giving(domain, derivation, allowed), 256U - derivation->shift));
}

bool state_narrow_byte(Domain *domain, State *state, Byte *byte, Set allowed) {
    Set left = set_intersect(&domain->sets, byte->set, allowed);
    if (left == byte->set || left == NO_BYTE)
        return left != NO_BYTE;
    byte->set = left;
    return !byte->symbol || narrow_symbol(domain, state, byte->symbol,
                                          set_add(&domain->sets, left, 256U - byte->shift));
}

bool state_decide_flag(Domain *domain, State *state, Byte *flag, bool is_set) {
    if (flag->set != EITHER_BIT)
        return flag->set == is_set;
    flag->set = is_set;
    return !flag->symbol ||
           narrow_symbol(domain, state, flag->symbol, is_set ? flag->when_set : flag->when_clear);
}
