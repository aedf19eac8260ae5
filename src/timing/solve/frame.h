// Passes what a caller knows into a routine, and what the routine has done back to the caller.
// In both, the caller's state has the return address on top of its stack.
#pragma once

#include "timing/solve/explorer.h"

// The starting state for a close look, given what `known` was found to read.
// NULL if the caller knows nothing of that.
State *frame_close_entry(Explorer *x, const State *caller, Modes modes, const Look *known,
                         const Look *general);
// Lets go of the memory that the look may have changed, whichever way it left.
void frame_drop_written(Explorer *x, State *caller, const Look *look);
// The same for the stack too.
void frame_apply_writes(Explorer *x, State *caller, const Look *look);
// The caller's state after one exit, given that state both before and after the look's writes.
// NULL if what the caller knows rules that exit out.
State *frame_return(Explorer *x, const State *before, const State *after, const Look *look,
                    const Exit *exit);
