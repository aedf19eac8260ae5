// Which byte a load sees at an address.
#pragma once

#include "timing/solve/tracking.h"

// What decides that, besides the address.
typedef struct View {
    Place host;
    const Reference *reference;
    bool is_labelled;
    bool may_be_shadow, may_be_any_bank, may_be_file;
} View;

View view_of(const Stepper *s, const State *state, const Address *address);
// The address itself, if nothing that was assembled is known to be there.
Place view_place(const Stepper *s, const View *view, unsigned address);
// What the facts say of a place.
Byte view_recall(Stepper *s, Place place, Byte (*from_facts)(Facts *, Place, bool));
// Notes that a tracked byte is being relied on, which an interrupt might have changed.
static inline void view_note_tracked(Stepper *s, const State *state, unsigned address) {
    if (tracking_is_volatile(s, address, true) && interrupts_may_be(s, state, INTERRUPTS_UNSTATED))
        stepper_mark(s, MARK_TAKEN_AS_QUIET);
}
