#include "timing/solve/graph.h"

Time time_repeat(Time time, uint32_t least, uint32_t most, Blame blame) {
    if (!most || !time_exists(time))
        return (Time){0};
    time.min = (uint32_t)MIN((uint64_t)time.min * least, UNBOUNDED - 1);
    time.max = most == UNBOUNDED ? UNBOUNDED : (uint32_t)MIN((uint64_t)time.max * most, UNBOUNDED);
    if (time.max == UNBOUNDED && !time.blame)
        time.blame = most == UNBOUNDED ? blame : blame_of(OBSTACLE_LIMIT, blame_place(blame));
    return time;
}

void graph_add_up(Lists *lists, const Graph *graph, uint32_t first, uint32_t end, Time *times) {
    for (uint32_t node = first; node < end; node++)
        times[node - first] = node == first ? (Time){0} : NO_TIME;
    const Edge *last = graph_edges_end(graph, end - 1);
    for (const Edge *edge = graph->edges.items + graph->nodes.items[first].first_edge; edge < last;
         edge++)
        if (!(edge->flags & (EDGE_OPEN | EDGE_BACK)) && edge->to < end)
            time_include(lists, &times[edge->to - first],
                         time_add(lists, times[edge->from - first], edge->time));
}

void graph_free(Arena *arena, Graph *graph) {
    void *parts[] = {graph->nodes.items, graph->edges.items, graph->summaries.items,
                     graph->runs.items, graph->device_writes.items};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        arena_release(arena, parts[i]);
    *graph = (Graph){0};
}
