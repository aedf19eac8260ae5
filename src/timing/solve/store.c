#include "timing/solve/store.h"

#include "timing/solve/stack.h"
#include "timing/solve/tracking.h"

void store_allow_paging(Stepper *s, State *state) {
    state_untrack(state, s->family->paged.first, s->family->paged.end);
    s->record->traits.pages_memory = true;
}

static Byte control_after(Stepper *s, const State *state, const Byte *written) {
    Sets *sets = &s->domain->sets;
    if (s->family->control_is_readable)
        return *written;
    Bits bits = {0};
    for (unsigned old = 0; old <= s->family->control_bits; old++)
        if (set_has(sets, state->registers[REG_CONTROL].set, old))
            EACH_BYTE (value, sets, written->set)
                bits_add(&bits, s->family->control_after(old, value));
    return (Byte){.set = set_from_bits(sets, &bits), .hopes = written->hopes};
}

static void set_latch(Stepper *s, State *state, Slot reg, Byte byte, bool is_certain) {
    if (!is_certain)
        byte_join(s->domain, &byte, &state->registers[reg]);
    state->registers[reg] = byte;
    store_allow_paging(s, state);
}

// Which bank matters only in that a bank chosen at run time may not be the one a label means.
static void choose_bank(Stepper *s, State *state, Set value, bool is_certain) {
    set_latch(s, state, REG_BANK,
              byte_of(set_is_single(value) || !s->program->layout->has_overlaps ? 0 : ANY_BYTE),
              is_certain);
}

void store_to_port(Stepper *s, State *state, Set port_high, Set value) {
    const SetInfo *ports = set_info(&s->domain->sets, port_high);
    if (s->family->port_pages(ports->min, set_info(&s->domain->sets, value)->max))
        choose_bank(s, state, value, false);
}

// A switch to text in the middle of a frame leaves its gaps on unknown lines.
static void choose_mode(Stepper *s, State *state, Set values, bool is_certain) {
    const SharedRam *ram = s->machine->shared_ram;
    unsigned old = state->shape.demands, demands = is_certain ? 0 : old;
    EACH_BYTE (value, &s->domain->sets, values) {
        Demand demand = ram->demand_in(ram->mode_after(value));
        demands |=
            demand == DEMAND_TEXT_LINES && old != demand ? DEMANDS_USUAL | DEMAND_PAUSED : demand;
    }
    state->shape.demands = (uint8_t)demands;
}

static void write_devices(Stepper *s, State *state, const Store *store, const Byte *byte) {
    unsigned latches = 0;
    EACH_ADDRESS (at, &s->domain->sets, &store->extent)
        latches |= s->family->latches_at(at);
    bool is_certain = store->aim == AIM_EXACT;
    if (latches & LATCH_BANK)
        choose_bank(s, state, byte->set, is_certain);
    if (latches & LATCH_VIDEO && s->machine->shared_ram)
        choose_mode(s, state, byte->set, is_certain);
    if (!(latches & LATCH_CONTROL))
        return;
    set_latch(s, state, REG_CONTROL, control_after(s, state, byte), is_certain);
    // An unknown value is one that was saved, which may well have shadow memory paged in.
    const SetInfo *values = set_info(&s->domain->sets, state->registers[REG_CONTROL].set);
    record_event(s->program->arena, s->record,
                 (Event){.kind = EVENT_SETS_CONTROL,
                         .place = s->place,
                         .detail = values->some_ones &
                                   (~values->some_zeros | s->family->shadow_bit) &
                                   s->family->control_bits});
}

static bool changes_nothing(const Stepper *s, Place place, const Byte *byte) {
    return !byte->labels && facts_is_fixed(s->facts, place) &&
           byte->set == facts_of(s->facts, place)->values;
}

static void store_exact(Stepper *s, State *state, const Store *store, Byte byte) {
    Program *program = s->program;
    unsigned at = store->extent.first;
    Place place = store_place(program, store, at);
    Place newest = program->layout->newest[at];
    bool is_code = program_is(program, place < FIRST_CELL ? newest : place, MARK_CODE);
    // Whether a computed store is patching code is for the facts to say first.
    bool is_left_to_facts =
        store->is_computed && is_code &&
        (byte.set == ANY_BYTE || place < FIRST_CELL || !facts_of(s->facts, place)->is_written ||
         store_is_loading(program, store, place));
    bool may_be_rom = !newest && at >= s->family->rom_start;
    tracking_believe(s, at);
    s->record->code_stores +=
        store->is_computed && byte.set != ANY_BYTE && (is_code || facts_at(s->facts, at)->may_run);
    if (is_left_to_facts || changes_nothing(s, place, &byte) || may_be_rom ||
        at >> 8 == program->isa->stack_page || area_holds(s->family->devices, at) ||
        !tracking_add(s, state, at, &byte, store->is_computed))
        state_untrack(state, at, at + 1);
}

// Returns whether the tracked byte must go.
static bool store_maybe(Stepper *s, const Store *store, Tracked *tracked, const Byte *byte) {
    if (tracked->key >= FIRST_STACK_KEY ||
        !extent_holds(&s->domain->sets, &store->extent, tracked->key) ||
        !tracking_is_reached(s, tracked->key, store->aim))
        return false;
    if (store->is_vague && (store->has_vague_pointer || tracked->key != store->extent.first) &&
        !tracking_gives_up(s, tracked, HOPE_STORE_MISSES, s->place))
        return false;
    byte_join(s->domain, &tracked->byte, byte);
    // The facts know better what such a store can do to code.
    return store->is_vague || tracked->byte.set == ANY_BYTE ||
           program_has_code_at(s->program, tracked->key);
}

static void store_inexact(Stepper *s, State *state, const Store *store, const Byte *byte) {
    s->record->traits.has_doubts |= store->is_vague;
    bool may_page = false;
    if (store->is_vague && store->aim != AIM_UNKNOWN &&
        store->extent.last >= s->family->devices.first)
        for (unsigned at = s->family->devices.first; at < s->family->devices.end && !may_page; at++)
            may_page =
                extent_holds(&s->domain->sets, &store->extent, at) && s->family->latches_at(at);
    if (store->aim == AIM_UNKNOWN)
        stepper_mark(s, MARK_UNKNOWN_POINTER);
    else if (may_page || !area_holds(s->family->devices, store->extent.first))
        stepper_mark(s, store->aim == AIM_CODE && !store->is_vague ? 0 : MARK_SPARES_CODE);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < state->count; i++)
        if (!store_maybe(s, store, &state->tracked[i], byte))
            state_keep(state, i, &kept);
    state->count = kept;
}

// Returns whether that is all there is to the store.
static bool store_in_stack(Stepper *s, State *state, const Address *address, Byte byte) {
    int slot = 0;
    if (stack_find_slot(s, state, address, &slot)) {
        stack_write(s, state, slot, byte);
        stepper_mark(s, MARK_STACK_SLOT);
        return true;
    }
    if (!stack_is_addressed(s, address))
        return false;
    stepper_mark(s, MARK_SPARES_STACK);
    state_lose_stack(s->domain, state);
    return true;
}

// Whether the facts have nothing to learn from the value of a store there.
static bool takes_any_value(const Stepper *s, const Variable *variable) {
    const Fact *fact = facts_of(s->facts, variable->place);
    return variable->place < FIRST_CELL ? !s->program->layout->newest[variable->address]
                                        : fact->sure == ANY_BYTE && fact->is_written;
}

static bool is_same_store(const Store *store, Place by, unsigned at, Set value, List labels,
                          unsigned hints) {
    return store->by == by && store->value == value && store->extent.first == at &&
           store->value_labels == labels && store->value_hints == hints && !store->is_computed;
}

void store_variable(Stepper *s, State *state, Prepared *prepared, const Byte *byte) {
    Variable *variable = &prepared->variable;
    Record *record = s->record;
    unsigned at = variable->address;
    if (changes_nothing(s, variable->place, byte) || !tracking_add(s, state, at, byte, false)) {
        tracking_believe(s, at);
        state_untrack(state, at, at + 1);
    }
    Set value = takes_any_value(s, variable) ? ANY_BYTE : byte->set;
    uint8_t hints = store_hints(s->domain, byte);
    if (variable->recorded_at < record->stores.count &&
        is_same_store(&record->stores.items[variable->recorded_at], s->place, at, value,
                      byte->labels, hints))
        return;
    variable->recorded_at = record->stores.count;
    PUSH(s->program->arena, record->stores,
         (Store){.by = s->place,
                 .host = s->host,
                 .extent = extent_of(at),
                 .reference = prepared->reference,
                 .value = value,
                 .value_labels = byte->labels,
                 .value_hints = hints,
                 .pointer_labels =
                     list_union(&s->domain->lists, prepared->labels[0], prepared->labels[1]),
                 .pointer_hints = prepared->hints[0] | prepared->hints[1]});
}

void store_byte(Stepper *s, State *state, const Address *address, Byte byte) {
    Sets *sets = &s->domain->sets;
    s->record->computed_stores += address->is_computed;
    if (store_in_stack(s, state, address, byte) || (s->is_probing && address->extent.count > 1))
        return;
    Store store = reach_of_store(s->program, s->place, s->host, address, &byte, s->is_speculating);
    if (s->is_hopeful)
        byte.hopes = list_union(&s->domain->lists, byte.hopes, address_hopes(s->domain, address));
    if (store.aim == AIM_EXACT)
        store_exact(s, state, &store, byte);
    else
        store_inexact(s, state, &store, &byte);
    const Area stack_page = {s->program->isa->stack_page << 8U, (s->program->isa->stack_page + 1U)
                                                                    << 8U};
    if (store.aim == AIM_UNKNOWN
            ? s->program->points_at_stack
            : stack_page.first <= ADDRESS_MASK && store.extent.first < stack_page.end &&
                  extent_meets(sets, &store.extent, stack_page)) {
        stepper_mark(s, MARK_SPARES_STACK);
        stack_blur(s, state);
    }
    if (!store.is_vague && store.extent.last >= s->family->devices.first &&
        extent_meets(sets, &store.extent, s->family->devices)) {
        write_devices(s, state, &store, &byte);
        if (store.aim == AIM_EXACT)
            return;
    }
    record_store(s->program->arena, s->record, &store);
}
