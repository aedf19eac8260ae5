#include "timing/memory.h"

Byte memory_read_place(Analysis *flow, State *state, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    Spot *spot = &flow->spots[place];
    const Tracked *tracked = spot->marks & MARK_TRACKED ? state_tracked(state, place) : NULL;
    if (tracked)
        return tracked->byte;
    if (!cell || spot->marks & MARK_WRITTEN || cell->kind == CELL_FILL)
        return UNKNOWN_BYTE;
    // Data that is never saved only reserves space.
    if (cell->kind == CELL_DATA && !cell->is_saved &&
        (flow->layout->has_saves || cell->address < 0x100))
        return UNKNOWN_BYTE;
    spot->marks |= MARK_BELIEVED;
    return (Byte){cell->value, cell->reference && (cell->kind == CELL_DATA || cell->holds_address)
                                   ? place << 2 | SOURCE_ADDRESS
                                   : 0};
}

static Set acccon_values(Sets *sets, unsigned settings) {
    Set values = NO_BYTE;
    for (unsigned setting = 0; setting < 4; setting++)
        if (settings >> setting & 1)
            values =
                set_union(sets, values,
                          set_with_bits(sets, setting * ACCCON_IFJ, (3 - setting) * ACCCON_IFJ));
    return values;
}

// `is_constant` is cleared if the answer rests on what this path has stored.
static Byte read_each(Analysis *flow, State *state, const Address *address, bool *is_constant) {
    uint16_t list[MOST_ADDRESSES];
    unsigned count = address_list(flow, address, list);
    Bits bits = {0};
    for (unsigned i = 0; i < count; i++) {
        if (list[i] == ACCCON && count == 1 && state->acccon == 1 &&
            machine_at(flow, state->place)->has_acccon)
            return (Byte){acccon_values(&flow->sets, state->acccon), 0};
        if (list[i] >= IO_START && list[i] < IO_END)
            return UNKNOWN_BYTE;
        Place place = layout_seen_from(flow->layout, state->place, list[i], address->hint);
        Byte byte = memory_read_place(flow, state, place);
        *is_constant = *is_constant && !is_marked(flow, place, MARK_WRITTEN | MARK_TRACKED);
        if (byte.set == ANY_BYTE || count == 1)
            return byte;
        for (int word = 0; word < 4; word++)
            bits.words[word] |= set_info(&flow->sets, byte.set)->bits.words[word];
    }
    return (Byte){set_from_bits(&flow->sets, &bits), 0};
}

Byte memory_read(Analysis *flow, State *state, const Address *address) {
    Byte *slot = NULL;
    if (address_is_stack_slot(state, address, &slot))
        return slot ? *slot : UNKNOWN_BYTE;
    unsigned count = address_count(&flow->sets, address);
    bool is_constant = true;
    if (address->is_ordinary || count > MOST_ADDRESSES)
        return UNKNOWN_BYTE;
    if (count == 1)
        return read_each(flow, state, address, &is_constant);
    uint64_t key = address_key(flow, state, address);
    TableUse *earlier = &flow->table_uses[key % COUNT_OF(flow->table_uses)];
    if (earlier->key == key)
        return (Byte){earlier->values, 0};
    Byte byte = read_each(flow, state, address, &is_constant);
    if (is_constant)
        *earlier = (TableUse){key, byte.set};
    return byte;
}
