#include "timing/solve/view.h"

enum { NEAR_LABEL = 0x100 };

View view_of(const Stepper *s, const State *state, const Address *address) {
    const Family *family = s->family;
    const Reference *label = address->is_patched ? NULL : address->reference;
    return (View){
        .host = s->host,
        .reference = label,
        .is_labelled = (address->low.hints | address->high.hints) & HINT_LABEL,
        .may_be_shadow =
            family->shadow_bit &&
            set_test(&s->domain->sets, state->registers[REG_CONTROL].set, family->shadow_bit) != 0,
        .may_be_any_bank = !set_is_single(state->registers[REG_BANK].set) &&
                           !area_holds(family->banks, s->address),
        // A file that is loaded at one address and then copied to another may be read where it was
        // loaded, so only a label close by says that what was assembled there is meant.
        .may_be_file = s->program->layout->displaced_loads.count && address->is_computed &&
                       !(label && label->offset < NEAR_LABEL && label->offset > -NEAR_LABEL),
    };
}

Place view_place(const Stepper *s, const View *view, unsigned address) {
    const Layout *layout = s->program->layout;
    const Cell *newest = layout_cell(layout, layout->newest[address]);
    if (!newest || (view->may_be_shadow && area_holds(s->family->shadow, address)) ||
        (view->may_be_any_bank && newest->older && area_holds(s->family->banks, address)))
        return address;
    for (uint32_t i = 0; view->may_be_file && i < layout->displaced_loads.count; i++)
        if (area_holds(layout->displaced_loads.items[i].loaded, address))
            return address;
    return program_find(s->program, view->host, address, view->reference, view->is_labelled);
}

Byte view_recall(Stepper *s, Place place, Byte (*from_facts)(Facts *, Place, bool)) {
    s->record->traits.has_doubts |= facts_of(s->facts, place)->vague_by != 0;
    return from_facts(s->facts, place, s->is_hopeful);
}
