#include "timing/program/patterns.h"

// Describes a loop in words that owe nothing to the flow graph round it.
typedef struct Describer {
    Program *program;
    const Flow *flow;
    VECTOR(uint32_t) words;
    uint32_t *first_mention; // by vertex: where `words` first names it as a way out, plus 1
} Describer;

static void add(Describer *d, uint32_t word) {
    PUSH(d->program->arena, d->words, word);
}

// Whether the search needs nothing from outside the loop to follow this vertex.
static bool is_self_contained(const Program *program, const Loop *loop, const Vertex *vertex) {
    return !vertex->assumption && !vertex->trips && vertex->split_until < loop->end &&
           !program_is(program, vertex->place, TRAIT_WATCHED | TRAIT_PAD);
}

static uint32_t name_vertex(Describer *d, const Loop *loop, uint32_t vertex) {
    if (loop_holds(loop, vertex))
        return 2 * (vertex - loop->head);
    if (!d->first_mention[vertex])
        d->first_mention[vertex] = d->words.count + 1;
    return 2 * d->first_mention[vertex] + 1;
}

static void describe_vertex(Describer *d, const Loop *loop, uint32_t index) {
    const Vertex *vertex = &d->flow->vertices.items[index];
    const Loop *own = &d->flow->loops.items[vertex->loop];
    bool is_head = own->head == index;
    add(d, vertex->place);
    add(d, vertex->successor_count << 5 | (unsigned)vertex->is_gate << 4 |
               (unsigned)vertex->dispatches << 3 | (unsigned)is_head << 2 |
               (unsigned)(vertex->split_registers != 0) << 1 | (vertex->host != vertex->place));
    if (vertex->host != vertex->place)
        add(d, vertex->host);
    if (vertex->split_registers) {
        add(d, vertex->split_registers);
        add(d, vertex->split_until - loop->head);
    }
    if (is_head)
        add(d, (own->end - index) << 2 | (unsigned)own->shares_head << 1 | own->is_tangled);
    EACH_SUCCESSOR (next, d->flow, index) {
        add(d, next->place << 1 | next->is_jump);
        add(d, name_vertex(d, loop, next->vertex));
    }
}

static uint32_t find_pattern(Describer *d, const Loop *loop) {
    Program *program = d->program;
    for (uint32_t index = loop->head; index < loop->end; index++)
        if (!is_self_contained(program, loop, &d->flow->vertices.items[index]))
            return 0;
    d->words.count = 0;
    for (uint32_t index = loop->head; index < loop->end; index++)
        describe_vertex(d, loop, index);
    for (uint32_t index = loop->head; index < loop->end; index++)
        EACH_SUCCESSOR (next, d->flow, index)
            d->first_mention[next->vertex] = 0;
    return 1 + catalogue_add(&program->patterns, d->words.items, d->words.count);
}

void patterns_find(Program *program, Flow *flow) {
    if (flow->loops.count < 2)
        return;
    size_t size = flow->vertices.count * sizeof(uint32_t);
    Describer d = {program, flow, {0}, arena_zeroed(program->arena, size)};
    for (uint32_t i = 1; i < flow->loops.count; i++)
        flow->loops.items[i].pattern = find_pattern(&d, &flow->loops.items[i]);
    arena_release(program->arena, d.words.items);
    arena_release(program->arena, d.first_mention);
}
