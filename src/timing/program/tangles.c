#include "timing/program/tangles.h"

#include <string.h>

enum { MANY_WAYS_IN = INT32_MAX - 1, NO_WAY_IN };

typedef struct Marker {
    Arena *arena;
    Flow *flow;
    uint32_t *ways_in;    // by loop: the one vertex outside it that leads into it
    uint32_t *flooded_by; // by vertex: the outermost loop whose side entrance leads to it
    VECTOR(uint32_t) waiting;
} Marker;

// Goes through a loop from a side entrance, as far as can be gone without passing its head.
static void flood(Marker *m, uint32_t outer, uint32_t entrance) {
    Flow *flow = m->flow;
    Loop *loops = flow->loops.items;
    PUSH(m->arena, m->waiting, entrance);
    while (m->waiting.count) {
        uint32_t vertex = m->waiting.items[--m->waiting.count];
        if (vertex == loops[outer].head || !loop_holds(&loops[outer], vertex) ||
            m->flooded_by[vertex] <= outer)
            continue;
        m->flooded_by[vertex] = outer;
        for (uint32_t in = flow->vertices.items[vertex].loop; in != outer; in = loops[in].parent)
            loops[in].is_tangled = true;
        EACH_SUCCESSOR (next, flow, vertex)
            PUSH(m->arena, m->waiting, next->vertex);
    }
}

static void note_edge(Marker *m, uint32_t from, uint32_t to) {
    const Loop *loops = m->flow->loops.items;
    for (uint32_t in = m->flow->vertices.items[to].loop; in && !loop_holds(&loops[in], from);
         in = loops[in].parent) {
        m->ways_in[in] =
            m->ways_in[in] == NO_WAY_IN || m->ways_in[in] == from ? from : MANY_WAYS_IN;
        flood(m, in, to);
    }
}

void tangles_mark(Arena *arena, Flow *flow) {
    size_t size = flow->vertices.count * sizeof(uint32_t);
    Marker m = {.arena = arena,
                .flow = flow,
                .ways_in = arena_resize(arena, NULL, flow->loops.count * sizeof(uint32_t)),
                .flooded_by = memset(arena_resize(arena, NULL, size), 0xFF, size)};
    for (uint32_t loop = 0; loop < flow->loops.count; loop++)
        m.ways_in[loop] = NO_WAY_IN;
    note_edge(&m, NO_VERTEX, flow->entry);
    for (uint32_t vertex = 0; vertex < flow->vertices.count; vertex++)
        EACH_SUCCESSOR (next, flow, vertex)
            note_edge(&m, vertex, next->vertex);
    // To come to the one way in again is to start the loop afresh, whatever the nesting.
    for (uint32_t loop = 0; loop < flow->loops.count; loop++)
        flow->loops.items[loop].is_tangled &= m.ways_in[loop] == MANY_WAYS_IN;
    void *scratch[] = {m.ways_in, m.flooded_by, m.waiting.items};
    for (size_t i = 0; i < COUNT_OF(scratch); i++)
        arena_release(arena, scratch[i]);
}
