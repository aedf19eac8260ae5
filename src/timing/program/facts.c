#include "timing/program/facts.h"

#include "base/hash.h"
#include "timing/program/decode.h"

// A byte that grows in more rounds than this is a counter, and goes straight to "anything".
enum { MOST_GROWTHS = 2 };
enum { RECENT_STORES = 256 };
enum { LONGEST_GENERATED_CODE = 0x2000, WHOLESALE = 32, NAMED_WHOLESALE = 256 };

static Fact *edit_place(Facts *facts, Place place) {
    Fact **page = &facts->places[place >> 8];
    if (*page == facts->blank_places)
        *page = NEW_ARRAY(facts->program->arena, Fact, 256);
    return *page + (place & 0xFF);
}

static AddressFact *edit_address(Facts *facts, unsigned address) {
    AddressFact **page = &facts->addresses[address >> 8];
    if (*page == facts->blank_addresses)
        *page = NEW_ARRAY(facts->program->arena, AddressFact, 256);
    return *page + (address & 0xFF);
}

void facts_note_change(Facts *facts, unsigned address) {
    facts->changed_in[address >> 8] = facts->epoch;
    footprint_add(&facts->changed, ASPECT_CONTENTS, address);
}

void facts_start_round(Facts *facts) {
    facts->round++;
    footprint_clear(&facts->changed);
}

// Call this before the place is given more labels.
static void note_vector(Facts *facts, Place place, Place host) {
    const Program *program = facts->program;
    if (!program_machine(program, host)->family->vector_at(program_address(program, place)))
        return;
    facts->root_changes++;
    if (!facts_of(facts, place)->labels)
        PUSH(program->arena, facts->vectors, place);
}

static void start_cell(Facts *facts, Place place) {
    Program *program = facts->program;
    const Cell *cell = program_cell(program, place);
    Fact *fact = edit_place(facts, place);
    facts->has_cells[cell->address >> 8] = true;
    facts->has_overlaps[cell->address >> 8] |= cell->older != 0;
    if (!program_is(program, place, MARK_CODE))
        bits_add(&facts->unspoilt[cell->address >> 8], cell->address);
    fact->sure = fact->values = program_is(program, place, MARK_ASSEMBLED) ? cell->value : ANY_BYTE;
    const Reference *reference =
        cell->kind == CELL_OPCODE ? NULL : program_reference(program, place);
    if (!reference)
        return;
    const Instruction *owner =
        cell->kind == CELL_OPERAND ? program_assembled(program, place - 1) : NULL;
    Place code = program_code_named(program, reference);
    fact->hints = HINT_LABEL;
    if (!code || (owner && owner->control == CONTROL_BRANCH))
        return;
    // Code that happens to lie over the vectors does not set them.
    if (cell->kind == CELL_DATA)
        note_vector(facts, place, place);
    fact->labels = list_of(&program->domain.lists, code);
}

static void expect_anything(Facts *facts, Place place) {
    const Program *program = facts->program;
    if (program_is(program, place, MARK_CODE | TRAIT_JUMP_VECTOR))
        return;
    Fact *fact = edit_place(facts, place);
    fact->is_written = true;
    fact->sure = fact->values = ANY_BYTE;
}

// Data that a store names is a variable. To give up on its values now saves a round for each
// variable that depends on another. A constant, and what is stored in code, are still followed.
static void expect_store(Facts *facts, const Decoded *decoded, bool stores_constant) {
    Program *program = facts->program;
    const Action *first = &decoded->instruction->actions[0];
    const Reference *reference = program_reference(program, decoded->place);
    unsigned addressings = 0;
    for (unsigned i = 0; i < decoded->instruction->action_count; i++)
        addressings += first[i].kind == ACT_ADDRESS;
    if (addressings > 1 || !instruction_names_data(decoded->instruction))
        return;
    Place place = program_find(program, decoded->place, decode_address(decoded), reference, false);
    if (first->third == SLOT_ZERO) {
        edit_place(facts, place)->is_written = true;
        if (place >= FIRST_CELL && !stores_constant)
            expect_anything(facts, place);
    } else if (place >= FIRST_CELL && reference && !reference->offset && !stores_constant &&
               !program_is(program, place, MARK_CODE) &&
               !facts_of(facts, decoded->place + 1)->is_written) {
        for (Place end = MIN(program_end_of_data(program, place, true), place + 256); place < end;
             place++)
            expect_anything(facts, place);
    }
}

static void expect_stores(Facts *facts) {
    Program *program = facts->program;
    bool has_constant = false;
    for (Place place = FIRST_CELL; place < program->place_count; place++) {
        Decoded decoded;
        const Instruction *instruction = program_assembled(program, place);
        if (!instruction)
            continue;
        bool is_plain_store = instruction->writes_memory && instruction->action_count == 2;
        if (instruction->writes_memory && decode_assembled(program, place, &decoded))
            expect_store(facts, &decoded,
                         is_plain_store &&
                             (has_constant || instruction->actions[1].left == SLOT_ZERO));
        has_constant = (has_constant && is_plain_store) ||
                       (instruction->has_immediate && instruction->actions[0].kind == ACT_MOVE);
    }
}

void facts_init(Facts *facts, Program *program) {
    Arena *arena = program->arena;
    *facts = (Facts){.program = program,
                     .epoch = 1,
                     .prepared = NEW_ARRAY(arena, struct Prepared *, program->layout->cells.count),
                     .exposed_pages = NO_BYTE,
                     .places = NEW_ARRAY(arena, Fact *, program->place_count / 256 + 1),
                     .blank_places = NEW_ARRAY(arena, Fact, 256),
                     .blank_addresses = NEW_ARRAY(arena, AddressFact, 256),
                     .recent_stores = NEW_ARRAY(arena, Store, RECENT_STORES)};
    for (uint32_t page = 0; page <= program->place_count / 256; page++)
        facts->places[page] = facts->blank_places;
    for (unsigned page = 0; page < 256; page++)
        facts->addresses[page] = facts->blank_addresses;
    for (Place place = FIRST_CELL; place < program->place_count; place++)
        start_cell(facts, place);
    expect_stores(facts);
}

static Byte peek(const Facts *facts, Place place, bool is_hopeful, bool is_overrun) {
    const Fact *fact = facts_of(facts, place);
    Byte byte = {.set = place < FIRST_CELL || is_overrun ? ANY_BYTE : fact->values,
                 .labels = fact->labels,
                 .hints = fact->hints};
    if (fact->is_written && (byte.labels || byte.hints & HINT_DEVICE))
        byte.hints |= HINT_SECONDHAND;
    if (is_hopeful && fact->vague_by && byte.set != fact->sure) {
        byte.set = fact->sure;
        byte.hopes = OVERFULL_LIST;
    }
    return byte;
}

static Byte recall(Facts *facts, Place place, bool is_hopeful, bool is_overrun) {
    Byte byte = peek(facts, place, is_hopeful, is_overrun);
    if (!byte.hopes)
        return byte;
    Fact *fact = edit_place(facts, place);
    if (!fact->hope)
        fact->hope = program_hope(facts->program, HOPE_STORE_MISSES, fact->vague_by,
                                  program_address(facts->program, place));
    byte.hopes = fact->hope;
    return byte;
}

Byte facts_peek(const Facts *facts, Place place, bool is_hopeful) {
    return peek(facts, place, is_hopeful, facts_of(facts, place)->is_reused);
}

Byte facts_read(Facts *facts, Place place, bool is_hopeful) {
    return recall(facts, place, is_hopeful, facts_of(facts, place)->is_reused);
}

Byte facts_fetch(Facts *facts, Place place, bool is_hopeful) {
    return recall(facts, place, is_hopeful, facts_of(facts, place)->is_overrun);
}

// A store that replaces a lot of code, opcodes and operands alike, is no patch. It is loading that
// code or unscrambling it, or else using its memory for something else once it has run.
static bool is_wholesale(const Facts *facts, const Store *store) {
    const Fact *own = facts_of(facts, store->by);
    bool is_known = store->value != ANY_BYTE;
    unsigned least = is_known && store_names_code(store) ? NAMED_WHOLESALE : WHOLESALE;
    return store->is_computed && !(is_known && store->is_vague) &&
           own->opcodes_hit + own->operands_hit >= (int)least &&
           MIN(own->opcodes_hit, own->operands_hit) >= WHOLESALE / 4;
}

static void overrun(Facts *facts, const Store *store, Place place, bool is_patch) {
    Fact *fact = edit_place(facts, place);
    facts->program->marks[store->by] |= is_patch ? 0U : MARK_SPARES_CODE;
    if (is_patch ? fact->is_overrun : fact->is_reused)
        return;
    fact->is_reused = true;
    fact->is_overrun |= is_patch;
    fact->is_written |= is_patch;
    fact->vague_by = store->by;
    facts_note_change(facts, program_address(facts->program, place));
}

void facts_weigh_store(Facts *facts, const Store *store) {
    Program *program = facts->program;
    Fact *own = edit_place(facts, store->by);
    if (!store->is_computed || store->aim > AIM_CODE ||
        (store->is_vague && store->value != ANY_BYTE))
        return;
    if (own->weighed_in != facts->round && !is_wholesale(facts, store))
        own->opcodes_hit = own->operands_hit = 0;
    own->weighed_in = facts->round;
    EACH_ADDRESS (address, &program->domain.sets, &store->extent) {
        Place place = store_place(program, store, address);
        const Cell *cell =
            program_cell(program, place < FIRST_CELL ? program->layout->newest[address] : place);
        // Each address counts once for a store, though it may be met in many looks.
        uint32_t weighing = store->by * 31 + facts->round;
        if (!cell || cell->kind > CELL_OPERAND || cell->value == store->value ||
            facts_at(facts, address)->weighing == weighing)
            continue;
        edit_address(facts, address)->weighing = weighing;
        uint16_t *hits = cell->kind == CELL_OPCODE ? &own->opcodes_hit : &own->operands_hit;
        *hits = (uint16_t)MIN(*hits + 1, NAMED_WHOLESALE);
    }
}

// Returns whether a proof could tell. What is only hoped is not read until the facts have settled.
static bool grow_values(Facts *facts, const Store *store, Place place, bool is_vague) {
    Sets *sets = &facts->program->domain.sets;
    Fact *fact = edit_place(facts, place);
    Set values = set_union(sets, fact->values, store->value),
        sure = is_vague ? fact->sure : set_union(sets, fact->sure, store->value);
    if (values == fact->values && sure == fact->sure)
        return false;
    const Fact old = *fact;
    if (fact->grown_in != facts->round &&
        ++fact->growths >
            (program_is(facts->program, place, MARK_CODE) ? MOST_GROWTHS : MOST_GROWTHS - 1)) {
        values = ANY_BYTE;
        sure = sure == fact->sure ? sure : ANY_BYTE;
    }
    if (facts->is_hurried && values != old.values && program_has_opcode(facts->program, place))
        values = ANY_BYTE;
    fact->grown_in = facts->round;
    fact->vague_by = is_vague && !fact->vague_by ? store->by : fact->vague_by;
    fact->values = values;
    fact->sure = sure;
    return values != old.values || fact->vague_by != old.vague_by || !old.is_written;
}

static void write_place(Facts *facts, const Store *store, Place place, bool is_vague) {
    Program *program = facts->program;
    Fact *fact = edit_place(facts, place);
    if (store_is_loading(program, store, place)) {
        program->marks[store->by] |= MARK_SPARES_CODE;
        return;
    }
    bool is_patch = !is_wholesale(facts, store);
    if (store->is_computed && program_is(program, place, MARK_CODE) &&
        (store->value == ANY_BYTE || !is_patch)) {
        if (store->value != program_cell(program, place)->value)
            overrun(facts, store, place, is_patch);
        return;
    }
    bool has_grown = place >= FIRST_CELL && grow_values(facts, store, place, is_vague);
    // What was itself only read from the facts is passed on no further than to where it is used, or
    // every label would spread through the program's scratch variables.
    unsigned address = program_address(program, place);
    bool is_used_here = program_is(program, place, MARK_CODE | TRAIT_POINTER) ||
                        program_machine(program, store->host)->family->vector_at(address);
    if (store->extent.count <= FEW_ADDRESSES &&
        (is_used_here || !(store->value_hints & HINT_SECONDHAND))) {
        List labels = list_union(&program->domain.lists, fact->labels, store->value_labels);
        unsigned hints =
            store->value_hints & (HINT_DEVICE | (store->value_labels ? HINT_SHIFTED : 0U));
        has_grown = has_grown || labels != fact->labels || hints & ~fact->hints;
        if (labels != fact->labels)
            note_vector(facts, place, store->host);
        fact->labels = labels;
        fact->hints |= (uint8_t)hints;
    }
    if (has_grown) {
        fact->is_written = true;
        facts_note_change(facts, program_address(program, place));
    }
}

static bool some_cell_holds(const Program *program, unsigned address, Set value) {
    for (const Cell *cell = program_cell(program, program->layout->newest[address]); cell;
         cell = program_cell(program, cell->older))
        if (cell->value == value)
            return true;
    return false;
}

static bool is_in_run_of_label(Program *program, List labels, Place place) {
    Items all = list_items(&program->domain.lists, labels);
    for (uint32_t i = 0; i < all.count; i++)
        if (place >= all.items[i] && place < program_end_of_run(program, all.items[i]))
            return true;
    return false;
}

// An unknown index or offset is taken to step from operand to operand, or from opcode to opcode;
// and not to put an instruction out of step, unless that is what it does to the first.
static bool fits_patch(Program *program, const Store *store, Place place) {
    Place base = store->has_vague_pointer && store->pointer_labels
                     ? list_items(&program->domain.lists, store->pointer_labels).items[0]
                     : store_place(program, store, store->extent.first);
    const Instruction *first = program_assembled(program, base),
                      *old = program_assembled(program, place);
    if (!first || !old)
        return !program_is(program, base, MARK_CODE) || !first == !old;
    EACH_BYTE (opcode, &program->domain.sets, store->value) {
        const Instruction *new = program_instruction(program, program_cell(program, place), opcode);
        if (old != first && new->size != old->size && instruction_runs_on(new))
            return false;
    }
    return true;
}

static bool may_reach(Program *program, const Store *store, Place place) {
    if (store->aim == AIM_EXACT || !program_is(program, place, MARK_CODE))
        return true;
    if (store->is_vague && store->value != ANY_BYTE && !fits_patch(program, store, place))
        return false;
    return store->aim == AIM_CODE &&
           (!store->has_vague_pointer || is_in_run_of_label(program, store->pointer_labels, place));
}

// `own_end` is the end of the table that the store names, within which it is not vague.
static void write_address(Facts *facts, const Store *store, unsigned address, Place own_first,
                          Place own_end) {
    Program *program = facts->program;
    Place place = store_place(program, store, address);
    if (may_reach(program, store, place))
        write_place(facts, store, place,
                    store->is_vague && (place < own_first || place >= own_end));
    // With no label to say which bank or overlay is meant, it may be any; unless it is loading one.
    if (place < FIRST_CELL && program->layout->newest[address])
        program->marks[store->by] |= MARK_SPARES_CODE;
    if (place >= FIRST_CELL ||
        (store->is_computed && some_cell_holds(program, address, store->value)))
        return;
    for (Place cell = program->layout->newest[address]; cell;
         cell = program_cell(program, cell)->older)
        if (may_reach(program, store, cell))
            write_place(facts, store, cell, store->is_vague);
}

// A pointer that is not known may still be one that the program has set to a label in code.
static void write_at_labels(Facts *facts, const Store *store) {
    Program *program = facts->program;
    Items labels = list_items(&program->domain.lists, store->pointer_labels);
    bool is_secondhand = store->pointer_hints & HINT_SECONDHAND;
    if (is_secondhand && set_count(&program->domain.sets, store->value) > MOST_CHOICES)
        return;
    for (uint32_t i = 0; i < labels.count; i++) {
        bool moves = store->pointer_hints & HINT_SHIFTED || store->is_patched || store->is_indexed;
        Place end = moves ? program_end_of_run(program, labels.items[i]) : labels.items[i] + 1;
        for (Place place = labels.items[i]; place < end; place++)
            if (!moves || store->value == ANY_BYTE || fits_patch(program, store, place))
                write_place(facts, store, place, true);
    }
}

static bool is_spoilt(const Facts *facts, unsigned address) {
    const Program *program = facts->program;
    for (Place cell = program->layout->newest[address]; cell;
         cell = program_cell(program, cell)->older)
        if (!program_is(program, cell, MARK_CODE) && facts_of(facts, cell)->values != ANY_BYTE)
            return false;
    return true;
}

// Most of what a vague store reaches has been reached by others, and can be passed over.
static void write_page(Facts *facts, const Store *store, unsigned page, Place own_first,
                       Place own_end) {
    Program *program = facts->program;
    Sets *sets = &program->domain.sets;
    Bits lows = *set_bits(sets, extent_in_page(sets, &store->extent, page));
    bool is_broad =
        store->aim == AIM_DATA && store->is_vague && store->extent.count > FEW_ADDRESSES;
    if (is_broad && (!own_end || page < program_address(program, own_first) >> 8 ||
                     page > program_address(program, own_end - 1) >> 8))
        bits_restrict(&lows, &facts->unspoilt[page]);
    EACH_BIT (low, &lows) {
        write_address(facts, store, page << 8 | low, own_first, own_end);
        if (is_broad && is_spoilt(facts, page << 8 | low))
            bits_remove(&facts->unspoilt[page], low);
    }
}

// To add a store again would change nothing.
static bool is_recent(Facts *facts, const Store *store) {
    const Extent *extent = &store->extent;
    uint64_t hash = hash_mix((uint64_t)store->by << 32 | store->value,
                             (uint64_t)extent->first << 32 | extent->count);
    Store *recent = &facts->recent_stores[hash % RECENT_STORES];
    if (stores_are_equal(recent, store))
        return true;
    *recent = *store;
    return false;
}

void facts_add_store(Facts *facts, const Store *store) {
    Program *program = facts->program;
    if (store->aim == AIM_EXACT) {
        write_address(facts, store, store->extent.first, 0, 0);
        return;
    }
    if (is_recent(facts, store))
        return;
    Place label = store->reference ? program_label(program, store->reference) : 0;
    bool names_data = label >= FIRST_CELL && !program_is(program, label, MARK_CODE);
    if (store->has_vague_pointer && store->aim != AIM_CODE)
        write_at_labels(facts, store);
    if (store->aim == AIM_UNKNOWN) {
        Set pages = store->extent.pages, next_pages = set_add(&program->domain.sets, pages, 1);
        facts_expose(facts, store->by, set_union(&program->domain.sets, pages, next_pages));
        // A store that advances its own operand starts from the label that it was assembled with.
        Place own_end = names_data ? program_end_of_data(program, label, true) : 0,
              end = names_data ? program_end_of_data(program, label, false) : 0;
        for (Place place = label; place < end; place++)
            write_place(facts, store, place, place >= own_end);
        return;
    }
    Place own_end = names_data               ? program_end_of_data(program, label, true)
                    : store->aim == AIM_CODE ? NO_PLACE
                                             : 0;
    Sets *sets = &program->domain.sets;
    Set pages = extent_pages(sets, &store->extent);
    EACH_BYTE (page, sets, pages)
        if (store->extent.count <= FEW_ADDRESSES || facts->has_cells[page])
            write_page(facts, store, page, names_data ? label : 0, own_end);
}

void facts_expose(Facts *facts, Place by, Set pages) {
    Program *program = facts->program;
    Sets *sets = &program->domain.sets;
    if (set_within(sets, pages, facts->exposed_pages))
        return;
    facts->exposed_pages = set_union(sets, facts->exposed_pages, pages);
    const Store anything = {.by = by, .value = ANY_BYTE};
    for (Place place = FIRST_CELL; place < program->place_count; place++) {
        if (!program_is(program, place, MARK_EXPOSED) ||
            !set_has(sets, pages, program_address(program, place) >> 8) ||
            !grow_values(facts, &anything, place, true))
            continue;
        edit_place(facts, place)->is_written = true;
        facts_note_change(facts, program_address(program, place));
    }
}

void facts_share(Facts *facts, unsigned address, Sharing sharing, Place by) {
    if (sharing <= facts_at(facts, address)->sharing)
        return;
    edit_address(facts, address)->sharing = (uint8_t)sharing;
    edit_address(facts, address)->shared_by = by;
    footprint_add(&facts->changed, ASPECT_SHARING, address);
}

void facts_share_all(Facts *facts, Place by) {
    if (facts->handler_store)
        return;
    facts->handler_store = by;
    for (unsigned page = 0; page < 256; page++)
        footprint_add_lows(&facts->changed, ASPECT_SHARING, page,
                           set_bits(&facts->program->domain.sets, ANY_BYTE));
}

void facts_allow_running(Facts *facts, unsigned address) {
    for (unsigned at = address; at < MIN(address + LONGEST_GENERATED_CODE, FIRST_CELL); at++) {
        if (facts_at(facts, at)->may_run ||
            (at > address && program_has_code_at(facts->program, at)))
            return;
        edit_address(facts, at)->may_run = true;
        footprint_add(&facts->changed, ASPECT_SHARING, at);
    }
}
