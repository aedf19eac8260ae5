#include "timing/values/byte.h"

void byte_join(Domain *domain, Byte *into, const Byte *other) {
    if (into->set != other->set) {
        Set both = set_union(&domain->sets, into->set, other->set);
        if (set_count(&domain->sets, both) > MOST_CHOICES &&
            (byte_chooses_device(domain, into) || byte_chooses_device(domain, other)))
            into->hints |= HINT_DEVICE;
        into->set = both;
    }
    if (into->symbol != other->symbol || into->shift != other->shift)
        into->symbol = into->shift = 0;
    if (into->origin != other->origin)
        into->drift = into->origin = NO_ORIGIN;
    else if (into->origin)
        into->drift = set_union(&domain->sets, into->drift, other->drift);
    if (into->source != other->source)
        into->source = 0;
    byte_inherit(domain, into, other);
}

void flag_join(Domain *domain, Byte *into, const Byte *other) {
    Byte both = byte_of(into->set == other->set ? into->set : EITHER_BIT);
    if (into->symbol && into->symbol == other->symbol) {
        both.symbol = into->symbol;
        both.when_set = set_union(&domain->sets, into->when_set, other->when_set);
        both.when_clear = set_union(&domain->sets, into->when_clear, other->when_clear);
    }
    both.hopes = list_union(&domain->lists, into->hopes, other->hopes);
    *into = both;
}

bool byte_covers(Domain *domain, const Byte *wide, const Byte *narrow) {
    return set_within(&domain->sets, narrow->set, wide->set) &&
           list_union(&domain->lists, wide->labels, narrow->labels) == wide->labels &&
           !(narrow->hints & ~wide->hints & (HINT_DEVICE | HINT_SHIFTED));
}

bool byte_rebase(Domain *domain, Byte *byte, const Byte *start, Set gone) {
    Sets *sets = &domain->sets;
    Set drift = set_sum(sets, byte->drift, gone),
        set = set_intersect(sets, byte->set, set_sum(sets, start->set, drift));
    if (drift == 0) {
        List hopes = list_union(&domain->lists, byte->hopes, start->hopes);
        *byte = *start;
        byte->hopes = hopes;
    } else {
        byte_inherit(domain, byte, start);
        byte->hints |= byte->labels ? HINT_SHIFTED : 0;
        byte->origin = start->origin == ORIGIN_FLAGS ? NO_ORIGIN : start->origin;
        byte->drift = byte->origin ? set_sum(sets, start->drift, drift) : 0;
    }
    byte->set = set;
    return set != NO_BYTE;
}
