#include "timing/solve/look.h"

#include <string.h>

State *look_general_entry(Program *program, Modes modes) {
    Domain *domain = &program->domain;
    State *state = state_new(domain);
    for (unsigned reg = FIRST_CPU_REGISTER; reg < domain->register_count; reg++)
        state->registers[reg].set = domain_is_flag(domain, reg) ? EITHER_BIT : ANY_BYTE;
    state->registers[REG_STACK_BASE].set = ANY_BYTE;
    state->registers[REG_INTERRUPTS].set = modes.interrupts;
    state->registers[REG_BANK].set = modes.bank;
    state->registers[REG_CONTROL].set = modes.control;
    state->registers[program->isa->decimal_flag].set = modes.decimal;
    state->registers[REG_TARGET_LOW] = modes.target_low;
    state->registers[REG_TARGET_HIGH] = modes.target_high;
    state->shape.beam = modes.beam;
    state->shape.demands = modes.demands;
    state->shape.phase = modes.phase;
    for (int slot = -RETURN_BYTES; slot < 0; slot++)
        state_track(domain, state, stack_key(slot), byte_of(ANY_BYTE));
    return state;
}

static Set control_with(Program *program, const Family *family, unsigned ones, unsigned zeros) {
    unsigned bits = family->control_bits;
    return set_with_bits(&program->domain.sets, ones & bits,
                         (zeros & bits) | (family->control_is_readable ? 0 : ~bits & 0xFF));
}

Modes look_modes(Program *program, const Family *family, const State *state) {
    const SetInfo *control = set_info(&program->domain.sets, state->registers[REG_CONTROL].set);
    return (Modes){state->registers[REG_INTERRUPTS].set,
                   state->registers[REG_BANK].set,
                   control_with(program, family, ~control->some_zeros, ~control->some_ones),
                   state->registers[program->isa->decimal_flag].set,
                   state->shape.beam,
                   state->shape.demands,
                   state->shape.phase,
                   byte_alone(&state->registers[REG_TARGET_LOW]),
                   byte_alone(&state->registers[REG_TARGET_HIGH])};
}

Modes look_entry_modes(Program *program, const Family *family, Interrupts interrupts,
                       unsigned control_set) {
    return (Modes){
        .interrupts = interrupts,
        .control = control_with(program, family, 0, family->control_clear_at_entry & ~control_set),
        .demands = DEMANDS_USUAL,
        .phase = UNKNOWN_PHASE};
}

// A pointer that is known only by its pages is taken to reach all of each run of them.
static void add_pages(Domain *domain, Ranges *writes, const Store *store, List hopes) {
    Sets *sets = &domain->sets;
    const Extent *extent = &store->extent;
    Set pages = extent_pages(sets, extent);
    for (unsigned page = 0; (page = set_next(sets, pages, page)) < 256; page++) {
        const SetInfo *lows = set_info(sets, extent_in_page(sets, extent, page));
        if (!lows->count)
            continue;
        Range range = {page << 8 | lows->min, page << 8 | lows->max, hopes};
        while (store->has_vague_pointer && page < 0xFF && set_has(sets, pages, page + 1))
            page++;
        if (page > range.first >> 8)
            range.last = page << 8 | set_info(sets, extent_in_page(sets, extent, page))->max;
        ranges_add(domain, writes, range);
    }
}

static void add_store(Program *program, Look *look, const Store *store) {
    Domain *domain = &program->domain;
    const Extent *extent = &store->extent;
    WriteKind kind = store->aim == AIM_UNKNOWN ? WRITES_BY_UNKNOWN
                     : store->is_vague         ? WRITES_VAGUELY
                                               : WRITES_SURELY;
    Range range = {extent->first, MIN(extent->last, ADDRESS_MASK), 0};
    if (kind != WRITES_SURELY && !look->vague_store)
        look->vague_store = store->by;
    if (kind != WRITES_SURELY && look->flags & LOOK_HOPEFUL)
        range.hopes = program_hope(program, HOPE_STORE_MISSES, store->by, 0);
    if (kind == WRITES_VAGUELY && !store->has_vague_pointer)
        ranges_add(domain, &look->writes[WRITES_SURELY], (Range){range.first, range.first, 0});
    if (extent->pages == ANY_BYTE && extent->last > ADDRESS_MASK)
        range.first = 0;
    if (extent->count == 1 || extent->pages == ANY_BYTE)
        ranges_add(domain, &look->writes[kind], range);
    else
        add_pages(domain, &look->writes[kind], store, range.hopes);
}

static void add_callee(Domain *domain, Look *look, const Look *callee, WriteKind kinds) {
    for (WriteKind kind = 0; kind < kinds; kind++)
        ranges_include(domain, &look->writes[kind], &callee->writes[kind], FIRST_STACK_KEY);
    ranges_include(domain, &look->record.inputs, &callee->record.inputs, FIRST_STACK_KEY);
    look->vague_store = look->vague_store ? look->vague_store : callee->vague_store;
}

void look_add_call(Program *program, Look *look, const Look *callee, Place call) {
    for (WriteKind kind = WRITES_VAGUELY; kind < WRITE_KINDS; kind++) {
        EACH (const Range, written, callee->writes[kind]) {
            Range range = *written;
            if (!hopes_name_stores(&program->domain.lists, range.hopes))
                range.hopes = program_hope(program, HOPE_STORE_MISSES, call, 0);
            ranges_add(&program->domain, &look->writes[kind], range);
        }
    }
}

void look_summarise(Program *program, Look *look) {
    EACH (const Store, store, look->record.stores)
        add_store(program, look, store);
    for (uint32_t i = 0; i < look->callees.count; i++)
        add_callee(&program->domain, look, look->callees.items[i],
                   look_names_calls(look) ? WRITES_VAGUELY : WRITE_KINDS);
    for (uint32_t i = 0; i < look->insets.count; i++)
        add_callee(&program->domain, look, look->insets.items[i], WRITE_KINDS);
}

static bool exits_are_equal(const Domain *domain, const Exit *a, const Exit *b) {
    return a->is_plain == b->is_plain && times_are_equal(a->time, b->time) &&
           states_are_identical(domain, a->state, b->state);
}

bool looks_tell_the_same(const Domain *domain, const Look *a, const Look *b) {
    const Record *x = &a->record, *y = &b->record;
    if (a->progress != b->progress || a->wants_hopes != b->wants_hopes || a->work != b->work ||
        a->steps != b->steps || a->symbols != b->symbols || a->vague_store != b->vague_store ||
        a->exits.count != b->exits.count || x->code_stores != y->code_stores ||
        !x->computed_stores != !y->computed_stores || x->extra_work != y->extra_work ||
        memcmp(&x->traits, &y->traits, sizeof x->traits) != 0 ||
        !ranges_are_equal(&x->inputs, &y->inputs))
        return false;
    for (WriteKind kind = 0; kind < WRITE_KINDS; kind++)
        if (!ranges_are_equal(&a->writes[kind], &b->writes[kind]))
            return false;
    for (uint32_t i = 0; i < a->exits.count; i++)
        if (!exits_are_equal(domain, &a->exits.items[i], &b->exits.items[i]))
            return false;
    return true;
}

Look look_unmade(const Look *look) {
    return (Look){.routine = look->routine,
                  .entry = look->entry,
                  .same_hash = look->same_hash,
                  .index = look->index,
                  .version = look->version,
                  .flags = look->flags};
}

void look_clear(Program *program, Look *look) {
    Arena *arena = program->arena;
    graph_free(arena, &look->graph);
    record_free(arena, &look->record);
    EACH (Exit, exit, look->exits)
        state_free(&program->domain, exit->state);
    arena_release(arena, look->exits.items);
    arena_release(arena, look->callees.items);
    arena_release(arena, look->insets.items);
    for (WriteKind kind = 0; kind < WRITE_KINDS; kind++)
        arena_release(arena, look->writes[kind].items);
    *look = look_unmade(look);
}

void look_give_up(Program *program, Look *look) {
    Record grounds = {.beliefs = look->record.beliefs, .reliances = look->record.reliances};
    look->record.beliefs.pages = NULL;
    look->record.reliances.items = NULL;
    look_clear(program, look);
    look->record = grounds;
    look->progress = LOOK_TOO_COSTLY;
}
