// What is known at one point of one path.
#pragma once

#include "timing/byte_set.h"
#include "timing/layout.h"

enum { MOST_TRACKED = 64, MOST_STACKED = 64, MOST_CALLS = 16, MOST_LOOPS = 8, MOST_COUNTED = 3 };
enum { UNKNOWN_PHASE = MOST_PHASES, NOT_STACK = INT16_MIN };

typedef enum Register { REG_A, REG_X, REG_Y, REGISTER_COUNT } Register;
typedef enum Flag { FLAG_C, FLAG_Z, FLAG_I, FLAG_D, FLAG_V, FLAG_N, FLAG_COUNT } Flag;

// `source` is a place times 4 plus a register: where to take cases if a jump comes to depend on
// an inexact value. With SOURCE_ADDRESS for the register, it is the cell that held a label's byte.
typedef struct Byte {
    Set set;
    uint32_t source;
} Byte;

enum { SOURCE_ADDRESS = 3 };
#define UNKNOWN_BYTE ((Byte){ANY_BYTE, 0})

typedef struct Tracked {
    Place place;
    Byte byte;
} Tracked;

typedef struct Call {
    Place site, callee;
    uint32_t started; // the count of steps
    uint16_t address; // of the site
    uint8_t stacked;  // with the return address
    bool is_open;     // that has been pulled, as it is to read arguments after the JSR
} Call;

typedef struct ActiveLoop {
    Place head;
    uint32_t first, end; // addresses
    uint32_t trips, started, instance;
    uint8_t calls;
    bool is_widened, was_counted;
    bool is_counted; // this trip has met an exit that depends on something known
} ActiveLoop;

// Flags that came from comparing a register or tracked byte with a constant.
typedef struct Test {
    uint32_t subject;  // 0 for none, a register plus 1, or a place plus TESTED_MEMORY
    uint32_t constant; // plus SET_IF_BELOW for the carry out of a sum
} Test;
enum { TESTED_MEMORY = REGISTER_COUNT + 1, SET_IF_BELOW = 0x100 };

typedef struct State {
    Place place;
    Byte registers[REGISTER_COUNT];
    uint8_t flags[FLAG_COUNT]; // each a Truth
    uint8_t phase;
    uint8_t acccon;    // a bit for each possible setting of IFJ and TST
    int16_t x_stacked; // after TSX, the depth of stack that X stands for
    Test sign_test, carry_test;
    bool in_handler;
    bool stack_is_exposed; // its pointer has been set or copied, so any store in page 1 may hit it
    uint8_t entry;         // the departures that its entry was given, and HAS_CALLER
    uint8_t meant;         // departures that this path has made on purpose
    struct {
        uint32_t assumption, count;
    } trips[MOST_COUNTED];
    uint8_t tracked_count, stacked, calls, loop_count;

    // These steer the search, and are no part of what is known.
    uint32_t edges; // the chain of edges that lead here
    uint32_t order; // among the states of one call
    uint32_t case_tag, case_life;

    Place previous;
    bool forked, came_back, is_new_copy;
    uint64_t group, hash;
    struct State *next_spare;

    ActiveLoop loops[MOST_LOOPS];
    Call call_stack[MOST_CALLS];
    Byte stack[MOST_STACKED];
    Tracked tracked[MOST_TRACKED];
} State;

// Nothing known, but for the standing assumptions.
void state_reset(State *state, Place place);
// After code that cannot be seen: all but the stack is lost.
void state_forget(State *state);

static inline bool state_is_in_open_call(const State *state) {
    return state->calls && state->call_stack[state->calls - 1].is_open;
}

// Equal for states that can be joined.
uint64_t state_shape(const State *state);
uint64_t state_hash(const State *state, uint64_t shape);
// Makes `into` cover `other` as well. With `widen`, whatever differs becomes unknown.
void state_join(Sets *sets, State *into, const State *other, bool widen);

void state_set_register(State *state, Register reg, Byte byte);
Tracked *state_tracked(State *state, Place place);
void state_track(State *state, Place place, Byte byte);
void state_untrack(State *state, Place place);
void state_untrack_all(State *state);
void state_push(State *state, Byte byte);
Byte state_pull(State *state);
// How many calls there are, up to the latest that is not open.
uint8_t state_closed_calls(const State *state);

// Narrows the state to one outcome of a branch. Returns false if that cannot happen.
bool state_assume_flag(Sets *sets, State *state, Flag flag, bool is_set);
// The values behind a flag, or ANY_BYTE.
Set state_tested(State *state, Flag flag);
