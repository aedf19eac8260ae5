// BALANCE and INTERLEAVE add code between the statements of a block. This is what their files
// share.
//
// A block is first assembled bare. Each statement that emits bytes is an *atom*, and so is a whole
// call of a library macro. Atoms that nothing may come between, such as a loop's, make one *piece*.
// The analysis times the pieces, and a *plan* is made: a list of insertions, which the next round
// emits. That round's analysis either proves the result or gives better times to plan with.
#pragma once

#include "assemble/core/assembler.h"
#include "base/hash.h"

typedef uint32_t Registers; // and flags: a bit for each Slot

typedef enum PieceKind {
    PIECE_PLAIN,  // it runs on into the next
    PIECE_BRANCH, // forward, or else on into the next
    PIECE_JUMP,   // forward, always
} PieceKind;

// How a plan sends a taken branch to its target.
typedef enum Route {
    ROUTE_DIRECT,
    ROUTE_LANDING, // by way of a wait that is put just before the target
    ROUTE_TURNED,  // the opposite branch skips a wait and a jump
    ROUTE_COUNT,
} Route;

typedef struct Piece {
    uint32_t atom; // its first
    PieceKind kind;
    uint32_t target; // a piece
    bool is_reached;
    bool is_sealed;      // nothing may be put before it
    bool has_assumption; // which holds only for code that runs on into it
    Registers live;      // as it starts: those whose values will be used
    Registers changed;
    uint32_t plain;               // its cycles with no waits, if it is one instruction; or 0
    uint32_t cycles[MOST_PHASES]; // by the phase that it starts in; a branch is not taken
    uint8_t seen;                 // a bit for each of those that was measured, and not guessed
    uint32_t taken[ROUTE_COUNT];  // of a branch; when it is turned, this is for running on
    Route route;                  // in the plan that was last made
} Piece;

typedef struct Write {
    int32_t position, address;
    Value value;
    Reference value_names; // the label that the value is part of, if it has a generation
    Site site;
    uint32_t statement_end, index; // `index` is its place in the source's order
} Write;

typedef enum InsertionKind {
    INSERT_WAIT,
    INSERT_MARK,    // defines the address that is numbered `number`
    INSERT_JUMP,    // to that mark
    INSERT_DIVERT,  // the atom, a branch, goes to that mark instead
    INSERT_TURN,    // the same, on the opposite condition
    INSERT_JUMP_ON, // to where the turned branch used to go
    INSERT_LOAD,    // the value of the write that is numbered `number`
    INSERT_WRITE,   // waits, and makes that write
} InsertionKind;

// What is pushed to free a register for a write.
enum { KEEPS_REGISTER = 1, KEEPS_FLAGS = 2 };

typedef struct Insertion {
    InsertionKind kind;
    uint32_t moment;
    uint32_t number, cycles;
    Registers spare; // what a wait may change
    uint8_t reg;     // that a write goes through
    uint8_t saves, restores;
    bool loads;
} Insertion;

typedef VECTOR(Insertion) Plan;

// Straight after the atom before, and so ahead of any label.
static inline uint32_t moment_before(uint32_t atom) {
    return atom * 2;
}

// After the atom's labels. For one past the last atom, this is after the block's closing word.
static inline uint32_t moment_at(uint32_t atom) {
    return atom * 2 + 1;
}

// What the library says of the instructions that it inserts.
typedef struct Prices {
    uint32_t shortest_wait, jump, load, store, push, pull, push_flags, pull_flags;
    Registers carriers;     // can be loaded and stored; the first can also be pushed
    Registers load_changes; // flags
} Prices;

static inline bool can_wait(const Prices *prices, int64_t cycles) {
    return cycles == 0 || cycles >= prices->shortest_wait;
}

// What is kept of a block from round to round.
typedef struct Schedule {
    uint64_t key;
    uint64_t signature;   // of the atoms that the pieces were made from
    VECTOR(Piece) pieces; // and one more, which stands for the end
    Plan plan;
    VECTOR(Write) writes;      // that the plan makes, in order of time; their sites are stale
    uint32_t *least_waits;     // by write; raised to shake off a plan that fails
    uint32_t *marks;           // addresses, as the latest pass found them
    VECTOR(uint64_t) failures; // plans that were not proved
    unsigned tries;
    UT_hash_handle hh;
} Schedule;

typedef struct Atom {
    Place first, end;
    Site site;
    bool is_instruction, can_divert;
} Atom;

// One run through a block, in one pass.
typedef struct Block {
    Schedule *schedule;
    bool interleaves, is_new, is_closed;
    Site site;
    uint32_t statement_end;
    const Reading *reading; // that opened it
    const Machine *machine;
    Prices prices;
    Registers clobber;
    Reference start, end;
    Place first_cell, end_cell;
    uint64_t signature;
    VECTOR(Atom) atoms;
    VECTOR(Write) writes;  // in the source's order
    VECTOR(Place) stores;  // the instruction that makes each of the plan's writes
    uint32_t next;         // insertion
    uint32_t atom_address; // where the atom in hand starts
    Place atom_cell;
    uint32_t seen_address, page_blocks; // after the last statement
    Value old_target;                   // of the branch that has just been turned
    struct Block *outer;
} Block;

static inline const char *block_word(const Block *block) {
    return block->interleaves ? "INTERLEAVE" : "BALANCE";
}

static inline Place next_cell(const Assembler *a) {
    return FIRST_CELL + a->round.layout.cells.count;
}

// When a block starts, and in which phase.
typedef struct Start {
    uint32_t position, phase;
} Start;
