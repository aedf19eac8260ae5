#include "timing/solve/harvest.h"

static void harvest_look(Solver *solver, Look *look) {
    Facts *facts = &solver->facts;
    if (look->is_harvested)
        return;
    look->is_harvested = true;
    EACH (const Store, store, look->record.stores)
        facts_add_store(facts, store);
    EACH (const Event, event, look->record.events) {
        if (event->kind == EVENT_CALLS_OUTSIDE && event->detail)
            facts_expose(facts, event->place, ANY_BYTE);
        else if (event->kind == EVENT_RUNS_UNKNOWN)
            facts_allow_running(facts, program_address(&solver->program, event->place));
        if (event->kind == EVENT_SETS_CONTROL && event->detail & ~facts->control_set) {
            facts->control_set |= (uint8_t)event->detail;
            facts->root_changes++;
        }
    }
}

void harvest_stores(Solver *solver, const Cover *cover) {
    for (uint32_t i = 0; i < cover->looks.count; i++)
        EACH (const Store, store, cover->looks.items[i]->record.stores)
            facts_weigh_store(&solver->facts, store);
    for (uint32_t i = 0; i < cover->looks.count; i++)
        harvest_look(solver, cover->looks.items[i]);
}

static void share_ranges(Solver *solver, const Look *look, WriteKind kind) {
    const Program *program = &solver->program;
    EACH (const Range, range, look->writes[kind]) {
        for (uint32_t address = range->first; address <= range->last; address++) {
            Place place = program->layout->newest[address];
            if (kind == WRITES_SURELY)
                facts_share(&solver->facts, address, SHARED_SURELY, 0);
            else if (!program_is(program, place, MARK_CODE) ||
                     facts_of(&solver->facts, place)->vague_by)
                facts_share(&solver->facts, address, SHARED_VAGUELY, look->vague_store);
        }
    }
}

// Where the handler's own code does something that cannot be seen; or else `unseen`.
static Place find_unseen(const Solver *solver, const Look *look, Place entry, Place unseen) {
    for (uint32_t i = 0; i < look->insets.count; i++)
        unseen = find_unseen(solver, look->insets.items[i], entry, unseen);
    EACH (const Node, node, look->graph.nodes) {
        const Look *callee = node->kind == NODE_CALL ? solver->looks.items[node->detail] : NULL;
        // A jump to the handler that was there before is no call, and leaves variables alone.
        if (callee ? callee->record.traits.forgets_memory
                   : node->kind == NODE_GATE && node->detail == RETURNS_HERE)
            unseen = node->place;
    }
    // An opcode that is not known may be a store.
    EACH (const Event, event, look->record.events)
        if (event->kind == EVENT_MARK && event->detail & MARK_UNKNOWN_OPCODE)
            unseen = event->place;
    return look->record.cuts.count ? entry : unseen;
}

void harvest_handler(Solver *solver, const Look *look) {
    share_ranges(solver, look, WRITES_SURELY);
    share_ranges(solver, look, WRITES_VAGUELY);
    Place unseen = find_unseen(solver, look, look_place(look),
                               look->writes[WRITES_BY_UNKNOWN].count ? look->vague_store : 0);
    if (unseen)
        facts_share_all(&solver->facts, unseen);
}

static bool grow(Sets *sets, Set *known, const Look *look, const State *exit, unsigned reg) {
    Set at_entry = look->entry->registers[reg].set;
    const Byte *byte = &exit->registers[reg];
    bool is_kept = (set_is_single(at_entry) && byte->set == at_entry) ||
                   (byte->origin == FIRST_ORIGIN + reg && !byte->drift);
    if (is_kept || set_within(sets, byte->set, *known))
        return false;
    *known = set_union(sets, *known, byte->set);
    return true;
}

// Adds the modes that the look may change to, and returns whether any was new.
static bool grow_modes(Program *program, Modes *known, const Look *look) {
    Sets *sets = &program->domain.sets;
    unsigned decimal = program->isa->decimal_flag;
    bool has_grown = false;
    EACH (const Exit, exit, look->exits) {
        has_grown |= grow(sets, &known->interrupts, look, exit->state, REG_INTERRUPTS);
        has_grown |= grow(sets, &known->bank, look, exit->state, REG_BANK);
        has_grown |= grow(sets, &known->control, look, exit->state, REG_CONTROL);
        has_grown |= exit->state->trail.changed >> decimal & 1 &&
                     grow(sets, &known->decimal, look, exit->state, decimal);
    }
    return has_grown;
}

void harvest_cut(Solver *solver, const Look *look) {
    Program *program = &solver->program;
    Routine *routine = look->routine;
    bool has_grown = grow_modes(program, &routine->exit_modes, look);
    EACH (const Exit, exit, look->exits) {
        has_grown |= !exit->is_plain && !routine->may_unwind;
        routine->may_unwind |= !exit->is_plain;
    }
    if (has_grown)
        facts_note_change(&solver->facts, program_address(program, look_place(look)));
}

void harvest_entry(Solver *solver, const Root *root) {
    Program *program = &solver->program;
    Modes modes = solver->lost_modes;
    bool has_grown = grow_modes(program, &modes, root->look);
    uint32_t *marks = &program->marks[look_place(root->look)];
    *marks = has_grown && !root->has_caller ? *marks | MARK_UNFORESEEN
                                            : *marks & ~(uint32_t)MARK_UNFORESEEN;
    if (has_grown && root->has_caller) {
        solver->lost_modes = modes;
        facts_note_change(&solver->facts, LOST_MODES_ADDRESS);
    }
}

static void judge(Assumption *given, const Event *event, bool is_certain) {
    given->met |= event->kind == EVENT_MET;
    if (event->kind == EVENT_MET || given->certainly_refuted)
        return;
    given->refuted = true;
    given->certainly_refuted = is_certain && event->kind == EVENT_CERTAINLY_REFUTED;
    given->found_low = event->low;
    given->found_high = event->high;
}

// A computed jump is taken to go to the last label at an address. It may mean an earlier one, and
// be the only way on which an ASSUME between them is true.
static void pass_over_assumptions(const Program *program, Place place) {
    EACH_ASSUMPTION (given, program, place)
        given->met |= given->rank < program_cell(program, place)->label_rank;
}

static void mark_space(Program *program, Place place) {
    for (; place >= FIRST_CELL && place < program->place_count &&
           !program_is(program, place, MARK_ASSEMBLED | MARK_TAKEN_AS_OUTSIDE);
         place++)
        program->marks[place] |= MARK_TAKEN_AS_OUTSIDE;
}

// The monitors look at where a jump lands only if it is lost on some path, or is a callee's return.
// To mark the targets of the others would excuse a lost jump that went to one of them.
static void mark_landings(Program *program, const Look *look) {
    EACH (const Event, event, look->record.events) {
        if (event->kind != EVENT_LANDS)
            continue;
        const Instruction *own = program_assembled(program, event->detail),
                          *before = own ? NULL : program_assembled(program, event->detail - 1);
        bool is_call = before && before->control == CONTROL_CALL,
             may_be_return = own ? own->control == CONTROL_CALL : !is_call;
        Place jump = event->detail - is_call;
        if (!may_be_return && !program_is(program, jump, MARK_LOST_JUMP))
            continue;
        if (!program->lone_jumps)
            program->lone_jumps = NEW_ARRAY(program->arena, uint16_t, program->place_count);
        uint16_t *lone = &program->lone_jumps[event->place],
                 from = may_be_return ? 0 : (uint16_t)program_address(program, jump);
        *lone = !program_is(program, event->place, MARK_LANDING) || *lone == from ? from : 0;
        program->marks[event->place] |= MARK_LANDING;
    }
}

void harvest_verdicts(Solver *solver, const Cover *cover) {
    Program *program = &solver->program;
    uint32_t certain = ++solver->visits;
    for (uint32_t i = 0; i < cover->sure_roots; i++)
        if (!cover->roots.items[i].has_caller)
            cover->roots.items[i].look->listed_by = certain;
    for (uint32_t i = cover->looks.count; i--;) {
        const Look *look = cover->looks.items[i];
        bool is_certain = look->listed_by == certain;
        EACH (const Node, node, look->graph.nodes)
            if (is_certain && (node->kind == NODE_CALL || node->kind == NODE_INSET) &&
                node->flags & NODE_CERTAIN)
                solver->looks.items[node->detail]->listed_by = certain;
        EACH (const Event, event, look->record.events) {
            if (event->kind == EVENT_MARK)
                program->marks[event->place] |= event->detail;
            else if (event->kind == EVENT_RUNS_UNKNOWN)
                mark_space(program, event->place);
            else if (event->kind == EVENT_LANDS)
                pass_over_assumptions(program, event->place);
            else if (event->kind >= EVENT_MET)
                judge(&program->layout->assumptions.items[event->detail], event, is_certain);
        }
    }
    for (uint32_t i = 0; i < cover->looks.count; i++)
        mark_landings(program, cover->looks.items[i]);
}
