// Where a path is not followed, an entry with nothing known stands in for it. These carry across
// that gap what the standing assumptions would otherwise deny.
#pragma once

#include "timing/flow.h"

// Ways in which a state departs from the standing assumptions.
enum { MAY_BE_DECIMAL = 1, MAY_HAVE_ACCCON_BITS = 2, IN_HANDLER = 4 };
// The RTS that ends this entry goes back to somewhere in the source.
enum { HAS_CALLER = 8 };

unsigned entry_departures(const State *state);
// Those that the bytes alone cannot rule out.
unsigned entry_possible_departures(const Analysis *flow);
void entry_allow(State *state, unsigned departures);
// Marks as meant the departures that `state` is sure of. Only those cross a gap: the others come
// from restoring a value that has been lost sight of, and would spread over the whole program.
void entry_note_certain(State *state);

// Asks for an entry at `place`, which `state` may go on to.
void entry_request(Analysis *flow, const State *state, Place place);
// `state` jumps to somewhere unknown, which may be any label whose address is taken.
void entry_note_lost_jump(Analysis *flow, const State *state, bool is_call);
// An entry that leaves by RTI is a handler, however it was installed, and has no caller.
void entry_note_rti(Analysis *flow, State *state);
// `state` returns to a caller that is out of sight.
void entry_note_return(Analysis *flow, const State *state);
// `state` is back from code in the source that was not followed.
void entry_resume(const Analysis *flow, State *state);
