// Each look is swept at most twice: *through*, from its entry, and *started*, from the places in it
// where the span begins. A caller puts those together with its own graph.
#include "timing/paths/span.h"

#include <stdlib.h>

typedef struct SpanWalk {
    Walk walk;
    SpanQuestion question;
    uint32_t number;
    VECTOR(uint32_t) starters; // the sheets in which the span may have begun
} SpanWalk;

// A label at the end of a block has no cell of its own, so whatever is at its address is it.
static bool is_at(const Program *program, Place place, Place wanted) {
    return place == wanted || (wanted < FIRST_CELL && program_address(program, place) == wanted);
}

static Verdict judge(Walk *walk, const Sheet *sheet, uint32_t index) {
    const SpanQuestion *question = &((SpanWalk *)walk)->question;
    const Node *node = &sheet->look->graph.nodes.items[index];
    if (node->kind != NODE_INSTRUCTION)
        return WALK_ON;
    if (is_at(walk->paths->program, node->place, question->to))
        return WALK_ARRIVES;
    bool is_past = question->ends_at_pad && question->from <= question->to &&
                   node->place > question->to && sheet->is_starting && index > sheet->last_end;
    return is_past || node->place == question->from ? WALK_STOPS : WALK_ON;
}

static bool matters(Walk *walk, const Node *node) {
    const SpanWalk *w = (SpanWalk *)walk;
    if (node->kind == NODE_CALL)
        return paths_callee(walk->paths, node)->holds_in == w->number;
    return node->kind == NODE_INSTRUCTION &&
           (node->place == w->question.from ||
            is_at(walk->paths->program, node->place, w->question.to));
}

static const Passage *pass_through(Walk *walk, Sheet *sheet) {
    const SpanWalk *w = (SpanWalk *)walk;
    if (sheet->passed_in != w->number) {
        sheet->passed_in = w->number;
        Sweep sweep = sweep_begin(walk, sheet, &sheet->through);
        sweep_seed(&sweep, 0);
        sweep_run(&sweep);
    }
    return sheet->through;
}

static const Passage *enter(Walk *walk, Sheet *callee) {
    bool is_needed = callee->holds_in == ((SpanWalk *)walk)->number ||
                     callee->look->record.traits.has_lost_jump || walk->keeps_paths;
    return is_needed ? pass_through(walk, callee) : NULL;
}

static void mark_holders(SpanWalk *w, Spot spot) {
    Sheet *sheet = &w->walk.paths->sheets.items[spot.sheet];
    bool is_new = sheet->holds_in != w->number;
    sheet->holds_in = w->number;
    sheet->last_end = is_new ? 0 : sheet->last_end;
    if (!is_new)
        return;
    EACH (const Spot, caller, sheet->callers) {
        mark_holders(w, *caller);
        w->walk.paths->sheets.items[caller->sheet].last_end = UINT32_MAX;
    }
}

static void mark_end(SpanWalk *w, Place place) {
    Paths *paths = w->walk.paths;
    Spots spots = paths_at(paths, place);
    for (uint32_t i = 0; i < spots.count; i++) {
        Sheet *sheet = &paths->sheets.items[spots.items[i].sheet];
        mark_holders(w, spots.items[i]);
        sheet->last_end = MAX(sheet->last_end, spots.items[i].node);
    }
}

static void add_starter(SpanWalk *w, uint32_t index) {
    Sheet *sheet = &w->walk.paths->sheets.items[index];
    if (sheet->started_in == w->number)
        return;
    sheet->started_in = w->number;
    // Kept in descending order, so that the next to do is the last.
    uint32_t at = w->starters.count;
    PUSH(w->walk.paths->program->arena, w->starters, index);
    for (; at && w->starters.items[at - 1] < index; at--)
        w->starters.items[at] = w->starters.items[at - 1];
    w->starters.items[at] = index;
}

static bool has_exit(const Sheet *sheet, const Passage *passage) {
    for (uint32_t i = 0; i < sheet->look->exits.count; i++)
        if (time_exists(passage->exits[i].time))
            return true;
    return false;
}

// Returns whether the span begins in the sheet's own code.
static bool sweep_started(SpanWalk *w, uint32_t index) {
    Paths *paths = w->walk.paths;
    Sheet *sheet = &paths->sheets.items[index];
    Sweep sweep = sweep_begin(&w->walk, sheet, &sheet->started);
    Spots spots = paths_at(paths, w->question.from);
    uint32_t first = 0;
    for (uint32_t end = spots.count; first < end;) {
        uint32_t middle = (first + end) / 2;
        if (spots.items[middle].sheet < index)
            first = middle + 1;
        else
            end = middle;
    }
    bool has_own_start = first < spots.count && spots.items[first].sheet == index;
    for (; first < spots.count && spots.items[first].sheet == index; first++)
        sweep_seed(&sweep, spots.items[first].node);
    for (uint32_t i = 0; i < sheet->look->callees.count; i++) {
        const Sheet *callee =
            &paths->sheets.items[paths->sheet_of[sheet->look->callees.items[i]->index]];
        if (callee->started_in == w->number)
            EACH (const Spot, call, callee->callers)
                if (call->sheet == index)
                    sweep_seed_returns(&sweep, call->node, callee->started);
    }
    sheet->is_starting = has_own_start;
    sweep_run(&sweep);
    sheet->is_starting = false;
    return has_own_start;
}

static bool may_run_unseen_code(const Paths *paths, const Graph *graph, uint32_t index) {
    const Node *node = &graph->nodes.items[index];
    bool may =
        node->kind == NODE_CALL && paths_callee(paths, node)->look->record.traits.has_lost_jump;
    EACH_EDGE (edge, graph, index)
        may = may || edge->flags & EDGE_LOST || blame_obstacle(edge->time.blame) == OBSTACLE_OPCODE;
    return may;
}

static bool is_reached_after_unseen_code(SpanWalk *w, Sheet *sheet) {
    const Graph *graph = &sheet->look->graph;
    if (!sheet->look->record.traits.has_lost_jump)
        return false;
    Sweep sweep = sweep_begin(&w->walk, sheet, &sheet->started);
    for (uint32_t node = 0; node < graph->nodes.count; node++)
        if (may_run_unseen_code(w->walk.paths, graph, node))
            sweep_seed_after(&sweep, node);
    sweep_run(&sweep);
    return time_exists(sheet->started->arrived.time);
}

// Whether code can get to the end without passing the start, if it comes in at an entry point or
// back from a call that was not followed.
static bool end_has_other_way_in(SpanWalk *w) {
    EACH (Sheet, sheet, w->walk.paths->sheets)
        if (sheet->holds_in == w->number &&
            ((sheet->is_root && time_exists(pass_through(&w->walk, sheet)->arrived.time)) ||
             is_reached_after_unseen_code(w, sheet)))
            return true;
    return false;
}

// A return to a caller that is out of sight is a lost jump too.
static Time lost_by_return(const Paths *paths, const Sheet *sheet) {
    Time lost = NO_TIME;
    for (uint32_t i = 0;
         sheet->has_unseen_caller && paths->has_lost_jump && i < sheet->look->exits.count; i++)
        time_include(paths->lists, &lost, sheet->started->exits[i].time);
    return time_add(paths->lists, lost,
                    time_unbounded(blame_of(OBSTACLE_RETURN, look_place(sheet->look))));
}

Reach span_measure(Paths *paths, SpanQuestion question) {
    SpanWalk w = {{.paths = paths,
                   .judge = judge,
                   .matters = matters,
                   .enter = enter,
                   .keeps_paths = question.keeps_paths},
                  question,
                  ++paths->question,
                  {0}};
    const Layout *layout = paths->program->layout;
    mark_end(&w, question.from);
    mark_end(&w, question.to);
    for (Place cell = question.to < FIRST_CELL ? layout->newest[question.to] : 0; cell;
         cell = layout_cell(layout, cell)->older)
        mark_end(&w, cell);
    Spots starts = paths_at(paths, question.from);
    for (uint32_t i = starts.count; i--;)
        add_starter(&w, starts.items[i].sheet);
    Reach reach = NO_REACH;
    // A jump that cannot be followed might arrive, at any time after it is made. One that is made
    // after the routine has returned can do so only if the end has some other way in.
    Time lost = NO_TIME, lost_later = NO_TIME;
    while (w.starters.count) {
        uint32_t index = w.starters.items[--w.starters.count];
        const Sheet *sheet = &paths->sheets.items[index];
        bool has_own_start = sweep_started(&w, index);
        reach_include(paths->lists, &reach, sheet->started->arrived);
        time_include(paths->lists, has_own_start ? &lost : &lost_later, sheet->started->lost);
        if (!has_exit(sheet, sheet->started))
            continue;
        time_include(paths->lists, sheet->look->record.traits.has_lost_jump ? &lost : &lost_later,
                     lost_by_return(paths, sheet));
        EACH (const Spot, caller, sheet->callers)
            add_starter(&w, caller->sheet);
    }
    arena_release(paths->program->arena, w.starters.items);
    if (time_exists(lost_later) && (!time_exists(reach.time) || end_has_other_way_in(&w)))
        time_include(paths->lists, &lost, lost_later);
    time_include(paths->lists, &reach.time, lost);
    return reach;
}

static bool run_calls(const Paths *paths, const Graph *graph, const LoopRun *run, Place place) {
    Spots spots = paths_at(paths, place);
    for (uint32_t i = 0; i < spots.count; i++)
        if (&paths->sheets.items[spots.items[i].sheet].look->graph == graph)
            return false;
    for (uint32_t node = run->first; node < run->end; node++)
        if (graph->nodes.items[node].kind == NODE_CALL)
            return true;
    return false;
}

bool span_starts_at_loop(const Paths *paths, Place from, Place to) {
    Spots spots = paths_at(paths, from);
    for (uint32_t i = 0; i < spots.count; i++) {
        const Graph *graph = &paths->sheets.items[spots.items[i].sheet].look->graph;
        if (i && spots.items[i].sheet == spots.items[i - 1].sheet)
            continue;
        bool is_left = false, is_inside = false;
        EACH (const LoopRun, run, graph->runs) {
            if (run->head != from || !run->repeats)
                continue;
            bool holds_end = (to >= run->first_place && to <= run->last_place) ||
                             run_calls(paths, graph, run, to);
            is_left = is_left || !holds_end;
            is_inside = is_inside || holds_end;
        }
        if (is_left && !is_inside)
            return true;
    }
    return false;
}

typedef struct RegionWalk {
    Walk walk;
    Place first, last;
} RegionWalk;

static Verdict judge_region(Walk *walk, const Sheet *sheet, uint32_t index) {
    const RegionWalk *w = (RegionWalk *)walk;
    const Graph *graph = &sheet->look->graph;
    const Node *node = &graph->nodes.items[index];
    const Summary *summary = node->kind == NODE_LATCH || node->kind == NODE_LEAVE
                                 ? &graph->summaries.items[node->detail]
                                 : NULL;
    bool is_outside = summary ? summary->first_place < w->first || summary->last_place > w->last
                              : node->place < w->first || node->place > w->last;
    return is_outside || node->kind == NODE_EXIT ? WALK_ARRIVES : WALK_ON;
}

Time span_of_region(Paths *paths, Place first, Place last, void (*note)(void *context, Spot, Time),
                    void *context) {
    RegionWalk w = {{.paths = paths, .judge = judge_region}, first, last};
    Spots spots = paths_at(paths, first);
    uint32_t since = paths->sweeps + 1;
    Time time = NO_TIME;
    for (uint32_t i = 0; i < spots.count; i++) {
        Sheet *sheet = &paths->sheets.items[spots.items[i].sheet];
        if (sweep_has_met(sheet, spots.items[i].node, since))
            continue;
        Sweep sweep = sweep_begin(&w.walk, sheet, &sheet->started);
        sweep_seed(&sweep, spots.items[i].node);
        sweep_run(&sweep);
        Time through =
            time_starting_at(paths_node(paths, spots.items[i]), sheet->started->arrived.time);
        time_include(paths->lists, &time, through);
        if (note)
            note(context, spots.items[i], through);
    }
    return time;
}
