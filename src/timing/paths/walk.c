#include "timing/paths/walk.h"

// What a sweep has noted of a node.
typedef struct Marks {
    Reach reach;
    uint32_t sweep;
    uint32_t judged_in; // of a HEAD: the sweep that `is_entered` is for
    uint8_t laps;
    bool is_entered; // an end or a seed of the walk lies inside the loop
} Marks;

void reach_include(Lists *lists, Reach *into, Reach more) {
    if (!time_exists(more.time))
        return;
    if (!time_exists(into->time) || more.time.max > into->time.max)
        into->slowest = more.slowest;
    if (more.time.min < into->time.min)
        into->fastest = more.fastest;
    time_include(lists, &into->time, more.time);
}

static void clear_passage(Passage *passage, const Sheet *sheet) {
    passage->arrived = NO_REACH;
    passage->lost = NO_TIME;
    for (uint32_t i = 0; i < sheet->look->exits.count; i++)
        passage->exits[i] = NO_REACH;
}

Sweep sweep_begin(Walk *walk, Sheet *sheet, Passage **passage) {
    Arena *arena = walk->paths->program->arena;
    uint32_t count = sheet->look->graph.nodes.count;
    if (!sheet->marks) {
        size_t size = count * sizeof(Marks), bits = (count / 64 + 1) * sizeof(uint64_t);
        sheet->marks = arena_zeroed(arena, size);
        sheet->waiting = arena_zeroed(arena, bits);
    }
    if (!*passage)
        *passage = arena_alloc(arena, sizeof(Passage) + sheet->look->exits.count * sizeof(Reach));
    clear_passage(*passage, sheet);
    return (Sweep){walk, sheet, *passage, ++walk->paths->sweeps, count, 0, count};
}

bool sweep_has_met(const Sheet *sheet, uint32_t node, uint32_t since) {
    return sheet->marks && sheet->marks[node].sweep >= since;
}

static void arrive(Sweep *s, uint32_t node, Reach reach) {
    Marks *marks = &s->sheet->marks[node];
    if (node >= s->limit || !time_exists(reach.time) ||
        (s->walk->sooner_than && reach.time.min >= s->walk->sooner_than))
        return;
    Time before = marks->sweep == s->number ? marks->reach.time : NO_TIME;
    if (marks->sweep != s->number)
        marks->reach = reach;
    else
        reach_include(s->walk->paths->lists, &marks->reach, reach);
    marks->sweep = s->number;
    Time now = marks->reach.time;
    if (time_exists(before) && now.min == before.min && now.max == before.max &&
        now.hopes == before.hopes)
        return;
    s->sheet->waiting[node / 64] |= (uint64_t)1 << node % 64;
    s->cursor = MIN(s->cursor, node);
    s->end = MAX(s->end, node + 1);
}

static const Link *link(const Sweep *s, const Link *before, const Link *inside, const Edge *edge,
                        Time time) {
    Link *made = NEW(s->walk->paths->program->arena, Link);
    *made = (Link){before, inside, s->sheet->look, edge, time};
    s->walk->paths->work += 4;
    return made;
}

// `over` is the time of the edge, with the paths inside it if it is a call.
static Reach extend(const Sweep *s, Reach reach, const Edge *edge, Reach over) {
    Reach result = {.time = time_add(s->walk->paths->lists, reach.time, over.time)};
    if (s->walk->keeps_paths && time_exists(result.time)) {
        result.fastest = link(s, reach.fastest, over.fastest, edge, over.time);
        result.slowest = link(s, reach.slowest, over.slowest, edge, over.time);
    }
    return result;
}

static bool is_entered(Sweep *s, const Summary *summary) {
    Marks *marks = &s->sheet->marks[summary->head];
    const Node *nodes = s->sheet->look->graph.nodes.items;
    if (marks->judged_in != s->number) {
        marks->judged_in = s->number;
        marks->is_entered = false;
        marks->laps = 0;
        for (uint32_t node = summary->head;
             s->walk->matters && node < summary->latch && !marks->is_entered; node++)
            marks->is_entered = s->walk->matters(s->walk, &nodes[node]);
    }
    return marks->is_entered;
}

static void go_round(Sweep *s, const Summary *summary, Reach reach) {
    Marks *marks = &s->sheet->marks[summary->head];
    if (!is_entered(s, summary) || marks->laps == 2)
        return;
    if (++marks->laps == 2)
        reach.time = time_add(s->walk->paths->lists, reach.time, summary->all_trips);
    arrive(s, summary->head, reach);
}

static void cross(Sweep *s, const Edge *edge, Reach reach, Reach over) {
    const Graph *graph = &s->sheet->look->graph;
    if (edge->flags & EDGE_LOST)
        time_include(s->walk->paths->lists, &s->passage->lost,
                     time_add(s->walk->paths->lists, reach.time, edge->time));
    if (edge->flags & EDGE_OPEN)
        return;
    if (graph->nodes.items[edge->to].kind == NODE_HEAD)
        s->sheet->marks[edge->to].laps = 0;
    arrive(s, edge->to, extend(s, reach, edge, over));
}

static void make_call(Sweep *s, uint32_t index, Reach reach) {
    Lists *lists = s->walk->paths->lists;
    const Graph *graph = &s->sheet->look->graph;
    Sheet *callee = paths_callee(s->walk->paths, &graph->nodes.items[index]);
    const Passage *inside = s->walk->enter ? s->walk->enter(s->walk, callee) : NULL;
    // An ASSUME CALL speaks for all that the call does.
    bool is_assumed = false;
    EACH_EDGE (edge, graph, index) {
        bool overrides = edge->time.max != callee->look->exits.items[edge->exit].time.max;
        is_assumed = is_assumed || overrides;
        Reach call = inside && (!overrides || !time_exists(inside->exits[edge->exit].time))
                         ? inside->exits[edge->exit]
                         : (Reach){.time = edge->time};
        // What is outside the source has no line to blame, but the call to it has.
        if (call.time.blame && blame_place(call.time.blame) < FIRST_CELL)
            call.time.blame = edge->time.blame;
        cross(s, edge, reach, call);
    }
    if (!inside)
        return;
    if (!is_assumed)
        time_include(lists, &s->passage->lost, time_add(lists, reach.time, inside->lost));
    const Edge *into = &graph->edges.items[graph->nodes.items[index].parent];
    reach_include(lists, &s->passage->arrived, extend(s, reach, into, inside->arrived));
}

static void go_on(Sweep *s, uint32_t index, Reach reach) {
    const Graph *graph = &s->sheet->look->graph;
    const Node *node = &graph->nodes.items[index];
    s->walk->paths->work++;
    if (node->kind == NODE_EXIT) {
        reach_include(s->walk->paths->lists, &s->passage->exits[node->detail], reach);
    } else if (node->kind == NODE_CALL) {
        make_call(s, index, reach);
    } else if (node->kind == NODE_LATCH) {
        go_round(s, &graph->summaries.items[node->detail], reach);
    } else {
        bool is_free =
            node->kind == NODE_LEAVE && is_entered(s, &graph->summaries.items[node->detail]);
        EACH_EDGE (edge, graph, index)
            cross(s, edge, reach, (Reach){.time = is_free ? (Time){0} : edge->time});
    }
}

void sweep_seed(Sweep *sweep, uint32_t node) {
    go_on(sweep, node, (Reach){0});
}

void sweep_seed_returns(Sweep *sweep, uint32_t node, const Passage *started) {
    EACH_EDGE (edge, &sweep->sheet->look->graph, node)
        cross(sweep, edge, (Reach){0}, started->exits[edge->exit]);
}

void sweep_seed_after(Sweep *sweep, uint32_t node) {
    EACH_EDGE (edge, &sweep->sheet->look->graph, node)
        cross(sweep, edge, (Reach){0}, (Reach){0});
}

void sweep_run(Sweep *s) {
    uint64_t *waiting = s->sheet->waiting;
    while (s->cursor < s->end) {
        uint64_t rest = waiting[s->cursor / 64] >> s->cursor % 64;
        if (!rest) {
            s->cursor = (s->cursor | 63) + 1;
            continue;
        }
        uint32_t node = s->cursor += (uint32_t)__builtin_ctzll(rest);
        waiting[node / 64] &= ~((uint64_t)1 << node % 64);
        Reach reach = s->sheet->marks[node].reach;
        Verdict verdict = s->walk->judge(s->walk, s->sheet, node);
        if (verdict == WALK_ARRIVES)
            reach_include(s->walk->paths->lists, &s->passage->arrived, reach);
        else if (verdict == WALK_ON)
            go_on(s, node, reach);
    }
}
