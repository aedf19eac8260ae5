// Most instructions are never patched. All that their bytes decide is worked out once, and kept
// until a fact in their page grows.
#pragma once

#include "timing/program/decode.h"
#include "timing/program/facts.h"

// An address that the operand gives outright, in fast RAM and clear of the stack.
typedef struct Variable {
    Place place; // that a store finds there
    uint16_t address;
    uint32_t recorded_at; // among the stores of some record, which may be the one in hand
} Variable;

typedef struct Prepared {
    const Instruction *instruction; // NULL if it is not fixed
    const Reference *reference;
    uint64_t code; // the code_bit of each of its bytes
    uint16_t address, last_address;
    uint16_t epoch;
    uint8_t values[MOST_OPERANDS], hints[MOST_OPERANDS];
    bool is_fast;      // it is fetched with no waits, on the one machine that it is for
    bool has_variable; // and uses no other address
    List labels[MOST_OPERANDS];
    Place after;
    Destination target; // of a branch, jump or call
    Variable variable;
} Prepared;

Prepared *prepared_renew(Facts *facts, Place place);

// Of a cell.
static inline Prepared *prepared_at(Facts *facts, Place place) {
    Prepared *prepared = facts->prepared[place - FIRST_CELL];
    return prepared && prepared->epoch > facts->changed_in[prepared->address >> 8] &&
                   prepared->epoch > facts->changed_in[prepared->last_address >> 8]
               ? prepared
               : prepared_renew(facts, place);
}
