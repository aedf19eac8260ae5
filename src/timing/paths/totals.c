#include "timing/paths/totals.h"

#include "timing/paths/period.h"

enum { UNSURE_PHASE = 0x80 };

// Such as `.step ADC #0`, which is there for `INC step+1`.
static bool only_names_a_patch(const Program *program, Place place) {
    return program_is(program, place, TRAIT_PATCH_LABEL) &&
           !program_is(program, place, TRAIT_JUMPED_TO | TRAIT_TAKEN | MARK_ENTRY);
}

static bool has_user_label(const Program *program, Place place) {
    return place >= FIRST_CELL && program_cell(program, place)->starts_total;
}

// A loop with no label of the user's in it, such as a DELAY's, is counted through.
static void mark_loop(Program *program, const Graph *graph, const LoopRun *run, uint8_t *in_loop) {
    for (uint32_t index = run->first; index < run->end; index++) {
        const Node *node = &graph->nodes.items[index];
        in_loop[node->place] = true;
        if (has_user_label(program, node->place) || node->kind == NODE_ANCHOR)
            program->marks[run->head] |= MARK_STARTS_TOTAL;
    }
}

void totals_mark_starts(const Paths *paths) {
    Program *program = paths->program;
    uint8_t *in_loop = arena_zeroed(program->arena, program->place_count);
    EACH (const Sheet, sheet, paths->sheets)
        EACH (const LoopRun, run, sheet->look->graph.runs)
            if (run->repeats)
                mark_loop(program, &sheet->look->graph, run, in_loop);
    // A jump that was not followed may come to any entry point, after any time.
    for (Place place = FIRST_CELL; place < program->place_count; place++)
        if (program_is(program, place, MARK_ENTRY) ||
            (has_user_label(program, place) &&
             !(in_loop[place] && only_names_a_patch(program, place))))
            program->marks[place] |= MARK_STARTS_TOTAL;
    // Bytes that are assembled or copied over others in the same file take their labels too.
    for (Place place = FIRST_CELL; place < program->place_count; place++) {
        const Cell *cell = program_cell(program, place),
                   *older = program_cell(program, cell->older);
        if (older && cell->image && older->image == cell->image)
            program->marks[place] |= program->marks[cell->older] & MARK_STARTS_TOTAL;
    }
    EACH (const Assumption, given, program->layout->assumptions)
        if (given->subject == ABOUT_BEAM && given->place)
            program->marks[given->place] |= MARK_STARTS_TOTAL;
    arena_release(program->arena, in_loop);
}

// The time since the total began, as a node is reached.
typedef struct Since {
    Time time;
    uint32_t began; // the latest node at which it may have
    bool is_unsure; // an interrupt before the total began may have changed the phase
} Since;

typedef struct Adder {
    Paths *paths;
    AllTotals all;
    const AllTotals *proved; // if these are the likely ones
    const Graph *graph;
    Since *since; // by node
    uint32_t capacity;
    Catalogue timed_runs;       // see is_repeat
    uint32_t nodes_done;        // in the earlier sheets
    VECTOR(Time) earlier_trips; // that a total runs through: a running sum over the loops in hand
} Adder;

static const Totals blank = {.total.min = UNBOUNDED,
                             .total_if_taken.min = UNBOUNDED,
                             .period.min = UNBOUNDED,
                             .first_trips.min = UNBOUNDED,
                             .routine.min = UNBOUNDED};

// The pointer lasts until this is asked for another place.
static inline Totals *totals_at(Adder *a, Place place) {
    if (place < FIRST_CELL)
        return NULL;
    uint32_t *index = &a->all.index[place - FIRST_CELL];
    if (!*index) {
        *index = a->all.list.count;
        PUSH(a->paths->program->arena, a->all.list, blank);
    }
    return &a->all.list.items[*index];
}

static inline void show(Adder *a, Time *total, Time time, bool is_unsure) {
    Lists *lists = a->paths->lists;
    if (a->earlier_trips.count)
        time = time_add(lists, time, LAST(a->earlier_trips));
    time_include(lists, total, is_unsure ? time_from_any_phase(time) : time);
}

static void note_instruction(Adder *a, uint32_t index, Totals *totals) {
    const Node *node = &a->graph->nodes.items[index];
    if (program_is(a->paths->program, node->place, MARK_STARTS_TOTAL))
        a->since[index] = (Since){.began = index, .is_unsure = node_phase_is_unsure(node)};
    if (!totals || !node->most)
        return;
    totals->least = totals->most ? MIN(totals->least, node->least) : node->least;
    totals->most = MAX(totals->most, node->most);
    totals->causes |= node->causes;
    totals->phases =
        (uint8_t)(totals->phases | (node->phase == UNKNOWN_PHASE || node_phase_is_unsure(node)
                                        ? UNSURE_PHASE
                                        : (uint8_t)(1U << node->phase)));
    if (node->flags & NODE_UNSTATED && node->phase != UNKNOWN_PHASE)
        a->paths->program->marks[node->place] |= MARK_TAKEN_AS_QUIET;
}

// The head of a loop with several ways in is only a fork, and a trip may pass the label by. Its
// total then goes on from some point of an earlier trip.
static void open_loop(Adder *a, uint32_t index) {
    const Node *head = &a->graph->nodes.items[index];
    const Summary *summary = &a->graph->summaries.items[head->detail];
    bool starts_total = program_is(a->paths->program, head->place, MARK_STARTS_TOTAL);
    Time outer = a->earlier_trips.count ? LAST(a->earlier_trips) : (Time){0};
    PUSH(a->paths->program->arena, a->earlier_trips,
         starts_total ? outer : time_add(a->paths->lists, outer, summary->all_trips));
    if (!starts_total)
        return;
    Time *time = &a->since[index].time;
    *time = time_add(a->paths->lists, *time, summary->all_trips);
    time->min = 0;
}

// The phase after a loop may be worked out from the one before it, and so before the total began.
static bool leaves_with_older_phase(const Graph *graph, const Node *node, Since since) {
    if (node->kind != NODE_LEAVE || node->phase != UNKNOWN_PHASE ||
        since.began < graph->summaries.items[node->detail].head)
        return false;
    const Edge *edge = &graph->edges.items[node->first_edge];
    return !(edge->flags & EDGE_OPEN) && node_phase_is_unsure(&graph->nodes.items[edge->to]);
}

// What is only patched into a branch has one total for both ways.
static bool has_two_ways(Program *program, Place place) {
    const Instruction *assembled = program_assembled(program, place);
    return !assembled || (assembled->control != CONTROL_NEXT && instruction_runs_on(assembled));
}

static void add_node(Adder *a, uint32_t index) {
    Lists *lists = a->paths->lists;
    const Graph *graph = a->graph;
    const Node *node = &graph->nodes.items[index];
    Totals *totals = totals_at(a, node->place);
    if (node->kind == NODE_INSTRUCTION)
        note_instruction(a, index, totals);
    else if (node->kind == NODE_HEAD)
        open_loop(a, index);
    else if (node->kind == NODE_LATCH)
        a->earlier_trips.count--;
    Since since = a->since[index];
    since.is_unsure |= leaves_with_older_phase(graph, node, since);
    bool ends_call =
        node->kind == NODE_CALL || (node->kind == NODE_GATE && node->detail == RETURNS_HERE);
    bool is_free =
        node->kind == NODE_LEAVE && program_is(a->paths->program, node->place, MARK_STARTS_TOTAL);
    if (totals && ends_call &&
        graph_edges_end(graph, index) == graph->edges.items + node->first_edge)
        show(a, &totals->total_if_taken,
             time_add(lists, since.time, time_unbounded(blame_of(OBSTACLE_ENDLESS, node->place))),
             since.is_unsure);
    EACH_EDGE (edge, graph, index) {
        Time after = is_free ? since.time : time_add(lists, since.time, edge->time);
        if (totals &&
            (ends_call || (node->kind == NODE_INSTRUCTION && !(edge->flags & EDGE_CALLS))))
            show(a,
                 edge->flags & EDGE_TAKEN && has_two_ways(a->paths->program, node->place)
                     ? &totals->total_if_taken
                     : &totals->total,
                 after, since.is_unsure);
        if (edge->flags & (EDGE_OPEN | EDGE_BACK))
            continue;
        Since *next = &a->since[edge->to];
        time_include(lists, &next->time, after);
        next->began = MAX(next->began, since.began);
        next->is_unsure |= since.is_unsure;
    }
}

static void find_loops(Adder *a) {
    EACH (const Sheet, sheet, a->paths->sheets) {
        EACH (const LoopRun, run, sheet->look->graph.runs) {
            Totals *totals = run->repeats ? totals_at(a, run->head) : NULL;
            if (totals)
                totals->loop_bytes = MAX(totals->loop_bytes, MAX(run->bytes, 1));
        }
    }
}

// An inset may have been written out many times, and its trips are the same in each copy.
static bool is_repeat(Adder *a, const LoopRun *run, Place place, bool is_open) {
    const uint32_t key[] = {run->serial, place, is_open}, count = a->timed_runs.rows.count;
    return catalogue_add(&a->timed_runs, key, COUNT_OF(key)) < count;
}

// A likely time is shown only if it has a bound, and the proved one has none.
static void add_period(Adder *a, Sheet *sheet, const LoopRun *run, Place place, Totals *totals) {
    if (a->proved &&
        (time_is_open(totals->period) || !time_is_open(totals_period(totals_of(a->proved, place)))))
        return;
    if (is_repeat(a, run, place, time_is_open(totals->period)))
        return;
    if (time_is_open(totals->period)) {
        totals->period.min = period_least(a->paths, sheet, run, place, totals->period.min);
        return;
    }
    Period period = {{.time = totals->period}, {.time = totals->first_trips}};
    period_add_run(a->paths, sheet, run, place, false, &period);
    totals->period = period.running.time;
    totals->first_trips = period.first_trip.time;
}

// What heads a loop in one look may be in the middle of one in another, and those trips count too.
static void add_periods(Adder *a, Sheet *sheet) {
    const Graph *graph = a->graph;
    for (uint32_t index = 0; graph->runs.count && index < graph->nodes.count; index++) {
        const Node *node = &graph->nodes.items[index];
        Totals *totals = node->kind == NODE_INSTRUCTION ? totals_at(a, node->place) : NULL;
        if (!totals || !totals->loop_bytes || a->nodes_done + index < totals->timed_until)
            continue;
        const LoopRun *run = period_run_around(graph, index, node->place);
        if (!run)
            continue;
        add_period(a, sheet, run, node->place, totals);
        totals->timed_until = a->nodes_done + run->end;
    }
    a->nodes_done += graph->nodes.count;
}

static void add_routine(Adder *a, Totals *totals, const Look *look) {
    EACH (const Exit, exit, look->exits)
        time_include(a->paths->lists, &totals->routine,
                     time_starting_at(look->graph.nodes.items, exit->time));
    totals->routine_bytes = MAX(totals->routine_bytes, look->bytes);
}

static bool has_open_figure(const AllTotals *proved, const Graph *graph) {
    EACH (const Node, node, graph->nodes) {
        const Totals *totals = node->place >= FIRST_CELL ? totals_of(proved, node->place) : &blank;
        if (time_is_open(totals_total(totals)) || time_is_open(totals_period(totals)) ||
            time_is_open(totals->routine))
            return true;
    }
    return false;
}

static void add_sheet(Adder *a, Sheet *sheet) {
    const Look *look = sheet->look;
    const Graph *graph = a->graph = &look->graph;
    if (graph->nodes.count > a->capacity) {
        a->capacity = graph->nodes.count;
        a->since = arena_resize(a->paths->program->arena, a->since, a->capacity * sizeof(Since));
    }
    for (uint32_t index = 0; index < graph->nodes.count; index++)
        a->since[index] = (Since){index ? NO_TIME : (Time){0}, 0,
                                  !index && node_phase_is_unsure(graph->nodes.items)};
    for (uint32_t index = 0; index < graph->nodes.count; index++)
        add_node(a, index);
    add_periods(a, sheet);
    paths_free_marks(a->paths, sheet);
    Totals *totals = totals_at(a, look_place(look));
    if (totals && (sheet->is_routine || sheet->callers.count))
        add_routine(a, totals, look);
}

// A call with many targets is one look, which may go in at a routine that is called elsewhere too.
static void add_dispatches(Adder *a, const Look *look) {
    const Outline *outline = &look->routine->outline;
    EACH (const FoundEdge, edge, outline->edges) {
        bool is_target = outline->entry.rank == DISPATCH_RANK && edge->from == look_place(look);
        Totals *totals = is_target ? totals_at(a, edge->to.place) : NULL;
        if (totals && time_exists(totals->routine))
            add_routine(a, totals, look);
    }
}

AllTotals totals_add_up(Paths *paths, const AllTotals *proved) {
    Arena *arena = paths->program->arena;
    Adder a = {.paths = paths,
               .proved = proved,
               .timed_runs.arena = arena,
               .all.index = NEW_ARRAY(arena, uint32_t, paths->program->layout->cells.count)};
    RESERVE(arena, a.all.list, 1 + paths->program->instruction_count);
    PUSH(arena, a.all.list, blank);
    find_loops(&a);
    EACH (Sheet, sheet, paths->sheets)
        if (!proved || has_open_figure(proved, &sheet->look->graph))
            add_sheet(&a, sheet);
    EACH (const Sheet, sheet, paths->sheets)
        add_dispatches(&a, sheet->look);
    arena_release(arena, a.since);
    arena_release(arena, a.earlier_trips.items);
    return a.all;
}
