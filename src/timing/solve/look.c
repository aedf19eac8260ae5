#include "timing/solve/look.h"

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
                   state->shape.phase,
                   byte_alone(&state->registers[REG_TARGET_LOW]),
                   byte_alone(&state->registers[REG_TARGET_HIGH])};
}

Modes look_entry_modes(Program *program, const Family *family, Interrupts interrupts,
                       unsigned control_set) {
    return (Modes){
        .interrupts = interrupts,
        .control = control_with(program, family, 0, family->control_clear_at_entry & ~control_set),
        .phase = UNKNOWN_PHASE};
}

static void add_store(Program *program, Look *look, const Store *store) {
    Sets *sets = &program->domain.sets;
    const Extent *extent = &store->extent;
    WriteKind kind = store->aim == AIM_UNKNOWN ? WRITES_BY_UNKNOWN
                     : store->is_vague         ? WRITES_VAGUELY
                                               : WRITES_SURELY;
    Range range = {extent->first, extent->last, 0};
    if (kind != WRITES_SURELY && !look->vague_store)
        look->vague_store = store->by;
    if (kind != WRITES_SURELY && look->flags & LOOK_HOPEFUL)
        range.hopes = program_hope(program, HOPE_STORE_MISSES, store->by, 0);
    if (kind == WRITES_VAGUELY && !store->has_vague_pointer)
        ranges_add(program->arena, &look->writes[WRITES_SURELY],
                   (Range){range.first, range.first, 0});
    if (extent->count == 1 || extent->pages == ANY_BYTE) {
        range.last = MIN(range.last, ADDRESS_MASK);
        ranges_add(program->arena, &look->writes[kind], range);
        return;
    }
    Set pages = extent->carried == NO_BYTE
                    ? extent->pages
                    : set_union(sets, extent->pages, set_add(sets, extent->pages, 1));
    EACH_BYTE (page, sets, pages) {
        const SetInfo *lows = set_info(sets, extent_in_page(sets, extent, page));
        if (lows->count)
            ranges_add(program->arena, &look->writes[kind],
                       (Range){page << 8 | lows->min, page << 8 | lows->max, range.hopes});
    }
}

static void add_callee(Program *program, Look *look, const Look *callee) {
    for (WriteKind kind = 0; kind < WRITE_KINDS; kind++)
        ranges_include(program->arena, &look->writes[kind], &callee->writes[kind]);
    EACH (const Range, input, callee->record.inputs)
        if (input->first < FIRST_STACK_KEY)
            PUSH(program->arena, look->record.inputs, *input);
    look->vague_store = look->vague_store ? look->vague_store : callee->vague_store;
}

void look_summarise(Program *program, Look *look) {
    EACH (const Store, store, look->record.stores)
        add_store(program, look, store);
    for (uint32_t i = 0; i < look->callees.count; i++)
        add_callee(program, look, look->callees.items[i]);
    for (WriteKind kind = 0; kind < WRITE_KINDS; kind++)
        ranges_tidy(&program->domain.lists, &look->writes[kind]);
    ranges_tidy(&program->domain.lists, &look->record.inputs);
}

void look_clear(Program *program, Look *look) {
    Arena *arena = program->arena;
    graph_free(arena, &look->graph);
    record_free(arena, &look->record);
    EACH (Exit, exit, look->exits)
        state_free(&program->domain, exit->state);
    arena_release(arena, look->exits.items);
    arena_release(arena, look->callees.items);
    for (WriteKind kind = 0; kind < WRITE_KINDS; kind++)
        arena_release(arena, look->writes[kind].items);
    *look = (Look){.routine = look->routine,
                   .entry = look->entry,
                   .same_hash = look->same_hash,
                   .index = look->index,
                   .flags = look->flags};
}
