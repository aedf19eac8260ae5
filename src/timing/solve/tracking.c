#include "timing/solve/tracking.h"

// Every fork and join goes through the tracked bytes, so the dull ones are dropped.
enum { TIDY_AT = 40, CROWDED = 96, RECENT_SYMBOLS = 16, PAGE_ZERO_END = 0x100 };

static bool says_nothing(const Byte *byte) {
    return byte->set == ANY_BYTE && !byte->labels;
}

static void drop_dull_bytes(const Stepper *s, State *state) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->count; i++) {
        const Byte *byte = &state->tracked[i].byte;
        if (!says_nothing(byte) || byte->origin || state->tracked[i].key >= FIRST_STACK_KEY ||
            (byte->symbol && byte->symbol + RECENT_SYMBOLS > s->symbols))
            state_keep(state, i, &kept);
    }
    state->count = kept;
}

Byte *tracking_add(Stepper *s, State *state, unsigned address, const Byte *byte, bool is_computed) {
    Handling handling = tracking_believe(s, address);
    uint32_t at = state_search(state, address);
    if (at == state->count || state->tracked[at].key != address) {
        bool is_named = !is_computed || handling.is_named;
        if (state->count >= TIDY_AT && state->count % 8 == 0 && !handling.may_run) {
            drop_dull_bytes(s, state);
            at = state_search(state, address);
        }
        // A loop that clears all the variables must leave room for those that are then set by name.
        bool has_room = state->count < (!is_computed                   ? 2 * CROWDED + TIDY_AT
                                        : is_named || handling.may_run ? 2 * CROWDED
                                                                       : CROWDED);
        if (says_nothing(byte) ? !is_named || state->count >= CROWDED
                               : !has_room && !handling.is_generated)
            return NULL;
        state_insert(s->domain, state, at, address);
    }
    state->trail.code |= handling.may_run ? code_bit(address) : 0;
    if (handling.is_volatile && state->registers[REG_INTERRUPTS].set != INTERRUPTS_OFF)
        state->trail.has_volatile |=
            handling.is_shared || interrupts_may_be(s, state, INTERRUPTS_ON);
    state->tracked[at].byte = *byte;
    return &state->tracked[at].byte;
}

bool tracking_is_reached(const Stepper *s, unsigned address, Aim aim) {
    const Program *program = s->program;
    Place place = program->layout->newest[address];
    if (aim <= AIM_CODE || !place || program_cell(program, place)->older ||
        facts_of(s->facts, place)->vague_by)
        return true;
    // Even a store that leaves code alone may put back what was assembled there.
    return aim == AIM_DATA
               ? !program_is(program, place, MARK_CODE) || facts_of(s->facts, place)->is_written
               : program_is(program, place, MARK_EXPOSED) ||
                     !program_is(program, place, MARK_ASSEMBLED);
}

bool tracking_gives_up(Stepper *s, Tracked *tracked, HopeKind kind, Place store) {
    s->record->traits.has_doubts = true;
    if (s->is_hopeful && tracked->byte.hopes != OVERFULL_LIST)
        tracked->byte.hopes = list_union(&s->domain->lists, tracked->byte.hopes,
                                         program_hope(s->program, kind, store, tracked->key));
    return !s->is_hopeful;
}

static bool is_system_workspace(const Stepper *s, unsigned address) {
    return s->family->is_workspace(address) &&
           !program_is(s->program, s->program->layout->newest[address], MARK_ASSEMBLED);
}

Handling tracking_learn(const Stepper *s, unsigned address) {
    const Program *program = s->program;
    const AddressFact *fact = facts_at(s->facts, address);
    Place place = program->layout->newest[address];
    bool is_code = program_has_code_at(program, address);
    return s->facts->handling[address] = (Handling){
               .epoch = s->facts->epoch,
               .machine = s->machine_index,
               .is_named = address < PAGE_ZERO_END || program_is(program, address, TRAIT_ACCESSED),
               .is_generated = fact->may_run,
               .may_run = fact->may_run || is_code,
               .needs_contents = place && (facts_of(s->facts, place)->values != ANY_BYTE ||
                                           program_cell(program, place)->older || is_code),
               .is_shared = fact->sharing,
               .is_volatile =
                   fact->sharing || is_system_workspace(s, address) ||
                   (s->facts->handler_store && tracking_is_reached(s, address, AIM_UNKNOWN))};
}

// Returns whether the byte must go.
static bool interrupt(Stepper *s, Tracked *tracked, bool is_enabled) {
    unsigned address = tracked->key;
    if (address >= FIRST_STACK_KEY || !tracking_is_volatile(s, address, is_enabled))
        return false;
    Sharing sharing = facts_at(s->facts, address)->sharing;
    if (sharing == SHARED_SURELY)
        return true;
    // Games that take over the interrupts use the operating system's memory as their own.
    Place store = sharing ? facts_at(s->facts, address)->shared_by : s->facts->handler_store;
    return is_system_workspace(s, address) && is_enabled
               ? tracking_gives_up(s, tracked, HOPE_SYSTEM_MISSES, s->place)
               : tracking_gives_up(s, tracked, HOPE_HANDLER_MISSES, store);
}

void tracking_allow_interrupts(Stepper *s, State *state, bool is_enabled) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->count; i++)
        if (!interrupt(s, &state->tracked[i], is_enabled))
            state_keep(state, i, &kept);
    state->count = kept;
    state->trail.has_volatile = false;
}

// The operating system may also put back its own screen mode.
static void forget_video(State *state) {
    state->shape.beam = 0;
    state->shape.demands |= DEMANDS_USUAL;
}

// Where RAM is slow, an instruction that is fetched from it ends at phase 0, as an interrupt does.
static bool ends_in_step_regardless(const Stepper *s, const State *state) {
    return !s->machine->slow_from && !state->shape.phase &&
           s->address + 1U < s->family->rom_start &&
           !program_is(s->program, s->place, TRAIT_DISPLACED);
}

void tracking_meet_interrupts(Stepper *s, State *state, Set interrupts_before) {
    Set now = state->registers[REG_INTERRUPTS].set;
    // A program that turns interrupts off shows that they may have been on until then.
    bool shuts_out = now == INTERRUPTS_OFF && interrupts_before != INTERRUPTS_OFF;
    bool is_enabled = shuts_out || interrupts_may_be(s, state, INTERRUPTS_ON) ||
                      set_has(&s->domain->sets, interrupts_before, INTERRUPTS_ON);
    if ((shuts_out || (is_enabled && !interrupts_may_be(s, state, INTERRUPTS_ON))) &&
        !ends_in_step_regardless(s, state))
        state->shape.phase = UNKNOWN_PHASE;
    if (is_enabled)
        forget_video(state);
    if (interrupts_may_be(s, state, INTERRUPTS_ON))
        state->trail.is_anchored = false;
    s->record->traits.lets_interrupts |= is_enabled;
    if (is_enabled || now != INTERRUPTS_OFF)
        tracking_allow_interrupts(s, state, is_enabled);
}

void tracking_forget(Stepper *s, State *state) {
    state_untrack(state, 0, FIRST_STACK_KEY);
    for (unsigned reg = FIRST_CPU_REGISTER; reg < s->domain->register_count; reg++) {
        if (reg == s->program->isa->decimal_flag)
            continue;
        state->registers[reg] = byte_of(domain_is_flag(s->domain, reg) ? EITHER_BIT : ANY_BYTE);
        state->trail.changed |= 1U << reg;
    }
    Set *interrupts = &state->registers[REG_INTERRUPTS].set;
    if (s->family->calls_enable_interrupts &&
        set_has(&s->domain->sets, *interrupts, INTERRUPTS_OFF)) {
        state->registers[REG_INTERRUPTS] =
            byte_of(set_union(&s->domain->sets, *interrupts, INTERRUPTS_ON));
        s->record->traits.lets_interrupts = true;
    }
    state->trail.unwritten = 0;
    forget_video(state);
    state->shape.phase = UNKNOWN_PHASE;
    s->record->traits.forgets_memory = true;
}
