#include "timing/paths/stint.h"

enum { MOST_VISITS = 4000000 };

typedef struct Arrival {
    Lapse time;     // of the paths that have passed the first ASSUME BEAM
    bool is_before; // some have not
} Arrival;

typedef struct Measurer {
    Paths *paths;
    const Habits *habits;
    Production *production;
    uint32_t start;
    uint32_t visits;
    bool stops_at_interrupts;
    Lapse stopped;
} Measurer;

uint32_t stint_sheet(const Paths *paths, const Handler *handler) {
    Spots spots = paths_at(paths, handler->place);
    uint32_t found = NO_SHEET;
    for (uint32_t i = 0; i < spots.count; i++) {
        const Sheet *sheet = &paths->sheets.items[spots.items[i].sheet];
        if (sheet->is_root && look_place(sheet->look) == handler->place &&
            (found == NO_SHEET || !(sheet->look->graph.nodes.items[0].flags & NODE_UNSTATED)))
            found = spots.items[i].sheet;
    }
    return found;
}

// The first time, from the handler's start on, that the beam is at `position`.
static uint32_t next_time_at(const Measurer *m, uint32_t position) {
    uint32_t frame = m->production->frame;
    return m->start + (position + frame - m->start % frame) % frame;
}

static Arrival pass_anchor(const Measurer *m, const Node *node, Arrival at) {
    const Assumption *given = &m->paths->program->layout->assumptions.items[node->detail];
    Arrival after = {0};
    if (at.time.exists) {
        uint32_t least = MAX(next_time_at(m, given->low), at.time.least),
                 most = least + given->high - given->low;
        after.time = (Lapse){least, most, most, 0, true};
    }
    if (at.is_before)
        lapse_include(&after.time, lapse_exactly(m->start));
    return after;
}

static void check_waits(const Measurer *m, Place place, Lapse time) {
    EACH (Wait, wait, m->production->waits) {
        if (wait->place != place)
            continue;
        uint32_t due = next_time_at(m, wait->position), soonest = time.least + wait->needs,
                 likely = time.likely + wait->needs;
        wait->may_be_in_time |= soonest <= due;
        wait->late_by = MAX(wait->late_by, likely - MIN(likely, due));
    }
}

static void arrive(Arrival *arrival, Arrival more) {
    lapse_include(&arrival->time, more.time);
    arrival->is_before |= more.is_before;
}

// Returns an Arrival for each node, which the caller releases.
static Arrival *follow(Measurer *m, uint32_t sheet, Arrival entry);

static bool enters_call(Measurer *m, const Graph *graph, uint32_t index, Arrival *arrivals) {
    const Node *node = &graph->nodes.items[index];
    uint32_t sheet = m->paths->sheet_of[node->detail];
    const Look *callee = m->paths->sheets.items[sheet].look;
    if (!callee->record.traits.has_anchor &&
        !(m->stops_at_interrupts && m->habits->of[sheet] & HABIT_INTERRUPTS_ON))
        return false;
    Arrival *inside = follow(m, sheet, arrivals[index]);
    uint32_t first_exit = callee->graph.nodes.count - callee->exits.count;
    EACH_EDGE (edge, graph, index)
        if (!(edge->flags & EDGE_OPEN))
            arrive(&arrivals[edge->to], inside[first_exit + edge->exit]);
    arena_release(m->paths->program->arena, inside);
    return true;
}

static void visit(Measurer *m, const Graph *graph, uint32_t index, Arrival *arrivals) {
    const Node *node = &graph->nodes.items[index];
    Arrival at = arrivals[index];
    if (m->stops_at_interrupts && node->flags & NODE_INTERRUPTIBLE) {
        lapse_include(&m->stopped, at.time);
        return;
    }
    if (node->kind == NODE_CALL && enters_call(m, graph, index, arrivals))
        return;
    if (node->kind == NODE_ANCHOR)
        at = pass_anchor(m, node, at);
    if (node->kind == NODE_INSTRUCTION && at.time.exists)
        check_waits(m, node->place, at.time);
    EACH_EDGE (edge, graph, index) {
        Arrival after = {lapse_after(m->paths, m->habits, graph, edge, at.time), at.is_before};
        if (!(edge->flags & (EDGE_OPEN | EDGE_BACK)))
            arrive(&arrivals[edge->to], after);
        else if (edge->flags & EDGE_LOST)
            lapse_include(&m->stopped, after.time);
    }
}

static Arrival *follow(Measurer *m, uint32_t sheet, Arrival entry) {
    const Graph *graph = &m->paths->sheets.items[sheet].look->graph;
    size_t size = graph->nodes.count * sizeof(Arrival);
    Arrival *arrivals = arena_zeroed(m->paths->program->arena, size);
    arrivals[0] = entry;
    m->visits += graph->nodes.count;
    for (uint32_t index = 0; index < graph->nodes.count && m->visits < MOST_VISITS; index++)
        if (arrivals[index].time.exists || arrivals[index].is_before)
            visit(m, graph, index, arrivals);
    return arrivals;
}

static Lapse measure(Measurer m, uint32_t sheet) {
    const Look *look = m.paths->sheets.items[sheet].look;
    Arrival *arrivals = follow(&m, sheet, (Arrival){.is_before = true});
    for (uint32_t i = look->graph.nodes.count - look->exits.count; i < look->graph.nodes.count; i++)
        lapse_include(&m.stopped, arrivals[i].time);
    arena_release(m.paths->program->arena, arrivals);
    m.paths->work += m.visits;
    if (m.visits >= MOST_VISITS)
        return (Lapse){m.start, m.start, UNBOUNDED, blame_of(OBSTACLE_LIMIT, look_place(look)),
                       true};
    return m.stopped;
}

void stint_measure(Paths *paths, const Habits *habits, Production *production, Handler *handler) {
    uint32_t sheet = stint_sheet(paths, handler);
    for (Extreme extreme = HIGHEST; extreme < EXTREMES && sheet != NO_SHEET; extreme++) {
        Measurer m = {paths, habits, production, .start = handler->starts[extreme]};
        handler->ends[extreme] = measure(m, sheet);
        m.stops_at_interrupts = true;
        handler->lets_in[extreme] = measure(m, sheet);
    }
}
