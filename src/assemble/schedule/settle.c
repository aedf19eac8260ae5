// A plan is only a guess. A block is accepted once the analysis, looking at the bytes that were
// emitted, finds one time through it or each write at its position. Every other way out of this
// file asks for another round or reports an error.
//
// Inserted code can move a branch across a page, which changes the times that the plan was made
// from, so two plans may take turns for ever. One that has failed is therefore not made again.
#include "assemble/schedule/settle.h"

#include <stdlib.h>

#include "assemble/schedule/balance.h"
#include "assemble/schedule/interleave.h"
#include "assemble/schedule/measure.h"
#include "assemble/schedule/pieces.h"
#include "assemble/timing/explain.h"

enum { MOST_TRIES = 60, MOST_SHAKES = 8 };

// Names a plan, with all that its success depends on.
static uint64_t hash_of(const Block *block, Plan plan, Start start) {
    uint64_t hash = hash_mix(block->start.address, (uint64_t)start.position << 8 | start.phase);
    EACH (const Insertion, step, plan) {
        hash = hash_mix(hash, (uint64_t)step->moment << 32 | step->cycles);
        hash = hash_mix(hash, (uint64_t)step->number << 32 | step->kind << 8 | step->reg);
    }
    return hash;
}

static bool has_failed(const Schedule *schedule, uint64_t hash) {
    EACH (const uint64_t, failure, schedule->failures)
        if (*failure == hash)
            return true;
    return false;
}

static void adopt(Assembler *a, const Block *block, Plan plan) {
    Schedule *schedule = block->schedule;
    schedule->plan.count = 0;
    EACH (const Insertion, step, plan)
        PUSH(a->lasting, schedule->plan, *step);
    spend(a, plan.count * sizeof(Insertion));
    // A later block may be changing only because this one does.
    schedule->tries += !a->round.has_changed_a_plan;
    a->round.has_changed_a_plan = true;
    a->round.unsettled = block->site;
}

// Finds the pieces if the block is bare, and times them. False if no plan can be made this round.
static bool survey(Assembler *a, const Block *block) {
    Schedule *schedule = block->schedule;
    if (schedule->plan.count && schedule->signature != block->signature) {
        adopt(a, block, (Plan){0});
        return false;
    }
    if (!schedule->plan.count) {
        if (!pieces_find(a, block))
            return false;
        schedule->signature = block->signature;
        schedule->marks = NEW_ARRAY(a->lasting, uint32_t, (size_t)2 * schedule->pieces.count);
    }
    return measure_pieces(a, block);
}

static Section section_of_block(Assembler *a, const Block *block) {
    // With no bytes of its own, a block starts when the instruction after it does.
    Place last = MAX(block->end_cell, block->first_cell + 1) - 1;
    return last < next_cell(a) ? analysis_section(a->round.analysis, block->first_cell, last)
                               : (Section){0};
}

static void report_unbalanced(Assembler *a, const Block *block, Section whole) {
    Diagnostic *error = diag_error(&a->result->diagnostics, block->site,
                                   "the paths through this block cannot be given one time");
    if (whole.is_stretched && !whole.has_one_phase)
        measure_note_phase(a, block, error);
    else
        diag_note(error,
                  "FITPAGE round the block would stop its waits moving a branch across a page");
}

// A longer total only changes the block's end. If that fails too, a wait at the start moves it all.
static Balanced untried_balance(Assembler *a, const Block *block, Start start) {
    const Schedule *schedule = block->schedule;
    Balanced found = balance_plan(a, block, start, 0, 0);
    for (uint32_t lead = 1; found.routes && has_failed(schedule, hash_of(block, found.plan, start));
         lead++)
        found = lead == 1 || schedule->pieces.items[0].is_sealed
                    ? balance_plan(a, block, start, 0, found.cycles + 1)
                    : balance_plan(a, block, start, lead, 0);
    return found;
}

static void settle_balance(Assembler *a, const Block *block) {
    Schedule *schedule = block->schedule;
    Section whole = section_of_block(a, block);
    bool is_proved = whole.time.exists && whole.time.min == whole.time.max;
    if (block->end_cell == block->first_cell || (is_proved && !schedule->plan.count) ||
        !survey(a, block))
        return;
    Start start = {0, whole.is_stretched ? whole.first_phase : 0};
    uint64_t current = hash_of(block, schedule->plan, start);
    bool knows_phase = !whole.is_stretched || whole.has_one_phase;
    if (!is_proved && knows_phase)
        PUSH(a->lasting, schedule->failures, current);
    Balanced found = untried_balance(a, block, start);
    bool is_new = found.routes && hash_of(block, found.plan, start) != current &&
                  schedule->tries < MOST_TRIES;
    if (is_new && (!is_proved || found.cycles < whole.time.max)) {
        adopt(a, block, found.plan);
        for (uint32_t i = 0; i < schedule->pieces.count; i++)
            schedule->pieces.items[i].route = found.routes[i];
    } else if (!is_proved) {
        report_unbalanced(a, block, whole);
    }
}

static int earliest_first(const void *left, const void *right) {
    const Write *a = left, *b = right;
    return a->position != b->position ? a->position - b->position : (int)a->index - (int)b->index;
}

static bool is_same_write(const Write *a, const Write *b) {
    return a->position == b->position && a->address == b->address &&
           value_same(a->value, b->value) &&
           !memcmp(&a->value_names, &b->value_names, sizeof(Reference));
}

static bool makes_these_writes(const Block *block) {
    const Schedule *schedule = block->schedule;
    bool is_same = schedule->plan.count && schedule->writes.count == block->writes.count &&
                   block->stores.count == block->writes.count;
    for (uint32_t i = 0; is_same && i < block->writes.count; i++)
        is_same = is_same_write(&schedule->writes.items[i], &block->writes.items[i]);
    return is_same;
}

// The first write that is not proved to end at its position, or the number of writes.
static uint32_t first_miss(Assembler *a, const Block *block) {
    const Family *family = block->machine->family;
    uint32_t frame = (uint32_t)family->line_cycles * family->frame_lines, number = 0;
    for (; number < block->stores.count; number++) {
        Place place = block->stores.items[number];
        Section store = analysis_section(a->round.analysis, place, place);
        if (!store.has_one_position || !store.time.exists || store.time.min != store.time.max ||
            (store.position + store.time.min) % frame !=
                (uint32_t)block->writes.items[number].position % frame)
            break;
    }
    return number;
}

static void adopt_writes(Assembler *a, const Block *block, Plan plan) {
    Schedule *schedule = block->schedule;
    schedule->writes.count = 0;
    EACH (const Write, write, block->writes)
        PUSH(a->lasting, schedule->writes, *write);
    adopt(a, block, plan);
}

// Makes the code before a missed write wait longer, which moves what follows to other addresses.
static void shake(Assembler *a, const Block *block, uint32_t missed) {
    Schedule *schedule = block->schedule;
    if (!schedule->least_waits)
        schedule->least_waits = NEW_ARRAY(a->lasting, uint32_t, block->writes.count);
    for (uint32_t number = missed - (missed > 0); number <= missed; number++)
        schedule->least_waits[number] += 3;
}

// The plan to try next, or an empty one if there is none.
static Plan replan_after_miss(Assembler *a, const Block *block, Start start, uint32_t missed) {
    Schedule *schedule = block->schedule;
    PUSH(a->lasting, schedule->failures, hash_of(block, schedule->plan, start));
    for (int shakes = 0; shakes < MOST_SHAKES && schedule->tries < MOST_TRIES; shakes++) {
        Plan plan = interleave_plan(a, block, block->writes.items, start);
        if (!plan.count || !has_failed(schedule, hash_of(block, plan, start)))
            return plan;
        shake(a, block, missed);
    }
    diag_note(diag_error(&a->result->diagnostics, block->writes.items[missed].site,
                         "no way was found to make this write on its cycle"),
              "FITPAGE round each loop before it would stop the waits moving one across a page");
    return (Plan){0};
}

static void settle_interleave(Assembler *a, Block *block) {
    Schedule *schedule = block->schedule;
    if (!block->writes.count) {
        if (schedule->plan.count)
            adopt(a, block, (Plan){0});
        return;
    }
    qsort(block->writes.items, block->writes.count, sizeof(Write), earliest_first);
    Section whole = section_of_block(a, block);
    if (!whole.has_one_position) {
        explain_lost_beam(a, block->site);
        return;
    }
    if (!survey(a, block))
        return;
    Start start = {whole.position, whole.first_phase};
    if (!makes_these_writes(block)) {
        schedule->least_waits = NULL;
        Plan plan = interleave_plan(a, block, block->writes.items, start);
        if (plan.count)
            adopt_writes(a, block, plan);
        return;
    }
    uint32_t missed = first_miss(a, block);
    if (missed == block->writes.count)
        return;
    Section store = analysis_section(a->round.analysis, block->stores.items[missed],
                                     block->stores.items[missed]);
    if (!store.has_one_position && !whole.is_stretched) {
        explain_lost_beam(a, block->writes.items[missed].site);
    } else if (!store.has_one_position || store.time.min != store.time.max) {
        measure_note_phase(a, block,
                           diag_error(&a->result->diagnostics, block->writes.items[missed].site,
                                      "the time of this write is not one number"));
    } else {
        Plan plan = replan_after_miss(a, block, start, missed);
        if (plan.count)
            adopt(a, block, plan);
    }
}

static bool is_unreached(Assembler *a, const Block *block) {
    return block->end_cell > block->first_cell &&
           !analysis_reaches(a->round.analysis, block->first_cell);
}

void schedules_settle(Assembler *a) {
    EACH (Block *, block, a->round.blocks) {
        if (a->pass.stopped)
            return;
        if (is_unreached(a, *block))
            diag_error(&a->result->diagnostics, (*block)->site,
                       "nothing leads to this block, so it cannot be timed; if something does, put "
                       "ASSUME ENTRY there");
        else if ((*block)->interleaves)
            settle_interleave(a, *block);
        else
            settle_balance(a, *block);
        if (a->work > a->work_limit) {
            a->result->diagnostics = (Diagnostics){.arena = a->arena};
            diag_error(
                &a->result->diagnostics, (*block)->site,
                "planning this block is past the limit on work; raise that with --work-limit");
            a->pass.stopped = true;
        }
    }
}
