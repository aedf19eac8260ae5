#include "timing/address.h"

#include "base/hash.h"

unsigned address_count(const Sets *sets, const Address *address) {
    return (unsigned)set_info(sets, address->low)->count * set_info(sets, address->high)->count *
           set_info(sets, address->index)->count;
}

unsigned address_list(Analysis *flow, const Address *address, uint16_t list[MOST_ADDRESSES]) {
    const Sets *sets = &flow->sets;
    unsigned count = 0;
    if (set_is_single(address->low | address->high | address->index)) {
        unsigned sum = address->high * 256U + address->low + address->index;
        list[0] = (uint16_t)(address->wraps ? sum & 0xFF : sum);
        return 1;
    }
    EACH_BYTE (high, sets, address->high)
        EACH_BYTE (low, sets, address->low)
            EACH_BYTE (index, sets, address->index)
                list[count++] =
                    (uint16_t)(address->wraps ? (low + index) & 0xFF : (high << 8 | low) + index);
    flow->steps += count / 16;
    return count;
}

bool address_is_stack_slot(State *state, const Address *address, Byte **slot) {
    if (!address->indexed_by_x || state->x_stacked == NOT_STACK || address->high != 1 ||
        !set_is_single(address->low))
        return false;
    int index = state->x_stacked - address->low;
    *slot = index >= 0 && index < state->stacked ? &state->stack[index] : NULL;
    return true;
}

bool address_is_on_stack(State *state, const Address *address) {
    Byte *slot = NULL;
    return address_is_stack_slot(state, address, &slot) && slot && address->low &&
           state->x_stacked <= state->stacked;
}

uint64_t address_key(const Analysis *flow, const State *state, const Address *address) {
    return hash_mix((uint64_t)flow->table_epoch << 34 | (uint64_t)state->place << 2 |
                        (uint64_t)address->wraps << 1 | !address->hint,
                    (uint64_t)address->low << 32 | (uint64_t)address->high << 16 | address->index);
}
