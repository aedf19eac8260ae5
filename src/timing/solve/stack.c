#include "timing/solve/stack.h"

enum { RETURN_SLOT = -2, FURTHEST_REACH = 0x80 };

Byte stack_read(Stepper *s, State *state, int slot) {
    Byte *byte = slot < state->shape.depth ? state_find(state, stack_key(slot)) : NULL;
    s->record->lowest_read = (int16_t)MIN(s->record->lowest_read, slot);
    if (slot < 0 && !state->shape.stack_is_lost)
        stepper_note_input(s, stack_key(slot), stack_key(slot));
    return byte ? *stepper_name(s, byte) : byte_of(ANY_BYTE);
}

void stack_write(Stepper *s, State *state, int slot, Byte byte) {
    Traits *traits = &s->record->traits;
    if (slot >= state->shape.depth)
        return;
    if (!state->shape.stack_is_lost)
        traits->lowest_slot = (int16_t)MIN(traits->lowest_slot, slot);
    state_track(s->domain, state, stack_key(slot), byte);
}

void stack_push(Stepper *s, State *state, Byte byte) {
    if (state->shape.depth >= DEEPEST_STACK)
        state_lose_stack(s->domain, state);
    stack_write(s, state, state->shape.depth++, byte);
}

Byte stack_pull(Stepper *s, State *state) {
    if (state->shape.depth <= -DEEPEST_STACK)
        state_lose_stack(s->domain, state);
    Byte byte = stack_read(s, state, state->shape.depth - 1);
    state_untrack(state, stack_key(--state->shape.depth), UINT32_MAX);
    return byte;
}

Byte stack_read_pointer(Stepper *s, const State *state) {
    Set drift = (Set)-state->shape.depth & 0xFF;
    return (Byte){.set = set_add(&s->domain->sets, state->registers[REG_STACK_BASE].set, drift),
                  .origin = ORIGIN_STACK,
                  .drift = drift};
}

void stack_write_pointer(Stepper *s, State *state, const Byte *pointer) {
    if (pointer->origin == ORIGIN_STACK && set_is_single(pointer->drift)) {
        int depth = -(int8_t)pointer->drift;
        state_untrack(state, stack_key(MIN(depth, state->shape.depth)), UINT32_MAX);
        state->shape.depth = (int16_t)depth;
        return;
    }
    Set base = pointer->set;
    state_lose_stack(s->domain, state);
    state->registers[REG_STACK_BASE] = byte_of(base);
}

bool stack_is_addressed(const Stepper *s, const Address *address) {
    return (address->index.origin == ORIGIN_STACK || address->low.origin == ORIGIN_STACK) &&
           address->high.set == s->program->isa->stack_page;
}

bool stack_find_slot(const Stepper *s, const State *state, const Address *address, int *slot) {
    Set base = state->registers[REG_STACK_BASE].set;
    if (address->extent.count == 1 && set_is_single(base)) {
        *slot = (int)base - (int)(address->extent.first & 0xFF);
        return address->extent.first >> 8 == s->program->isa->stack_page &&
               *slot < state->shape.depth;
    }
    if (!stack_is_addressed(s, address))
        return false;
    bool is_index = address->index.origin == ORIGIN_STACK;
    Set drift = is_index ? address->index.drift : address->low.drift,
        offset = is_index ? address->low.set : address->index.set;
    *slot = -((int8_t)drift + (int)offset);
    return set_is_single(drift) && offset < FURTHEST_REACH;
}

void stack_blur(Stepper *s, State *state) {
    bool has_return = !state->shape.stack_is_lost && s->record->traits.lowest_slot >= 0;
    uint32_t kept = state_search(state, FIRST_STACK_KEY);
    for (uint32_t i = kept; i < state->count; i++) {
        Tracked tracked = state->tracked[i];
        if (tracked.byte.origin == ORIGIN_FLAGS ||
            (has_return && tracked.key >= stack_key(RETURN_SLOT) && tracked.key < stack_key(0)))
            state->tracked[kept++] = tracked;
    }
    state->count = kept;
    s->record->traits.blurs_stack = true;
}
