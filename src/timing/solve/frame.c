#include "timing/solve/frame.h"

#include "timing/solve/stack.h"
#include "timing/solve/store.h"
#include "timing/solve/tracking.h"

// The callee's key for one of the caller's bytes.
static uint32_t key_inside(const State *caller, uint32_t key) {
    return key < FIRST_STACK_KEY ? key : (uint32_t)((int)key - caller->shape.depth);
}

static uint32_t key_outside(const State *caller, uint32_t key) {
    return key < FIRST_STACK_KEY ? key : (uint32_t)((int)key + caller->shape.depth);
}

static bool is_informative(const Byte *byte) {
    return byte->set != ANY_BYTE || byte->labels || byte->hints & HINT_DEVICE;
}

// Every return reads the return address, but its value seldom matters.
static bool needs_return_address(const Explorer *x, const Look *general) {
    EACH (const Exit, exit, general->exits)
        if (!exit->is_plain && exit->state->shape.leaving == LEAVING_TO_TARGET)
            return true;
    return general->record.traits.lowest_slot < 0 || !x->stepper.machine->slow_from;
}

static bool is_read(const Look *look, uint32_t key) {
    return ranges_find(&look->record.inputs, key);
}

State *frame_close_entry(Explorer *x, const State *caller, Modes modes, const Look *known,
                         const Look *general) {
    Domain *domain = x->domain;
    uint32_t registers =
        known->record.traits.input_registers | general->record.traits.input_registers;
    bool has_news = modes.phase != general->entry->shape.phase,
         passes_stack = needs_return_address(x, general);
    State *entry = look_general_entry(x->program, modes);
    for (unsigned reg = FIRST_CPU_REGISTER; reg < domain->register_count; reg++) {
        const Byte *byte = &caller->registers[reg];
        if (!(registers >> reg & 1) || (byte->set == entry->registers[reg].set && !byte->labels))
            continue;
        entry->registers[reg] = byte_alone(byte);
        has_news = true;
    }
    for (uint32_t i = 0; i < caller->count; i++) {
        const Byte *byte = &caller->tracked[i].byte;
        uint32_t key = key_inside(caller, caller->tracked[i].key);
        bool is_return_address = key >= stack_key(-2), is_memory = key < FIRST_STACK_KEY;
        bool may_run = is_memory && known->record.traits.runs_unknown &&
                       facts_at(&x->solver->facts, key)->may_run;
        if (is_memory != (caller->tracked[i].key < FIRST_STACK_KEY) ||
            (is_return_address && !passes_stack) ||
            (!may_run && !is_read(known, key) && !is_read(general, key)))
            continue;
        // A loop's counter that the routine counts for it must be followed, known or not.
        if (!is_informative(byte) &&
            !(byte->origin && x->scope->outer && ranges_find(&general->writes[WRITES_SURELY], key)))
            continue;
        state_track(domain, entry, key, byte_alone(byte));
        has_news = true;
    }
    if (has_news)
        return entry;
    state_free(domain, entry);
    return NULL;
}

// Returns whether the byte must go.
static bool is_overwritten(Explorer *x, const Look *look, Tracked *tracked) {
    Stepper *s = &x->stepper;
    if (ranges_find(&look->writes[WRITES_SURELY], tracked->key))
        return true;
    for (WriteKind kind = WRITES_VAGUELY; kind < WRITE_KINDS && !s->is_probing; kind++) {
        const Range *range = ranges_find(&look->writes[kind], tracked->key);
        if (!range ||
            !tracking_is_reached(s, tracked->key, kind == WRITES_VAGUELY ? AIM_DATA : AIM_UNKNOWN))
            continue;
        if (!s->is_hopeful)
            return true;
        Items stores = list_items(&x->domain->lists, range->hopes);
        bool are_named =
            look->flags & LOOK_INSET || hopes_name_stores(&x->domain->lists, range->hopes);
        if (!are_named)
            tracking_gives_up(s, tracked, HOPE_STORE_MISSES, s->place);
        else if (!stores.count)
            tracked->byte.hopes = OVERFULL_LIST;
        for (uint32_t i = 0; are_named && i < stores.count; i++)
            tracking_gives_up(s, tracked, HOPE_STORE_MISSES,
                              program_hope_at(x->program, stores.items[i]).place);
    }
    return false;
}

void frame_drop_written(Explorer *x, State *caller, const Look *look) {
    Stepper *s = &x->stepper;
    const Traits *traits = &look->record.traits;
    if (traits->forgets_memory)
        state_untrack(caller, 0, FIRST_STACK_KEY);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < caller->count; i++)
        if (caller->tracked[i].key >= FIRST_STACK_KEY ||
            !is_overwritten(x, look, &caller->tracked[i]))
            state_keep(caller, i, &kept);
    caller->count = kept;
    if (traits->pages_memory)
        store_allow_paging(s, caller);
    if (traits->lets_interrupts)
        tracking_allow_interrupts(s, caller, true);
}

void frame_apply_writes(Explorer *x, State *caller, const Look *look) {
    Stepper *s = &x->stepper;
    const Traits *traits = &look->record.traits;
    Traits *own = &x->look->record.traits;
    frame_drop_written(x, caller, look);
    if (traits->blurs_stack)
        stack_blur(s, caller);
    int lowest = caller->shape.depth + traits->lowest_slot;
    state_untrack(caller, stack_key(lowest), UINT32_MAX);
    if (!caller->shape.stack_is_lost)
        own->lowest_slot = (int16_t)MIN(own->lowest_slot, MAX(lowest, -2 * DEEPEST_STACK));
    own->input_registers |= traits->input_registers & caller->trail.unwritten;
    own->forgets_memory |= traits->forgets_memory;
    own->runs_unknown |= traits->runs_unknown;
    own->lets_interrupts |= traits->lets_interrupts;
    own->has_anchor |= traits->has_anchor;
    own->has_lost_jump |= traits->has_lost_jump;
    EACH (const Range, input, look->record.inputs) {
        if (input->last < FIRST_STACK_KEY)
            continue;
        uint32_t first = key_outside(caller, input->first);
        s->record->lowest_read = (int16_t)MIN(s->record->lowest_read, (int)first - STACK_KEY);
        if (first < stack_key(0))
            stepper_note_input(s, first, MIN(key_outside(caller, input->last), stack_key(-1)));
    }
}

// Puts a byte of an exit in the caller's terms. False if the caller rules it out.
static bool bring_back(Explorer *x, const State *before, const Look *look, Byte *byte) {
    Domain *domain = x->domain;
    byte->symbol += byte->symbol ? x->stepper.symbols : 0;
    byte->source = 0;
    if (byte->origin == ORIGIN_STACK)
        byte->drift = set_add(&domain->sets, byte->drift, (unsigned)-before->shape.depth);
    if (byte->origin < FIRST_ORIGIN)
        return true;
    uint32_t location = byte->origin - (unsigned)FIRST_ORIGIN;
    const Byte *start =
        location < domain->register_count
            ? &before->registers[location]
            : state_find(
                  before,
                  key_outside(before, look->entry->tracked[location - domain->register_count].key));
    if (start && location != REG_STACK_BASE)
        return byte_rebase(domain, byte, start, 0);
    byte->drift = byte->origin = NO_ORIGIN;
    return true;
}

static bool bring_back_registers(Explorer *x, const State *before, const Look *look,
                                 const State *exit, State *result) {
    for (unsigned reg = 0; reg < x->domain->register_count; reg++) {
        Byte byte = exit->registers[reg];
        bool is_flag = domain_is_flag(x->domain, reg);
        if (reg == REG_STACK_BASE || (is_flag && !(exit->trail.changed >> reg & 1)))
            continue;
        if (is_flag)
            byte.symbol += byte.symbol ? x->stepper.symbols : 0;
        else if (!bring_back(x, before, look, &byte))
            return false;
        result->registers[reg] = byte;
    }
    return true;
}

static bool bring_back_memory(Explorer *x, const State *before, const Look *look, const State *exit,
                              State *result) {
    for (uint32_t i = 0; i < exit->count; i++) {
        Byte byte = exit->tracked[i].byte;
        uint32_t key = key_outside(before, exit->tracked[i].key);
        if ((key < FIRST_STACK_KEY && !byte.origin && !is_informative(&byte)) ||
            state_find(result, key))
            continue;
        if (!bring_back(x, before, look, &byte))
            return false;
        if (exit->tracked[i].key >= FIRST_STACK_KEY && key >= FIRST_STACK_KEY)
            state_track(x->domain, result, key, byte);
        else if (exit->tracked[i].key < FIRST_STACK_KEY && (is_informative(&byte) || byte.origin))
            tracking_add(&x->stepper, result, key, &byte, true);
    }
    return true;
}

static void bring_back_trail(const State *exit, State *result) {
    Trail *trail = &result->trail;
    trail->unwritten &= exit->trail.unwritten;
    trail->changed |= exit->trail.changed;
    trail->is_certain &= exit->trail.is_certain;
    trail->is_anchored |= exit->trail.is_anchored;
    if (exit->trail.timed_until[0])
        trail->timed_until[trail->timed_until[0] != 0] = exit->trail.timed_until[0];
}

State *frame_return(Explorer *x, const State *before, const State *after, const Look *look,
                    const Exit *exit) {
    State *result = state_copy(x->domain, after);
    const Shape *shape = &exit->state->shape;
    if (!bring_back_registers(x, before, look, exit->state, result) ||
        !bring_back_memory(x, before, look, exit->state, result)) {
        state_free(x->domain, result);
        return NULL;
    }
    x->stepper.symbols += look->symbols;
    bring_back_trail(exit->state, result);
    if (interrupts_may_be(&x->stepper, result, INTERRUPTS_ON))
        result->trail.is_anchored = false;
    result->shape.beam = interrupts_may_be(&x->stepper, result, INTERRUPTS_ON) ? 0 : shape->beam;
    result->shape.demands = shape->demands;
    result->shape.phase = shape->phase;
    if (shape->phase == UNKNOWN_PHASE && before->shape.phase != UNKNOWN_PHASE &&
        time_is_exact(exit->time) && !exit->time.is_stretched &&
        !look->record.traits.forgets_memory && !look->record.traits.lets_interrupts)
        result->shape.phase =
            (uint8_t)((before->shape.phase + exit->time.min) % x->stepper.machine->phases);
    result->shape.target_bias = shape->target_bias;
    int depth = before->shape.depth + (shape->leaving == LEAVING_UNWOUND ? -2 : shape->depth);
    if (depth < -DEEPEST_STACK) {
        state_lose_stack(x->domain, result);
        return result;
    }
    result->shape.depth = (int16_t)depth;
    state_untrack(result, stack_key(depth), UINT32_MAX);
    if (shape->leaving == LEAVING_UNWOUND)
        stack_blur(&x->stepper, result);
    return result;
}
