#include "timing/state.h"

#include "base/hash.h"
#include "timing/alu.h"

void state_forget(State *state) {
    for (int reg = 0; reg < REGISTER_COUNT; reg++)
        state->registers[reg] = UNKNOWN_BYTE;
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        state->flags[flag] |= flag == FLAG_D ? MAY_BE_CLEAR : EITHER;
    state->phase = UNKNOWN_PHASE;
    state->x_stacked = NOT_STACK;
    state->sign_test = state->carry_test = (Test){0};
    state->tracked_count = 0;
    state->forked = true;
}

void state_reset(State *state, Place place) {
    memset(state, 0, offsetof(State, loops));
    state->place = place;
    state->acccon = 1;
    state_forget(state);
    state->forked = false;
}

static void lose_stack(State *state) {
    state->stacked = 0;
    state->x_stacked = NOT_STACK;
    for (int i = 0; i < state->calls; i++)
        state->call_stack[i].stacked = 0;
}

uint64_t state_shape(const State *state) {
    uint64_t hash = (uint64_t)state->place << 16 | (uint64_t)state->phase << 8 |
                    (uint64_t)state->entry << 1 | state->in_handler;
    for (int i = 0; i < state->calls; i += 2)
        hash = hash_mix(hash, (uint64_t)state->call_stack[i].site << 32 |
                                  state->call_stack[MIN(i + 1, state->calls - 1)].site);
    for (int i = 0; i < MOST_COUNTED; i++)
        if (state->trips[i].assumption)
            hash =
                hash_mix(hash, (uint64_t)state->trips[i].assumption << 32 | state->trips[i].count);
    return hash_mix(hash, (uint64_t)state_closed_calls(state) << 8 | state->calls);
}

uint64_t state_hash(const State *state, uint64_t shape) {
    uint64_t hash = shape, small = state->stack_is_exposed | state->meant << 1, memory = 0;
    for (int reg = 0; reg < REGISTER_COUNT; reg++)
        small = small << 16 | state->registers[reg].set;
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        small = small << 2 | state->flags[flag];
    hash =
        hash_mix(hash_mix(hash, small), (uint64_t)(uint16_t)state->x_stacked << 8 | state->acccon);
    hash = hash_mix(hash, (uint64_t)state->sign_test.subject << 32 | state->carry_test.subject);
    hash = hash_mix(hash, state->sign_test.constant << 16 | state->carry_test.constant);
    uint64_t four = 0;
    for (int i = 0; i < state->stacked; i++) {
        four = four << 16 | state->stack[i].set;
        if (i % 4 == 3)
            hash = hash_mix(hash, four);
    }
    hash = hash_mix(hash + state->stacked, four);
    for (int i = 0; i < state->tracked_count; i++)
        memory += hash_mix(state->tracked[i].place, (uint64_t)state->tracked[i].byte.set << 32);
    return hash_mix(hash, memory) | 1;
}

static void join_byte(Sets *sets, Byte *into, Byte other, bool widen) {
    if (into->set != other.set)
        *into = (Byte){widen && set_union(sets, into->set, other.set) != other.set
                           ? ANY_BYTE
                           : set_union(sets, into->set, other.set),
                       into->source == other.source ? other.source : 0};
}

static void join_test(Test *into, Test other) {
    if (into->subject != other.subject || into->constant != other.constant)
        *into = (Test){0};
}

void state_join(Sets *sets, State *into, const State *other, bool widen) {
    for (int reg = 0; reg < REGISTER_COUNT; reg++)
        join_byte(sets, &into->registers[reg], other->registers[reg], widen);
    for (int flag = 0; flag < FLAG_COUNT; flag++)
        into->flags[flag] |= other->flags[flag];
    into->acccon |= other->acccon;
    into->meant |= other->meant;
    into->stack_is_exposed |= other->stack_is_exposed;
    into->forked = true;

    join_test(&into->sign_test, other->sign_test);
    join_test(&into->carry_test, other->carry_test);
    if (into->x_stacked != other->x_stacked)
        into->x_stacked = NOT_STACK;
    if (into->stacked != other->stacked)
        lose_stack(into);
    for (int i = 0; i < into->stacked; i++)
        join_byte(sets, &into->stack[i], other->stack[i], widen);
    for (int i = into->tracked_count; i--;) {
        Tracked *mine = &into->tracked[i];
        const Tracked *theirs = state_tracked((State *)other, mine->place);
        join_byte(sets, &mine->byte, theirs ? theirs->byte : UNKNOWN_BYTE, widen);
        if (mine->byte.set == ANY_BYTE)
            state_untrack(into, mine->place);
    }
}

static void drop_tests(State *state, uint32_t subject) {
    if (state->sign_test.subject == subject)
        state->sign_test = (Test){0};
    if (state->carry_test.subject == subject)
        state->carry_test = (Test){0};
}

void state_set_register(State *state, Register reg, Byte byte) {
    state->registers[reg] = byte;
    drop_tests(state, reg + 1);
    if (reg == REG_X)
        state->x_stacked = NOT_STACK;
}

Tracked *state_tracked(State *state, Place place) {
    for (int i = state->tracked_count; i--;)
        if (state->tracked[i].place == place)
            return &state->tracked[i];
    return NULL;
}

void state_untrack(State *state, Place place) {
    Tracked *tracked = state_tracked(state, place);
    drop_tests(state, place + TESTED_MEMORY);
    if (tracked)
        memmove(tracked, tracked + 1,
                (size_t)(state->tracked + --state->tracked_count - tracked) * sizeof *tracked);
}

void state_untrack_all(State *state) {
    state->tracked_count = 0;
    if (state->sign_test.subject >= TESTED_MEMORY)
        state->sign_test = (Test){0};
}

// The oldest goes when there is no room, but page zero holds the counters and pointers.
void state_track(State *state, Place place, Byte byte) {
    state_untrack(state, place);
    if (byte.set == ANY_BYTE)
        return;
    if (state->tracked_count == MOST_TRACKED) {
        int oldest = 0;
        while (oldest < MOST_TRACKED / 2 && state->tracked[oldest].place < 0x100)
            oldest++;
        state_untrack(state, state->tracked[oldest].place);
    }
    state->tracked[state->tracked_count++] = (Tracked){place, byte};
}

void state_push(State *state, Byte byte) {
    if (state->stacked == MOST_STACKED)
        lose_stack(state);
    state->stack[state->stacked++] = byte;
}

uint8_t state_closed_calls(const State *state) {
    uint8_t calls = state->calls;
    while (calls && state->call_stack[calls - 1].is_open)
        calls--;
    return calls;
}

Byte state_pull(State *state) {
    if (!state->stacked) {
        state->x_stacked = NOT_STACK;
        return UNKNOWN_BYTE;
    }
    state->stacked--;
    uint8_t calls = state_closed_calls(state);
    if (calls && state->call_stack[calls - 1].stacked > state->stacked + 1) {
        state->calls = calls;
        state->call_stack[calls - 1].is_open = true;
    }
    return state->stack[state->stacked];
}

static Test *test_behind(State *state, Flag flag) {
    Test *test = flag == FLAG_C ? &state->carry_test : &state->sign_test;
    return flag != FLAG_V && test->subject ? test : NULL;
}

Set state_tested(State *state, Flag flag) {
    const Test *test = test_behind(state, flag);
    if (test && test->subject < TESTED_MEMORY)
        return state->registers[test->subject - 1].set;
    const Tracked *tracked = test ? state_tracked(state, test->subject - TESTED_MEMORY) : NULL;
    return tracked ? tracked->byte.set : ANY_BYTE;
}

bool state_assume_flag(Sets *sets, State *state, Flag flag, bool is_set) {
    if (state->flags[flag] != EITHER)
        return state->flags[flag] == truth_of(is_set);
    state->flags[flag] = (uint8_t)truth_of(is_set);
    const Test *found = test_behind(state, flag);
    if (!found)
        return true;
    Test test = *found;
    Set setters = (Set)test.constant;
    if (flag == FLAG_C && test.constant >= SET_IF_BELOW)
        setters = set_range(sets, 0, test.constant - SET_IF_BELOW - 1);
    else if (flag == FLAG_C)
        setters = set_range(sets, test.constant, 255);
    else if (flag == FLAG_N)
        setters = alu(sets, ALU_ADD, set_range(sets, 128, 255), setters, MAY_BE_CLEAR).value;
    Set left = (is_set ? set_intersect : set_without)(sets, state_tested(state, flag), setters);
    if (left == NO_BYTE)
        return false;
    if (test.subject < TESTED_MEMORY) {
        state->registers[test.subject - 1].set = left;
    } else {
        state_track(state, test.subject - TESTED_MEMORY, (Byte){left, 0});
        state->sign_test = test;
    }
    if (state->sign_test.subject == test.subject) {
        Set difference =
            alu(sets, ALU_SUBTRACT, left, (Set)state->sign_test.constant, MAY_BE_SET).value;
        state->flags[FLAG_Z] &= (uint8_t)set_is_zero(sets, difference);
        state->flags[FLAG_N] &= (uint8_t)set_bit(sets, difference, 0x80);
    }
    return state->flags[FLAG_Z] && state->flags[FLAG_N];
}
