#include "timing/solve/inset_key.h"

#include "timing/solve/loop.h"

static void add_word(Explorer *x, InsetKey *key, uint32_t word) {
    PUSH(x->program->arena, *key, word);
}

// Leaves out its source, and its origin unless that is special: the rest follow from the keys.
static void add_byte(Explorer *x, InsetKey *key, const Byte *byte) {
    bool has_lists = byte->labels || byte->hopes;
    add_word(x, key, byte->set);
    add_word(x, key,
             byte->symbol << 16 | (unsigned)byte->shift << 8 | (unsigned)byte->hints << 3 |
                 (byte->origin < FIRST_ORIGIN ? byte->origin : 3U) << 1 | has_lists);
    if (has_lists) {
        add_word(x, key, byte->labels);
        add_word(x, key, byte->hopes);
    }
    if (byte->origin < FIRST_ORIGIN)
        add_word(x, key, byte->drift);
}

static void add_state(Explorer *x, InsetKey *key, const Loop *loop, const State *state,
                      uint32_t registers) {
    const Shape *shape = &state->shape;
    const Trail *trail = &state->trail;
    add_word(x, key, state->count << 16 | (uint16_t)shape->depth);
    add_word(x, key, (uint32_t)shape->beam << 16 | (unsigned)shape->demands << 8 | shape->phase);
    add_word(x, key,
             (trail->bound_for - loop->head) << 12 | (unsigned)shape->target_bias << 4 |
                 (unsigned)shape->stack_is_lost << 3 | (unsigned)trail->is_out_of_sight << 2 |
                 (unsigned)trail->is_certain << 1 | trail->has_volatile);
    for (unsigned reg = 0; reg < x->domain->register_count; reg++) {
        const Byte *byte = &state->registers[reg];
        if (!(registers >> reg & 1))
            continue;
        add_byte(x, key, byte);
        if (domain_is_flag(x->domain, reg))
            add_word(x, key, byte->when_clear);
    }
    for (uint32_t i = 0; i < state->count; i++) {
        uint32_t at = state->tracked[i].key;
        add_word(x, key, at << 1 | (at < FIRST_STACK_KEY && trail->code & code_bit(at)));
        add_byte(x, key, &state->tracked[i].byte);
    }
}

void inset_key_write(Explorer *x, InsetKey *key, const Loop *loop, const Entrance *entrance) {
    const Stepper *s = &x->stepper;
    key->count = 0;
    add_word(x, key, x->look->flags & (LOOK_HOPEFUL | LOOK_ASIDE));
    add_word(x, key, loop->pattern);
    add_word(x, key,
             loop_haste(x) << 5 | (unsigned)s->is_probing << 4 |
                 (unsigned)(s->is_speculating && !s->is_probing) << 3 |
                 (unsigned)(x->may_grow_outline || s->is_probing) << 2 |
                 (unsigned)(x->scope->outer && !s->is_probing) << 1 |
                 (s->record->traits.lowest_slot < 0));
    add_word(x, key, entrance->registers);
    for (uint32_t i = 0; i < entrance->inside.count; i++)
        add_state(x, key, loop, entrance->inside.states[i], entrance->registers);
}
