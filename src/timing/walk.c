#include "timing/walk.h"

#include <string.h>

typedef struct Visit {
    uint32_t stamp;
    uint32_t rank;     // in post-order; until then, the next edge to try
    uint32_t min, max; // a min of UNBOUNDED means that no path ends well
} Visit;

typedef VECTOR(uint32_t) NodeList;

typedef struct Walker {
    Walk walk;
    Visit *visits;
    uint32_t capacity, stamp;
    uint32_t sweeps; // edges gone over again because of cycles
    NodeList order, stack;
    const Edge *obstacle;
} Walker;

void walk_begin(Analysis *flow, Walk walk) {
    Walker *walker = flow->walker = flow->walker ? flow->walker : NEW(flow->arena, Walker);
    if (walker->capacity < flow->nodes.count) {
        walker->capacity = flow->nodes.count + flow->nodes.count / 4;
        walker->visits =
            arena_resize(flow->arena, walker->visits, walker->capacity * sizeof(Visit));
        memset(walker->visits, 0, walker->capacity * sizeof(Visit));
    }
    walker->walk = walk;
    walker->stamp++;
    walker->order.count = walker->sweeps = 0;
    walker->obstacle = NULL;
}

static uint32_t far_end(const Walker *walker, const Edge *edge) {
    return walker->walk.backward ? edge->from : edge->to;
}

static uint32_t first_edge(const Analysis *flow, uint32_t node) {
    return flow->walker->walk.backward ? flow->nodes.items[node].first_in
                                       : flow->nodes.items[node].first_out;
}

static uint32_t next_edge(const Analysis *flow, uint32_t edge) {
    return flow->walker->walk.backward ? flow->edges.items[edge].next_in
                                       : flow->edges.items[edge].next_out;
}

static Verdict judge(const Analysis *flow, const Edge *edge) {
    Verdict verdict = flow->walker->walk.judge(flow, edge, flow->walker->walk.context);
    return verdict == WALK_FOLLOW && !far_end(flow->walker, edge) ? WALK_IGNORE : verdict;
}

static bool is_over_limit(Analysis *flow) {
    Walker *walker = flow->walker;
    flow->walk_was_cut =
        flow->walk_was_cut ||
        (flow->longest_walk &&
         walker->order.count + walker->stack.count + walker->sweeps > flow->longest_walk);
    return flow->walk_was_cut;
}

static void open_node(Analysis *flow, uint32_t node) {
    Walker *walker = flow->walker;
    if (walker->visits[node].stamp == walker->stamp)
        return;
    walker->visits[node] = (Visit){walker->stamp, first_edge(flow, node), UNBOUNDED, 0};
    PUSH(flow->arena, walker->stack, node);
}

static void list_in_post_order(Analysis *flow, uint32_t start) {
    Walker *walker = flow->walker;
    open_node(flow, start);
    while (walker->stack.count) {
        uint32_t node = LAST(walker->stack), edge = walker->visits[node].rank;
        if (edge) {
            walker->visits[node].rank = next_edge(flow, edge);
            if (!is_over_limit(flow) && judge(flow, &flow->edges.items[edge]) == WALK_FOLLOW)
                open_node(flow, far_end(walker, &flow->edges.items[edge]));
        } else {
            walker->stack.count--;
            walker->visits[node].rank = walker->order.count;
            PUSH(flow->arena, walker->order, node);
        }
    }
}

static uint32_t sum(uint32_t a, uint32_t b) {
    return a > UNBOUNDED - b ? UNBOUNDED : a + b;
}

// An edge to a node that ranks no lower than `rank` closes a cycle.
static Span time_over(Analysis *flow, const Edge *edge, uint32_t rank, bool *is_cyclic) {
    Walker *walker = flow->walker;
    Verdict verdict = judge(flow, edge);
    Span span = {edge->min, edge->max, verdict != WALK_IGNORE};
    if (verdict == WALK_FOLLOW) {
        const Visit *rest = &walker->visits[far_end(walker, edge)];
        *is_cyclic = *is_cyclic || rest->rank >= rank;
        span = (Span){MIN(sum(span.min, rest->min), UNBOUNDED - 1),
                      rest->rank >= rank ? UNBOUNDED : sum(span.max, rest->max),
                      rest->min != UNBOUNDED};
    }
    bool obstructs = edge->max == UNBOUNDED || edge->flags & EDGE_TO_CALLER ||
                     (span.max == UNBOUNDED && edge->to <= edge->from && edge->flags & EDGE_BACK);
    if (span.exists && obstructs && (!walker->obstacle || edge < walker->obstacle))
        walker->obstacle = edge;
    return span;
}

static void settle(Analysis *flow, uint32_t first) {
    Walker *walker = flow->walker;
    for (bool changed = true, is_cyclic = true; changed && is_cyclic && !is_over_limit(flow);) {
        changed = is_cyclic = false;
        uint32_t edges = 0;
        for (uint32_t rank = first; rank < walker->order.count; rank++) {
            Visit *visit = &walker->visits[walker->order.items[rank]];
            for (uint32_t edge = first_edge(flow, walker->order.items[rank]); edge;
                 edge = next_edge(flow, edge), edges++) {
                Span span = time_over(flow, &flow->edges.items[edge], rank, &is_cyclic);
                if (span.exists && (span.min < visit->min || span.max > visit->max)) {
                    visit->min = MIN(visit->min, span.min);
                    visit->max = MAX(visit->max, span.max);
                    changed = true;
                }
            }
        }
        flow->work += edges / 4;
        walker->sweeps += is_cyclic ? edges / 4 : 0;
    }
}

void walk_over(Analysis *flow, const Edge *edge, Reach *reach) {
    uint32_t settled = flow->walker->order.count;
    bool is_cyclic = false;
    if (!flow->walk_was_cut && judge(flow, edge) == WALK_FOLLOW)
        list_in_post_order(flow, far_end(flow->walker, edge));
    flow->work += (flow->walker->order.count - settled) / 4;
    settle(flow, settled);
    if (flow->walk_was_cut)
        return;
    Span span = time_over(flow, edge, UINT32_MAX, &is_cyclic);
    if (span.exists && (!reach->span.exists || span.min < reach->span.min)) {
        reach->span.min = span.min;
        reach->fastest = edge;
    }
    if (span.exists && (!reach->span.exists || span.max > reach->span.max)) {
        reach->span.max = span.max;
        reach->slowest = edge;
    }
    reach->span.exists = reach->span.exists || span.exists;
}

const Edge *walk_obstacle(const Analysis *flow) {
    return flow->walker->obstacle;
}

Path walk_path(Analysis *flow, const Edge *last, bool slowest) {
    Path path = {0};
    for (const Edge *edge = last; edge;) {
        PUSH(flow->arena, path,
             (Stride){node_place(flow, edge->from), slowest ? edge->max : edge->min, edge->causes,
                      edge->flags & EDGE_TAKEN});
        Reach before = {0};
        if (judge(flow, edge) == WALK_FOLLOW) {
            EACH_EDGE_IN (earlier, flow, edge->from)
                walk_over(flow, earlier, &before);
        }
        edge = slowest ? before.slowest : before.fastest;
    }
    for (uint32_t i = 0; i < path.count / 2; i++) {
        Stride stride = path.items[i];
        path.items[i] = path.items[path.count - 1 - i];
        path.items[path.count - 1 - i] = stride;
    }
    return path;
}
