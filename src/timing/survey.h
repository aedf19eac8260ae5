// What the bytes say before anything is run: stores, loops, and where code is entered.
#pragma once

#include "timing/flow.h"

void survey_program(Analysis *flow);

// The code or data whose address the cell at `place` holds part of, or 0.
Place survey_taken_at(const Analysis *flow, Place place);
// Data whose address is passed around may be changed by code that cannot be seen.
void survey_expose_taken_data(Analysis *flow);

void survey_note_jump(Analysis *flow, Place from, Place to);
// Whether every way to `to` passes `from`.
bool survey_encloses(const Analysis *flow, Place from, Place to);
// Whether the code at `place` leaves alone what is on the stack, until it returns.
bool survey_returns_plainly(Analysis *flow, Place place);
// False if a jump back to `head` only leads to an RTS, as one to a shared exit does.
bool survey_may_loop(const Analysis *flow, Place head);
