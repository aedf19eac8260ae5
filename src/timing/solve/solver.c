#include "timing/solve/solver.h"

#include <string.h>

// The search calls itself for each level of call, and must not run out of stack.
enum { DEEPEST_CALL = 100 };
enum { MOST_MODE_CHANGES = 2 };
// In steps. With its own times all bounded, a larger look is not worth making again hopefully.
enum { SMALL_LOOK = 100 };

static Routine *find_routine(Solver *solver, Destination entry, Place host, bool is_fragment) {
    Routine **link = &solver->routines[entry.place];
    for (; *link; link = &(*link)->same_place)
        if ((*link)->outline.entry.rank == entry.rank &&
            (*link)->outline.is_fragment == is_fragment)
            return *link;
    Routine *routine = *link = NEW(solver->program.arena, Routine);
    routine->outline =
        (Outline){.entry = entry, .host = host, .stop_at = NO_PLACE, .is_fragment = is_fragment};
    routine->exit_modes = NO_MODES;
    return routine;
}

Routine *solver_routine(Solver *solver, Destination entry, Place host) {
    return find_routine(solver, entry, host, false);
}

Routine *solver_fragment(Solver *solver, Destination entry, Place host) {
    return find_routine(solver, entry, host, true);
}

static Look *find_look(Solver *solver, Routine *routine, State *entry, unsigned flags) {
    Arena *arena = solver->program.arena;
    Domain *domain = &solver->program.domain;
    const uint32_t key[] = {state_hash(domain, entry), routine->outline.entry.place << 4 | flags};
    uint32_t number = catalogue_add(&solver->look_keys, key, COUNT_OF(key));
    if (number == solver->first_looks.count)
        PUSH(arena, solver->first_looks, NULL);
    Look **first = &solver->first_looks.items[number];
    for (Look *look = *first; look; look = look->same_hash) {
        if (look->routine == routine && states_are_equal(domain, look->entry, entry)) {
            state_free(domain, entry);
            return look;
        }
    }
    Look *look = NEW(arena, Look);
    *look = (Look){.routine = routine,
                   .entry = entry,
                   .same_hash = *first,
                   .index = solver->looks.count,
                   .flags = (uint8_t)flags};
    state_start_origins(domain, entry);
    state_trim(domain, entry);
    PUSH(arena, solver->looks, look);
    return *first = look;
}

static bool has_hopes(const Domain *domain, State *state) {
    for (uint32_t i = 0; i < state_location_count(domain, state); i++)
        if (state_location(domain, state, i)->hopes)
            return true;
    return false;
}

static void discard(Solver *solver, Look *look) {
    look_clear(&solver->program, look);
    look->version++;
}

static void refresh(Solver *solver, Look *look);

// They are taken in the order that they were consulted, since each may decide what came after it.
static bool reliances_hold(Solver *solver, Look *look) {
    uint8_t progress = look->progress;
    bool holds = true;
    look->progress = LOOK_OPEN;
    for (uint32_t i = 0; holds && i < look->record.reliances.count; i++) {
        Reliance reliance = look->record.reliances.items[i];
        refresh(solver, reliance.look);
        holds = reliance.look->progress != LOOK_OPEN && reliance.look->version == reliance.version;
    }
    look->progress = progress;
    return holds;
}

static void remake(Solver *solver, Look *look) {
    Look old = *look;
    *look = look_unmade(look);
    graph_free(solver->program.arena, &old.graph);
    solver->explore(solver, look);
    look->version += !looks_tell_the_same(&solver->program.domain, &old, look);
    look_clear(&solver->program, &old);
}

void solver_check_inset(Solver *solver, Look *inset) {
    if (inset->progress != LOOK_MADE || inset->checked_in == solver->facts.round)
        return;
    if (inset->is_stale || !reliances_hold(solver, inset))
        discard(solver, inset);
    else
        inset->checked_in = solver->facts.round;
}

// Makes the look, unless it still holds from an earlier round.
static void refresh(Solver *solver, Look *look) {
    if (look->flags & LOOK_INSET) {
        solver_check_inset(solver, look);
        return;
    }
    if (look->progress == LOOK_OPEN || look->checked_in == solver->facts.round)
        return;
    if (solver->depth >= DEEPEST_CALL) {
        discard(solver, look);
        return;
    }
    solver->depth++;
    look->routine->open_looks++;
    if (look->progress == LOOK_UNMADE || look->is_stale || !reliances_hold(solver, look))
        remake(solver, look);
    look->checked_in = solver->facts.round;
    look->routine->open_looks--;
    solver->depth--;
}

Look *solver_look(Solver *solver, Routine *routine, State *entry, unsigned flags) {
    Domain *domain = &solver->program.domain;
    if (flags & LOOK_HOPEFUL && !has_hopes(domain, entry)) {
        Look *proved =
            find_look(solver, routine, state_copy(domain, entry), flags & ~(unsigned)LOOK_HOPEFUL);
        if (proved->progress == LOOK_MADE && proved->checked_in == solver->facts.round &&
            (!proved->record.traits.has_doubts ||
             (!proved->wants_hopes && proved->work > SMALL_LOOK))) {
            state_free(domain, entry);
            return proved;
        }
    }
    Look *look = find_look(solver, routine, entry, flags);
    refresh(solver, look);
    return look;
}

// A routine that is entered in many modes gets one look for them all, unless its time is asked.
static Modes widen_modes(Sets *sets, Routine *routine, Modes modes) {
    Modes *all = &routine->entry_modes;
    Set *own[] = {&modes.interrupts, &modes.bank, &modes.control, &modes.decimal},
        *seen[] = {&all->interrupts, &all->bank, &all->control, &all->decimal};
    bool is_first = !routine->mode_changes, has_grown = is_first;
    for (size_t i = 0; i < COUNT_OF(own); i++) {
        Set both = is_first ? *own[i] : set_union(sets, *seen[i], *own[i]);
        has_grown = has_grown || both != *seen[i];
        *seen[i] = both;
    }
    routine->mode_changes += has_grown;
    for (size_t i = 0; i < COUNT_OF(own) && routine->mode_changes > MOST_MODE_CHANGES; i++)
        *own[i] = *seen[i];
    return modes;
}

Look *solver_general_look(Solver *solver, Routine *routine, Modes modes, unsigned flags) {
    if (!(flags & LOOK_TIMED))
        modes = widen_modes(&solver->program.domain.sets, routine, modes);
    Choice *latest = &routine->latest_general;
    if (latest->look && latest->look->progress == LOOK_MADE &&
        latest->look->checked_in == solver->facts.round && latest->round == solver->facts.round &&
        latest->flags == flags && memcmp(&latest->modes, &modes, sizeof modes) == 0)
        return latest->look;
    Look *look = solver_look(solver, routine, look_general_entry(&solver->program, modes), flags);
    *latest = (Choice){look, modes, solver->facts.round, (uint8_t)flags};
    return look;
}

Bench *solver_bench(Solver *solver) {
    Arena *arena = solver->program.arena;
    unsigned index = solver->depth + solver->open_insets;
    while (solver->benches.count <= index)
        PUSH(arena, solver->benches, NEW(arena, Bench));
    return solver->benches.items[index];
}

bool solver_end_round(Solver *solver) {
    bool is_any_stale = false;
    solver->facts.epoch++;
    for (uint32_t i = 0; i < solver->looks.count; i++) {
        Look *look = solver->looks.items[i];
        if (look->progress != LOOK_UNMADE && look->checked_in != solver->facts.round)
            discard(solver, look);
        look->is_stale = footprint_upsets(&solver->facts.changed, look->record.beliefs);
        is_any_stale = is_any_stale || look->is_stale;
    }
    return is_any_stale;
}
