// Each round follows every root with the facts as they stand, and then adds the stores that it met
// to the facts. A look is made again only if it read a fact that grew, or if a routine that it
// calls has come out differently.
//
// The sure roots go first: execution addresses, ASSUME ENTRY, and handlers. When the facts hold for
// those, the rest are added: code that nothing leads to, and labels whose address is taken and that
// no followed jump accounts for.
#include "timing/solve/roots.h"

#include <string.h>

#include "timing/solve/flatten.h"
#include "timing/solve/harvest.h"

typedef enum Seen { SEEN_RUN = 1, SEEN_JUMPED_TO = 2, SEEN_LED_TO = 4, SEEN_ROOT = 8 } Seen;

typedef struct Gatherer {
    Solver *solver;
    Program *program;
    Cover cover;
    uint8_t *seen; // by place
    uint32_t visit;
    uint32_t cuts_done; // the looks up to here have had their cuts made roots
    unsigned flags;
} Gatherer;

static void note_places(Gatherer *g, const Look *look) {
    EACH (const Node, node, look->graph.nodes)
        g->seen[node->place] |= SEEN_RUN;
    EACH (const Event, event, look->record.events)
        g->seen[event->place] |= event->kind == EVENT_REACHED ? SEEN_JUMPED_TO : 0;
}

static void add_look(Gatherer *g, Look *look) {
    if (look->seen_by == g->visit)
        return;
    look->seen_by = g->visit;
    for (uint32_t i = 0; i < look->callees.count; i++)
        add_look(g, look->callees.items[i]);
    for (uint32_t i = 0; i < look->insets.count; i++)
        add_look(g, look->insets.items[i]);
    PUSH(g->program->arena, g->cover.looks, look);
    if (g->seen)
        note_places(g, look);
}

static void add_root_look(Gatherer *g, Root root) {
    if (root.look->rooted_by == g->visit && root.look->root < g->cover.roots.count) {
        Root *old = &g->cover.roots.items[root.look->root];
        old->is_handler |= root.is_handler;
        old->is_routine |= root.is_routine;
        old->has_caller |= root.has_caller;
        return;
    }
    root.look->rooted_by = g->visit;
    root.look->root = g->cover.roots.count;
    PUSH(g->program->arena, g->cover.roots, root);
    add_look(g, root.look);
}

static void let_resume(Gatherer *g, Routine *routine) {
    if (!g->seen || routine->may_resume)
        return;
    routine->may_resume = true;
    if (routine->flow && g->program->layout->assumptions.count)
        facts_note_change(&g->solver->facts,
                          program_address(g->program, routine->outline.entry.place));
}

static void add_cuts(Gatherer *g) {
    for (; g->cuts_done < g->cover.looks.count; g->cuts_done++) {
        const Look *look = g->cover.looks.items[g->cuts_done];
        EACH (const Cut, cut, look->record.cuts)
            g->program->marks[cut->routine->outline.entry.place] |=
                cut->routine->outline.is_fragment ? TRAIT_FRAGMENT : 0U;
        EACH (const Cut, cut, look->record.cuts) {
            Routine *routine = cut->routine;
            let_resume(g, routine); // what may be a call may also be a jump
            Look *target = solver_general_look(g->solver, routine, cut->modes, g->flags);
            add_root_look(g,
                          (Root){.look = target, .is_routine = cut->is_call, .has_caller = true});
            if (g->seen && !routine->outline.is_fragment)
                harvest_cut(g->solver, target);
        }
    }
}

static void add_root(Gatherer *g, Destination entry, bool is_handler, bool has_caller) {
    Program *program = g->program;
    if (!program_is(program, entry.place, MARK_ASSEMBLED))
        return;
    Modes modes = look_entry_modes(program, program_machine(program, entry.place)->family,
                                   is_handler ? INTERRUPTS_OFF : INTERRUPTS_UNSTATED,
                                   is_handler || has_caller ? g->solver->facts.control_set : 0);
    Routine *routine = solver_routine(g->solver, entry, entry.place);
    if (has_caller)
        let_resume(g, routine);
    Look *look = solver_general_look(g->solver, routine, modes, 0);
    is_handler = is_handler || look->record.traits.ends_interrupt;
    g->seen[entry.place] |= SEEN_ROOT;
    add_root_look(g, (Root){look, is_handler, true, has_caller && !is_handler});
    add_cuts(g);
}

static void add_vectors(Gatherer *g) {
    const Facts *facts = &g->solver->facts;
    EACH (const Place, vector, facts->vectors) {
        Items labels = list_items(&g->program->domain.lists, facts_of(facts, *vector)->labels);
        const Family *family = program_machine(g->program, labels.items[0])->family;
        for (uint32_t i = 0; i < labels.count; i++)
            if (program_has_opcode(g->program, labels.items[i]))
                add_root(g, decode_computed(g->program, labels.items[i]),
                         family->vector_at(program_address(g->program, *vector)) ==
                             VECTOR_INTERRUPT,
                         false);
    }
}

static void add_sure_roots(Gatherer *g) {
    const Layout *layout = g->program->layout;
    EACH (const Assumption, given, layout->assumptions)
        if (given->subject >= ABOUT_ENTRY && given->place)
            add_root(g, (Destination){given->place, 0, true}, given->subject == ABOUT_INTERRUPT,
                     false);
    add_vectors(g);
    EACH (const Reference, entry, layout->displaced_entries)
        add_root(g, (Destination){layout_resolve(layout, *entry), 0, true}, false, true);
    // SAVE gives a file of data an execution address too.
    EACH (const Reference, entry, layout->entries) {
        Place place = layout_resolve(layout, *entry);
        if (decode_leads_to_code(g->program, place) && !(g->seen[place] & SEEN_ROOT))
            add_root(g, (Destination){place, 0, true}, false, false);
    }
}

static void add_taken_labels(Gatherer *g, bool needs_running_holder) {
    for (bool has_added = true; has_added;) {
        has_added = false;
        EACH (const TakenLabel, taken, g->program->taken_labels) {
            if (g->seen[taken->target] & (SEEN_JUMPED_TO | SEEN_ROOT) ||
                (needs_running_holder && !(g->seen[taken->holder] & SEEN_RUN)))
                continue;
            add_root(g, decode_computed(g->program, taken->target), false, true);
            has_added = true;
        }
    }
}

// Marks what the bytes lead to from `start`, whether or not a run ever goes that way.
static void mark_led_to(Gatherer *g, Place start) {
    Program *program = g->program;
    VECTOR(Place) waiting = {0};
    PUSH(program->arena, waiting, start);
    while (waiting.count) {
        Decoded decoded;
        Place place = waiting.items[--waiting.count];
        if (g->seen[place] & SEEN_LED_TO || !decode_assembled(program, place, &decoded))
            continue;
        g->seen[place] |= SEEN_LED_TO;
        Destination next[2];
        unsigned count = decode_successors(program, &decoded, next);
        if (decoded.instruction->control == CONTROL_CALL) {
            count = g->seen[place] & SEEN_RUN ? 0 : count;
            next[count++] = decode_target(program, &decoded);
        }
        while (count--)
            if (!(g->seen[next[count].place] & SEEN_LED_TO))
                PUSH(program->arena, waiting, next[count].place);
    }
    arena_release(program->arena, waiting.items);
}

// The instruction that ends just before a place, as it was assembled; or NULL.
static const Instruction *instruction_before(Program *program, Place *place) {
    const Cell *cell = program_cell(program, *place);
    if (*place == FIRST_CELL || cell[-1].run != cell->run)
        return NULL;
    do
        --*place;
    while (program_cell(program, *place)->kind == CELL_OPERAND);
    return program_assembled(program, *place);
}

// Other code can only get at what has a label, starts a block, or is in a table of jumps. And a
// call that never seems to return may be to a placeholder, which a loader fills in.
static bool has_way_in(const Gatherer *g, Place place) {
    Program *program = g->program;
    Place earlier = place;
    const Instruction *before = instruction_before(program, &earlier);
    if (program_cell(program, place)->is_labelled)
        return true;
    if (!before)
        return earlier == place || !(g->seen[earlier] & SEEN_RUN) ||
               !(program_is(program, earlier, MARK_CODE | TRAIT_JUMPED_TO) ||
                 g->seen[earlier] & SEEN_ROOT);
    return before->control == CONTROL_CALL
               ? g->seen[earlier] & SEEN_RUN
               : before->control == CONTROL_JUMP &&
                     program_assembled(program, place)->control == CONTROL_JUMP;
}

static inline bool may_be_entered(const Gatherer *g, Place place) {
    return program_is(g->program, place, MARK_CODE) &&
           !(g->seen[place] & (SEEN_RUN | SEEN_LED_TO)) && program_has_opcode(g->program, place) &&
           has_way_in(g, place);
}

static void add_unreached_code(Gatherer *g) {
    uint32_t looks_done = 0;
    for (Place place = FIRST_CELL; place < g->program->place_count; place++) {
        if (!may_be_entered(g, place))
            continue;
        for (; looks_done < g->cover.looks.count; looks_done++)
            EACH (const Node, node, g->cover.looks.items[looks_done]->graph.nodes)
                if (!(g->seen[node->place] & SEEN_LED_TO))
                    mark_led_to(g, node->place);
        if (may_be_entered(g, place))
            add_root(g, (Destination){place, 0, true}, false, true);
    }
}

static void add_other_roots(Gatherer *g) {
    Program *program = g->program;
    for (Place place = FIRST_CELL; place < program->place_count; place++)
        if (may_be_entered(g, place) &&
            !program_is(program, place, TRAIT_JUMPED_TO | TRAIT_FALLEN_INTO | TRAIT_TAKEN))
            add_root(g, (Destination){place, 0, true}, false, false);
    add_taken_labels(g, true);
    add_taken_labels(g, false);
    add_unreached_code(g);
}

static Gatherer start_gathering(Solver *solver, unsigned flags) {
    return (Gatherer){
        .solver = solver, .program = &solver->program, .visit = ++solver->visits, .flags = flags};
}

Cover roots_solve(Solver *solver) {
    Program *program = &solver->program;
    uint8_t *seen = NEW_ARRAY(program->arena, uint8_t, program->place_count);
    for (bool has_all_roots = false;;) {
        Gatherer g = start_gathering(solver, 0);
        g.seen = memset(seen, 0, program->place_count);
        facts_start_round(&solver->facts);
        add_sure_roots(&g);
        g.cover.sure_roots = g.cover.roots.count;
        if (has_all_roots)
            add_other_roots(&g);
        uint32_t root_changes = solver->facts.root_changes;
        solver->facts.is_hurried = solver->work / 2 > solver->allowances.program;
        harvest_stores(solver, &g.cover);
        EACH (const Root, root, g.cover.roots)
            if (root->is_handler)
                harvest_handler(solver, root->look);
            else
                harvest_entry(solver, root);
        bool is_settled = !solver_end_round(solver) && root_changes == solver->facts.root_changes;
        if (is_settled && has_all_roots) {
            EACH (const Root, root, g.cover.roots)
                program->marks[look_place(root->look)] |=
                    MARK_ENTRY | (root->is_handler ? MARK_HANDLER : 0U);
            harvest_verdicts(solver, &g.cover);
            return flatten_cover(solver, g.cover);
        }
        has_all_roots = has_all_roots || is_settled;
        arena_release(program->arena, g.cover.roots.items);
        arena_release(program->arena, g.cover.looks.items);
    }
}

Cover roots_hope(Solver *solver, const Cover *proved) {
    Gatherer g = start_gathering(solver, LOOK_HOPEFUL);
    EACH (const Root, root, proved->roots) {
        Root hopeful = *root;
        hopeful.look =
            solver_look(solver, root->look->routine,
                        state_copy(&solver->program.domain, root->look->entry), LOOK_HOPEFUL);
        add_root_look(&g, hopeful);
        add_cuts(&g);
    }
    return flatten_cover(solver, g.cover);
}

Cover roots_cover_of(Solver *solver, Look *look) {
    Gatherer g = start_gathering(solver, look->flags & (LOOK_ASIDE | LOOK_HOPEFUL));
    add_root_look(&g, (Root){.look = look});
    return flatten_cover(solver, g.cover);
}
