// What is known at one point of a routine: its registers, and the bytes of memory and stack that it
// *tracks*. A byte that is not tracked may have any value that the whole program can give it.
#pragma once

#include "timing/values/alu.h"
#include "timing/values/byte.h"

// A tracked byte's key is its address, or STACK_KEY plus its slot. Slot 0 takes the first byte that
// the routine pushes, so its return address is in slots -1 and -2.
enum { STACK_KEY = 0x10200, FIRST_STACK_KEY = 0x10000, DEEPEST_STACK = 256 };
enum { UNKNOWN_PHASE = 0xFF };

typedef struct Tracked {
    uint32_t key;
    Byte byte;
} Tracked;

// The latest symbol that was worked out from just one other, by an operation or from a table. What
// a branch learns of the result, it learns of the input: after `TYA : AND #7 : BEQ`, Y is 0, 8, ...
typedef struct Derivation {
    uint32_t result, input; // symbols; the result is 0 if there is none
    Set inputs;             // the values of the input symbol plus `shift`
    uint8_t shift;
    Unary unary;
    // Or a table: the values in the two pages that it may lie in, and its place in the first.
    uint8_t table_start;
    const Set *pages[2];
} Derivation;

// A comparison of two unknown bytes, in terms of their origins: left + offset against right.
typedef struct Comparison {
    uint32_t result; // the symbol of their difference, or 0
    uint16_t left, right;
    uint8_t offset;
    bool differ; // a branch has shown that they are not equal
} Comparison;

// How a state is leaving its routine.
typedef enum Leaving {
    STAYING,
    LEAVING_TO_TARGET, // to the TARGET registers plus `target_bias`
    LEAVING_UNWOUND,   // to any of the calls in progress, by a stack that was lost sight of
} Leaving;

// States that differ in any of this are kept apart.
typedef struct Shape {
    uint32_t case_tag; // which of a split's cases this is, or 0
    int16_t depth;     // of the stack
    uint16_t beam;     // where video shares the RAM: its position plus 1, or 0
    uint8_t demands;   // and the Demands that it may be making
    uint8_t phase;
    bool stack_is_lost; // so depth counts from some unknown point
    uint8_t leaving, target_bias;
} Shape;

// What the search carries along with a state. It is no part of what is known.
typedef struct Trail {
    uint64_t code;                  // the code_bit of each byte of code that it may track
    uint32_t edges;                 // the chain of edges that lead here
    uint32_t case_first, case_last; // the vertices between which its case matters
    uint32_t timed_until[2];        // the ends of spans that have begun, or 0
    uint32_t unwritten;             // a bit for each register that may be as the caller left it
    uint32_t changed;               // and one for each that may not be
    uint32_t bound_for;             // the vertex that it is waiting to go to
    bool is_anchored;               // the beam may be known
    bool is_out_of_sight; // it is leaving by code that was not followed, and may go round again
                          // there
    bool is_certain;      // no branch that led here was in doubt
    bool has_volatile;    // it may track bytes that an interrupt changes
} Trail;

static inline uint64_t code_bit(unsigned address) {
    return (uint64_t)1 << address % 64;
}

typedef struct State {
    Shape shape;
    Trail trail;
    Derivation derivation;
    Comparison comparison;
    struct State *next;
    Tracked *tracked; // in order of key
    uint32_t count, capacity;
    Byte registers[MOST_REGISTERS]; // there is room for only as many as the CPU has
} State;

// Every register is 0, and nothing is tracked.
State *state_new(Domain *domain);
State *state_copy(Domain *domain, const State *state);
// Gives back its room to track more, since it is to be kept.
void state_trim(Domain *domain, State *state);
// Frees it and all that follow it by `next`.
void state_free(Domain *domain, State *state);

// Makes room at this index, which must keep the keys in order. The caller fills in the byte.
void state_insert(Domain *domain, State *state, uint32_t at, uint32_t key);
Byte *state_track(Domain *domain, State *state, uint32_t key, Byte byte);
void state_untrack(State *state, uint32_t first_key, uint32_t end_key);

// The index of the first tracked byte whose key is `key` or more.
static inline uint32_t state_search(const State *state, uint32_t key) {
    const Tracked *first = state->tracked;
    if (!state->count)
        return 0;
    for (uint32_t count = state->count; count > 1; count -= count / 2)
        first += first[count / 2 - 1].key < key ? count / 2 : 0;
    return (uint32_t)(first - state->tracked) + (first->key < key);
}

static inline Byte *state_find(const State *state, uint32_t key) {
    uint32_t at = state_search(state, key);
    return at < state->count && state->tracked[at].key == key ? &state->tracked[at].byte : NULL;
}

// For going through the tracked bytes and closing up the gaps, with `kept` counting from 0.
static inline void state_keep(State *state, uint32_t at, uint32_t *kept) {
    if (*kept != at)
        state->tracked[*kept] = state->tracked[at];
    ++*kept;
}

static inline uint32_t stack_key(int slot) {
    return (uint32_t)(STACK_KEY + slot);
}

// Registers and tracked bytes are *locations*, numbered in that order.
static inline uint32_t state_location_count(const Domain *domain, const State *state) {
    return domain->register_count + state->count;
}

static inline Byte *state_location(const Domain *domain, State *state, uint32_t location) {
    return location < domain->register_count
               ? &state->registers[location]
               : &state->tracked[location - domain->register_count].byte;
}

static inline bool location_is_flag(const Domain *domain, uint32_t location) {
    return location < domain->register_count && domain_is_flag(domain, location);
}

// What `other` has where `state` has this location, or NULL if it does not track that.
static inline Byte *state_counterpart(const Domain *domain, const State *state, uint32_t location,
                                      State *other) {
    if (location < domain->register_count)
        return &other->registers[location];
    uint32_t at = location - domain->register_count, key = state->tracked[at].key;
    return at < other->count && other->tracked[at].key == key ? &other->tracked[at].byte
                                                              : state_find(other, key);
}

static inline bool shapes_are_equal(const Shape *a, const Shape *b) {
    return a->case_tag == b->case_tag && a->depth == b->depth && a->phase == b->phase &&
           a->beam == b->beam && a->demands == b->demands && a->stack_is_lost == b->stack_is_lost &&
           a->leaving == b->leaving && a->target_bias == b->target_bias;
}

// Forgets the stack and where it is.
void state_lose_stack(Domain *domain, State *state);
// Makes `into` cover `other` as well. Their chains of edges are left to the caller.
void state_join(Domain *domain, State *into, const State *other);
// Whether they have the same shape, locations, values and labels.
bool states_are_equal(const Domain *domain, const State *a, const State *b);
// And the same relations, and the same trail as far as a caller reads it.
bool states_are_identical(const Domain *domain, const State *a, const State *b);
uint32_t state_hash(const Domain *domain, const State *state);
// Makes each byte its own origin.
void state_start_origins(const Domain *domain, State *state);

// Each of these learns something, and returns false if it cannot be so.
bool state_narrow_byte(Domain *domain, State *state, Byte *byte, Set allowed);
bool state_decide_flag(Domain *domain, State *state, Byte *flag, bool is_set);
