#include "timing/paths/timeline.h"

#include <stdlib.h>

enum { MOST_VISITS = 20000000, MOST_MOMENTS = 2000000, MERGE_EVERY = 20000, NEAR = 4 };

typedef struct Arrival {
    double share; // 0 if there is none
    uint32_t first, last, deadline;
    bool is_uncounted;
} Arrival;

typedef struct Unroller {
    const Beams *beams;
    Paths *paths;
    Timeline timeline;
    Arrival **arrivals; // by sheet and node; each is cleared as it is used
    bool *has_anchored; // by sheet
    uint32_t *ways;     // by ASSUME: how many nodes it has
    uint32_t visits, merged;
    bool is_pinned;
} Unroller;

enum { GOES_ROUND = 1, GOES_OUT = 2 };

// One pass through a look.
typedef struct Pass {
    const Graph *graph;
    Arrival *arrivals;
    bool starts_at_anchors;
    // In a trip of a summarised loop: the ways that each of its nodes leads, and those that are
    // open.
    const Summary *loop;
    const uint8_t *leads;
    unsigned ways_open;
} Pass;

static void arrive(Arrival *arrival, Arrival more) {
    if (more.share <= 0 || more.last >= more.deadline)
        return;
    *arrival = arrival->share > 0
                   ? (Arrival){arrival->share + more.share, MIN(arrival->first, more.first),
                               MAX(arrival->last, more.last), MAX(arrival->deadline, more.deadline),
                               arrival->is_uncounted || more.is_uncounted}
                   : more;
}

static Arrival after(const Unroller *u, Arrival at, Time time) {
    if (!time_exists(time) || time.max > u->beams->frame ||
        at.last + time.max - at.first - time.min > u->beams->frame / 2)
        return (Arrival){0};
    at.first += time.min;
    at.last += time.max;
    return at;
}

static Arrival take(Arrival *arrival) {
    Arrival taken = *arrival;
    *arrival = (Arrival){0};
    return taken;
}

static int by_place_then_time(const void *left, const void *right) {
    const Moment *a = left, *b = right;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    return (a->first_start > b->first_start) - (a->first_start < b->first_start);
}

// Two runs of one instruction that start this close together are on different paths, or in a loop
// that does nothing else. They become one whose time is inexact.
static void merge_alternatives(Unroller *u) {
    Moment *moments = u->timeline.moments.items;
    uint32_t kept = 0;
    if (moments)
        qsort(moments, u->timeline.moments.count, sizeof *moments, by_place_then_time);
    for (uint32_t i = 0; moments && i < u->timeline.moments.count; i++) {
        Moment next = moments[i];
        if (!kept || moments[kept - 1].place != next.place ||
            next.first_start > moments[kept - 1].last_start + NEAR ||
            !moments[kept - 1].first_written != !next.first_written) {
            moments[kept++] = next;
            continue;
        }
        Moment *last = &moments[kept - 1];
        last->share += next.share;
        last->last_start = MAX(last->last_start, next.last_start);
        last->first_end = MIN(last->first_end, next.first_end);
        last->last_end = MAX(last->last_end, next.last_end);
        last->first_written = MIN(last->first_written, next.first_written);
        last->last_written = MAX(last->last_written, next.last_written);
        last->value = last->value == next.value ? next.value : UNKNOWN_VALUE;
    }
    u->merged = u->timeline.moments.count = kept;
}

static unsigned ways_of(const Pass *pass, const Edge *edge) {
    return edge->flags & (EDGE_OPEN | EDGE_BACK) ? 0 : pass->leads[edge->to - pass->loop->head];
}

static bool is_open(const Pass *pass, const Edge *edge) {
    return !pass->loop || ways_of(pass, edge) & pass->ways_open;
}

// The trips of a summarised loop share one way out between them, so it takes no share from any one.
static bool takes_share(const Pass *pass, const Edge *edge) {
    if (!pass->loop)
        return !(edge->flags & EDGE_OPEN);
    return ways_of(pass, edge) & (pass->ways_open & GOES_ROUND ? GOES_ROUND : GOES_OUT);
}

static void add_moment(Unroller *u, const Pass *pass, uint32_t index, Arrival at) {
    const Graph *graph = pass->graph;
    const Node *node = &graph->nodes.items[index];
    Moment moment = {.share = at.share,
                     .place = node->place,
                     .first_start = at.first,
                     .last_start = at.last,
                     .first_end = UNBOUNDED,
                     .is_uncounted = at.is_uncounted};
    EACH_EDGE (edge, graph, index) {
        if (edge->time.max == UNBOUNDED || !is_open(pass, edge))
            continue;
        moment.first_end = MIN(moment.first_end, at.first + edge->time.min);
        moment.last_end = MAX(moment.last_end, at.last + edge->time.max);
    }
    if (node->detail && !(node->flags & NODE_MEASURED_PAD)) {
        DeviceWrite write = graph->device_writes.items[node->detail - 1];
        moment.first_written = write.first;
        moment.last_written = write.last;
        moment.value = set_is_single(write.value) ? (uint16_t)write.value : UNKNOWN_VALUE;
    }
    if (moment.last_end && moment.place >= FIRST_CELL)
        PUSH(u->paths->program->arena, u->timeline.moments, moment);
    if (u->timeline.moments.count > 2 * u->merged + MERGE_EVERY)
        merge_alternatives(u);
}

static void unroll(Unroller *u, const Pass *pass, uint32_t first, uint32_t end);

static Pass start_pass(Unroller *u, uint32_t sheet) {
    const Graph *graph = &u->paths->sheets.items[sheet].look->graph;
    if (!u->arrivals[sheet])
        u->arrivals[sheet] = NEW_ARRAY(u->paths->program->arena, Arrival, graph->nodes.count);
    Pass pass = {.graph = graph,
                 .arrivals = u->arrivals[sheet],
                 .starts_at_anchors = !u->has_anchored[sheet]};
    u->has_anchored[sheet] = true;
    return pass;
}

static void make_call(Unroller *u, const Pass *pass, uint32_t index, Arrival at) {
    uint32_t sheet = u->paths->sheet_of[pass->graph->nodes.items[index].detail];
    const Look *callee = u->paths->sheets.items[sheet].look;
    if (at.share <= 0 && !(callee->record.traits.has_anchor && !u->has_anchored[sheet]))
        return;
    Pass inside = start_pass(u, sheet);
    uint32_t first_exit = callee->graph.nodes.count - callee->exits.count;
    inside.arrivals[0] = at;
    unroll(u, &inside, 0, first_exit);
    EACH_EDGE (edge, pass->graph, index) {
        bool is_assumed = edge->time.max != callee->exits.items[edge->exit].time.max;
        if (!(edge->flags & EDGE_OPEN))
            arrive(&pass->arrivals[edge->to], is_assumed
                                                  ? after(u, at, edge->time)
                                                  : inside.arrivals[first_exit + edge->exit]);
    }
    for (uint32_t i = 0; i < callee->exits.count; i++)
        take(&inside.arrivals[first_exit + i]);
}

static void visit(Unroller *u, const Pass *pass, uint32_t index, Arrival at) {
    const Graph *graph = pass->graph;
    const Node *node = &graph->nodes.items[index];
    if (node->kind == NODE_ANCHOR) {
        const Assumption *given = &u->paths->program->layout->assumptions.items[node->detail];
        at = (Arrival){pass->starts_at_anchors ? 1.0 / u->ways[node->detail] : 0, given->low,
                       given->high, (u->beams->loses_line ? 0 : given->low) + u->beams->frame,
                       false};
        if (u->is_pinned && (at.last - at.first) % u->beams->line == 0)
            at.last = at.first;
    }
    if (at.share <= 0)
        return;
    if (node->beam && node->kind != NODE_ANCHOR)
        at.first = at.last = node->beam - 1U;
    if (node->kind == NODE_INSTRUCTION)
        add_moment(u, pass, index, at);
    unsigned ways = 0;
    EACH_EDGE (edge, graph, index)
        ways += takes_share(pass, edge);
    at.share /= MAX(ways, 1);
    EACH_EDGE (edge, graph, index)
        if (!(edge->flags & (EDGE_OPEN | EDGE_BACK | EDGE_INTERRUPTIBLE)) && is_open(pass, edge))
            arrive(&pass->arrivals[edge->to], after(u, at, edge->time));
}

static uint32_t sure_trips(const Graph *graph, const Summary *summary) {
    uint32_t least = UNBOUNDED;
    for (uint32_t index = summary->latch + 1; index < summary->end; index++)
        EACH_EDGE (edge, graph, index)
            least = MIN(least, edge->time.min / MAX(summary->trip.min, 1));
    return least;
}

// What leaves the loop is worked out from the count, since each trip seems to have a way out.
static void leave_loop(Unroller *u, const Pass *pass, const Summary *summary, Arrival entry) {
    uint32_t size = summary->end - summary->head, ways = summary->end - summary->latch - 1;
    Time *times = arena_resize(u->paths->program->arena, NULL, size * sizeof(Time));
    graph_add_up(u->paths->lists, pass->graph, summary->head, summary->end, times);
    entry.share /= MAX(ways, 1);
    for (uint32_t index = summary->latch + 1; index < summary->end; index++) {
        Arrival anchored = take(&pass->arrivals[index]);
        EACH_EDGE (edge, pass->graph, index) {
            bool keeps_only_column = !time_is_exact(edge->time) && time_is_exact(summary->trip) &&
                                     summary->trip.min % u->beams->line == 0;
            if (!(edge->flags & (EDGE_OPEN | EDGE_INTERRUPTIBLE)) && !keeps_only_column)
                arrive(&pass->arrivals[edge->to],
                       entry.share > 0
                           ? after(u, after(u, entry, edge->time), times[index - summary->head])
                           : anchored);
        }
    }
    arena_release(u->paths->program->arena, times);
}

static void unroll_loop(Unroller *u, const Pass *pass, const Summary *summary) {
    Arrival entry = take(&pass->arrivals[summary->head]), at = entry;
    uint32_t sure = sure_trips(pass->graph, summary);
    bool is_drawn = summary->most_trips != UNBOUNDED ||
                    (time_is_exact(summary->trip) && summary->trip.min % u->beams->line == 0);
    uint8_t *leads = arena_resize(u->paths->program->arena, NULL, summary->end - summary->head);
    Pass lap = {pass->graph, pass->arrivals, pass->starts_at_anchors, summary, leads, 0};
    for (uint32_t index = summary->end; index-- > summary->head;) {
        uint8_t *own = &leads[index - summary->head];
        *own = index == summary->latch ? GOES_ROUND : index > summary->latch ? GOES_OUT : 0;
        if (index < summary->latch)
            EACH_EDGE (edge, pass->graph, index)
                *own |= (uint8_t)ways_of(&lap, edge);
    }
    for (uint32_t trips = 0; trips <= summary->most_trips && (!trips || at.share > 0); trips++) {
        at.share = is_drawn ? at.share : 0;
        at.is_uncounted = entry.is_uncounted || trips > sure;
        lap.ways_open =
            (trips < summary->most_trips ? GOES_ROUND : 0U) | (trips >= sure ? GOES_OUT : 0U);
        visit(u, &lap, summary->head, at);
        unroll(u, &lap, summary->head + 1, summary->latch);
        at = take(&pass->arrivals[summary->latch]);
        lap.starts_at_anchors = false;
    }
    arena_release(u->paths->program->arena, leads);
    leave_loop(u, pass, summary, entry);
}

static void unroll(Unroller *u, const Pass *pass, uint32_t first, uint32_t end) {
    for (uint32_t index = first; index < end; index++) {
        const Node *node = &pass->graph->nodes.items[index];
        u->timeline.is_cut_short = ++u->visits > MOST_VISITS ||
                                   u->timeline.moments.count > MOST_MOMENTS ||
                                   u->timeline.is_cut_short;
        if (u->timeline.is_cut_short)
            return;
        if (node->kind == NODE_HEAD) {
            unroll_loop(u, pass, &pass->graph->summaries.items[node->detail]);
            index = pass->graph->summaries.items[node->detail].end - 1;
        } else {
            (node->kind == NODE_CALL ? make_call : visit)(u, pass, index,
                                                          take(&pass->arrivals[index]));
        }
    }
}

static Timeline unroll_sheets(const Beams *beams, uint32_t first, uint32_t end, bool is_pinned) {
    Paths *paths = beams->paths;
    Arena *arena = paths->program->arena;
    if (!beams->rays)
        return (Timeline){0};
    Unroller u = {.beams = beams,
                  .paths = paths,
                  .is_pinned = is_pinned,
                  .timeline.has_anchor = true,
                  .arrivals = NEW_ARRAY(arena, Arrival *, paths->sheets.count),
                  .has_anchored = NEW_ARRAY(arena, bool, paths->sheets.count),
                  .ways = NEW_ARRAY(arena, uint32_t, paths->program->layout->assumptions.count)};
    bool *is_reached = NEW_ARRAY(arena, bool, paths->sheets.count);
    for (uint32_t i = end; i--;) {
        if (i < first && !is_reached[i])
            continue;
        EACH (const Node, node, paths->sheets.items[i].look->graph.nodes) {
            if (node->kind == NODE_ANCHOR)
                u.ways[node->detail]++;
            else if (node->kind == NODE_CALL)
                is_reached[paths->sheet_of[node->detail]] = true;
        }
    }
    for (uint32_t i = end; i-- > first;) {
        if (!paths->sheets.items[i].look->record.traits.has_anchor || u.has_anchored[i])
            continue;
        Pass pass = start_pass(&u, i);
        unroll(&u, &pass, 0, pass.graph->nodes.count);
    }
    merge_alternatives(&u);
    return u.timeline;
}

Timeline timeline_unroll(const Beams *beams) {
    return unroll_sheets(beams, 0, beams->paths->sheets.count, false);
}

Timeline timeline_of_sheet(const Beams *beams, uint32_t sheet, bool is_pinned) {
    return unroll_sheets(beams, sheet, sheet + 1, is_pinned);
}
