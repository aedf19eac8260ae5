// Takes a state from the instruction in hand to wherever it goes next. Each of these takes over the
// state, which has an edge from the latest node.
#pragma once

#include "timing/solve/targets.h"

void jump_to(Explorer *x, State *state, Destination to);
// The same, and to the other banks' routines at that address.
void jump_to_any_bank(Explorer *x, State *state, Destination to);
// Out of the routine.
void jump_leave(Explorer *x, State *state, Leaving leaving);
// By the TARGET registers. `is_return` says that they were pulled from the stack.
void jump_computed(Explorer *x, State *state, bool is_return);
// Once the return address has been pulled, a jump by it is the routine's way of returning.
bool jump_leaves_routine(const Explorer *x, const State *state, bool is_return);
// To the vertex in hand, where the program starts again with a new stack.
void jump_afresh(Explorer *x, State *state);
// From the entry of a routine that stands for a call with many targets.
void jump_dispatch(Explorer *x, State *state);
// Into code that cannot be seen, which is taken to end with a return.
void jump_out_of_sight(Explorer *x, State *state, Blame blame);

// Leaves a call or jump for a look of its own, and makes the state what may follow it. This one
// does not take over the state.
void jump_cut(Explorer *x, State *state, Destination to, bool is_call);
// The same, where it is only a guess that a routine starts there.
void jump_cut_to_fragment(Explorer *x, State *state, Destination to, bool is_call);
// Notes that one of a list of targets is being gone to, and gives the hopes that this needs.
List jump_note_target(Explorer *x, const Targets *targets, Destination to, bool is_call);
// Whether to go on as if the list were complete. If not, the jump is marked as lost.
bool jump_trusts(Explorer *x, const Targets *targets);
// Asks for a split that would make the TARGET registers exact. True if the look will be made again.
bool jump_asks_for_cases(Explorer *x, const State *state);
// A jump that cannot be worked out, and may go to any of many routines, would draw the whole
// program into one look. Each target is made a root instead, and the list is emptied.
void jump_cut_if_scattered(Explorer *x, const State *state, Targets *targets, bool is_call);
// Forgets what code that is out of sight for that reason may change.
void jump_forget(Explorer *x, State *state, Obstacle obstacle);
