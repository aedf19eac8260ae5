// Unrolls the graph from each ASSUME BEAM, for one frame at most. Nodes are numbered in the order
// that they run, so a lap takes them in that order, and an edge to an older node waits for the
// next.
#include <stdlib.h>

#include "timing/flow.h"

enum { MOST_VISITS = 20000000, MOST_MOMENTS = 2000000, MERGE_EVERY = 20000, NEAR = 4 };

typedef struct Arrival {
    double share;
    uint32_t first, last;
    bool is_waiting;
} Arrival;

typedef struct Unroller {
    Analysis *flow;
    Timeline timeline;
    Arrival *arrivals, *next_lap; // by node
    bool *is_placed;              // by node
    uint32_t lowest, highest, next_lowest, next_highest;
    uint32_t anchor, deadline, visits;
    uint32_t first_moment; // of this anchor
} Unroller;

// A node whose column alone is known can be placed only inside the loop that keeps that column.
static bool *find_placed_nodes(const Analysis *flow) {
    bool *is_placed = NEW_ARRAY(flow->arena, bool, flow->live_nodes);
    for (uint32_t node = flow->live_nodes; --node;) {
        is_placed[node] = flow->beams[node].kind == BEAM_POSITION;
        EACH_EDGE_OUT (edge, flow, node)
            if (flow->beams[node].kind == BEAM_COLUMN && flow->beams[edge->to].kind == BEAM_COLUMN)
                is_placed[node] = is_placed[node] || edge->to <= node || is_placed[edge->to];
    }
    return is_placed;
}

static void arrive(Arrival *arrival, double share, uint32_t first, uint32_t last) {
    *arrival = arrival->is_waiting ? (Arrival){arrival->share + share, MIN(arrival->first, first),
                                               MAX(arrival->last, last), true}
                                   : (Arrival){share, first, last, true};
}

// An edge that neither arrives nor returns has been ruled out by an ASSUME.
static unsigned count_ways(const Analysis *flow, uint32_t node) {
    unsigned ways = 0;
    EACH_EDGE_OUT (edge, flow, node)
        ways += edge->to || edge->flags & EDGE_RETURN;
    return MAX(ways, 1);
}

static void add_writes(const Analysis *flow, uint32_t node, Moment *moment) {
    uint32_t low = 0;
    for (uint32_t high = flow->device_writes.count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (flow->device_writes.items[middle].node < node)
            low = middle + 1;
        else
            high = middle;
    }
    for (; low < flow->device_writes.count && flow->device_writes.items[low].node == node; low++) {
        DeviceWrite write = flow->device_writes.items[low];
        bool is_first = !moment->first_written;
        moment->value = set_is_single(write.value) && (is_first || moment->value == write.value)
                            ? write.value
                            : UNKNOWN_VALUE;
        moment->first_written =
            is_first ? write.address : MIN(moment->first_written, write.address);
        moment->last_written = MAX(moment->last_written, write.address);
    }
}

static void visit(Unroller *u, uint32_t node, Arrival at, bool is_first_lap) {
    const Analysis *flow = u->flow;
    double share = at.share / count_ways(flow, node);
    Moment moment = {.share = at.share,
                     .place = node_place(flow, node),
                     .first_start = at.first,
                     .last_start = at.last,
                     .first_end = UNBOUNDED,
                     .is_uncounted = !is_first_lap && flow->beams[node].kind == BEAM_COLUMN};
    EACH_EDGE_OUT (edge, flow, node) {
        if (edge->max > FRAME_CYCLES)
            continue;
        uint32_t first = at.first + edge->min, last = at.last + edge->max;
        moment.first_end = MIN(moment.first_end, first);
        moment.last_end = MAX(moment.last_end, last);
        if (!u->is_placed[edge->to] || edge->anchor || edge->flags & EDGE_INTERRUPTIBLE ||
            last >= u->deadline)
            continue;
        arrive(&(edge->to > node ? u->arrivals : u->next_lap)[edge->to], share, first, last);
        if (edge->to > node) {
            u->highest = MAX(u->highest, edge->to);
        } else {
            u->next_lowest = MIN(u->next_lowest, edge->to);
            u->next_highest = MAX(u->next_highest, edge->to);
        }
    }
    add_writes(flow, node, &moment);
    if (moment.last_end && moment.place >= FIRST_CELL)
        PUSH(flow->arena, u->timeline.moments, moment);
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
    uint32_t kept = u->first_moment;
    qsort(moments + kept, u->timeline.moments.count - kept, sizeof *moments, by_place_then_time);
    for (uint32_t i = kept; i < u->timeline.moments.count; i++) {
        Moment next = moments[i];
        if (kept == u->first_moment || moments[kept - 1].place != next.place ||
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
    u->timeline.moments.count = kept;
}

static void run_laps(Unroller *u) {
    uint32_t merged = u->first_moment;
    for (bool is_first = true; u->lowest <= u->highest; is_first = false) {
        u->next_lowest = UINT32_MAX;
        u->next_highest = 0;
        for (uint32_t node = u->lowest; node <= u->highest; node++, u->visits++) {
            Arrival at = u->arrivals[node];
            u->arrivals[node].is_waiting = false;
            u->timeline.is_cut_short =
                u->visits > MOST_VISITS || u->timeline.moments.count > MOST_MOMENTS;
            if (at.is_waiting && !u->timeline.is_cut_short)
                visit(u, node, at, is_first);
        }
        if (u->timeline.moments.count > 2 * merged + MERGE_EVERY) {
            merge_alternatives(u);
            merged = u->timeline.moments.count;
        }
        Arrival *emptied = u->arrivals;
        u->arrivals = u->next_lap;
        u->next_lap = emptied;
        u->lowest = u->next_lowest;
        u->highest = u->next_highest;
    }
}

static void unroll_anchor(Unroller *u, const Assumption *given) {
    const Analysis *flow = u->flow;
    u->first_moment = u->timeline.moments.count;
    u->deadline = given->low + FRAME_CYCLES;
    u->lowest = UINT32_MAX;
    u->highest = 0;
    unsigned ways = 0;
    EACH_NODE_AT (node, flow, given->place) {
        EACH_EDGE_IN (edge, flow, node) {
            if (edge->anchor != u->anchor || node >= flow->live_nodes)
                continue;
            arrive(&u->arrivals[node], 1, given->low, given->high);
            ways++;
            u->lowest = MIN(u->lowest, node);
            u->highest = MAX(u->highest, node);
        }
    }
    run_laps(u);
    if (u->timeline.moments.count == u->first_moment)
        return;
    merge_alternatives(u);
    for (uint32_t i = u->first_moment; i < u->timeline.moments.count; i++)
        u->timeline.moments.items[i].share /= ways;
}

Timeline analysis_timeline(Analysis *flow) {
    if (!flow->beams)
        return (Timeline){0};
    Unroller u = {.flow = flow,
                  .timeline = {.has_anchor = true, .is_cut_short = flow->gave_up},
                  .arrivals = NEW_ARRAY(flow->arena, Arrival, flow->live_nodes),
                  .next_lap = NEW_ARRAY(flow->arena, Arrival, flow->live_nodes),
                  .is_placed = find_placed_nodes(flow)};

    EACH (const Assumption, given, flow->layout->assumptions) {
        u.anchor++;
        if (given->subject == ABOUT_BEAM && given->place && !u.timeline.is_cut_short)
            unroll_anchor(&u, given);
    }
    if (u.timeline.moments.count)
        qsort(u.timeline.moments.items, u.timeline.moments.count, sizeof(Moment),
              by_place_then_time);
    return u.timeline;
}
