// Once an instruction's actions are done: where it may go, and how long it takes by each way.
#pragma once

#include "timing/solve/actions.h"
#include "timing/solve/outcomes.h"

// One instruction, as one of its opcodes.
typedef struct Attempt {
    Execution run;
    Decoded decoded;
    Place after;
    Set interrupts, decimal, control; // as it starts
    Shape shape;                      // likewise
    List hopes;
    bool is_patched;
    bool is_one_of_many;      // its opcode or its offset is one of several
    const Prepared *prepared; // or NULL
    Outcomes *out;
} Attempt;

// Whether its index carries, as a flag.
static inline Set attempt_crossing(const Attempt *a) {
    const Extent *extent = &a->run.address.extent;
    // The stack does not wrap, so an index from its pointer stays in its page.
    if (!a->run.has_address || (a->run.is_stack_slot && extent->uncarried != NO_BYTE))
        return 0;
    return bit_set(extent->uncarried != NO_BYTE, extent->carried != NO_BYTE);
}

// Each takes over the state, and adds to the attempt's outcomes.
void conclude(Stepper *s, State *state, Attempt *a);
// Unless it returns true, which is as for step_run.
bool conclude_prepared(Stepper *s, State *state, Attempt *a);
// Lets the state fall through, if it can. Returns the state in which the condition holds, or NULL.
State *conclude_unless_taken(Stepper *s, State *state, Attempt *a);

// Whether the place after the branch or call in hand holds a table, and so is not to be run.
bool conclude_meets_data(Stepper *s, Place next);
