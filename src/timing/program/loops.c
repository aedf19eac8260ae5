// A loop is a set of vertices that can all reach each other, as Tarjan's method finds them. One is
// chosen as the head. Taking that away and looking again finds the loops inside. The result is
// Bourdoncle's weak topological order. It owes nothing to addresses, and a loop may have several
// ways in.
#include "timing/program/loops.h"

#include "timing/program/tangles.h"

// The work of following a loop multiplies with each level. So from some depth on, large loops that
// lie one inside another are made into one; and deeper still, all are.
enum { TANGLE_DEPTH = 2, LARGE_LOOP = 80, DEEPEST_LOOP = 4 };
enum { DENSE = 3 }; // edges for each vertex

typedef VECTOR(uint32_t) Indexes;

typedef struct Visit {
    uint32_t group;     // only vertices of the group in hand are looked at
    uint32_t number;    // in the order met, or 0
    uint32_t lowest;    // the least number that it reaches
    uint32_t next;      // the successor to try
    uint32_t component; // its size, once it is finished
    uint32_t position;  // in the final order, plus 1
} Visit;

typedef struct Finder {
    Program *program;
    Flow *flow;
    VECTOR(Visit) visits;
    Indexes order, path, open;
    uint32_t groups;
} Finder;

static void open_vertex(Finder *f, uint32_t vertex, uint32_t *count) {
    Visit *visit = &f->visits.items[vertex];
    visit->number = visit->lowest = ++*count;
    PUSH(f->program->arena, f->path, vertex);
    PUSH(f->program->arena, f->open, vertex);
}

static void close_component(Finder *f, uint32_t root, Indexes *out) {
    uint32_t first = f->open.count;
    while (f->open.items[--first] != root)
        ;
    for (uint32_t i = first; i < f->open.count; i++) {
        f->visits.items[f->open.items[i]].component = f->open.count - first;
        PUSH(f->program->arena, *out, f->open.items[i]);
    }
    f->open.count = first;
}

static void search_from(Finder *f, uint32_t start, uint32_t *count, Indexes *out) {
    Visit *visits = f->visits.items;
    open_vertex(f, start, count);
    while (f->path.count) {
        uint32_t vertex = LAST(f->path), total = f->flow->vertices.items[vertex].successor_count;
        Visit *visit = &visits[vertex];
        if (visit->next < total) {
            // The last to be tried comes first in the order, and that should be running on.
            uint32_t next = flow_successors(f->flow, vertex)[total - ++visit->next].vertex;
            if (visits[next].group == visit->group && !visits[next].number)
                open_vertex(f, next, count);
            else if (visits[next].group == visit->group && !visits[next].component)
                visit->lowest = MIN(visit->lowest, visits[next].number);
            continue;
        }
        if (visit->lowest == visit->number)
            close_component(f, vertex, out);
        if (--f->path.count)
            visits[LAST(f->path)].lowest = MIN(visits[LAST(f->path)].lowest, visit->lowest);
    }
}

// The members but for `head`, as components in reverse order. Each starts with its way in.
static Indexes find_components(Finder *f, const uint32_t *members, uint32_t count, uint32_t head) {
    Indexes out = {0};
    uint32_t group = ++f->groups, numbered = 0;
    for (uint32_t i = 0; i < count; i++)
        f->visits.items[members[i]] = (Visit){.group = members[i] == head ? 0 : group};
    if (head == NO_VERTEX) {
        search_from(f, f->flow->entry, &numbered, &out);
        return out;
    }
    EACH_SUCCESSOR (next, f->flow, head)
        if (f->visits.items[next->vertex].group == group && !f->visits.items[next->vertex].number)
            search_from(f, next->vertex, &numbered, &out);
    return out;
}

static bool leads_to(const Flow *flow, uint32_t from, uint32_t to) {
    EACH_SUCCESSOR (next, flow, from)
        if (next->vertex == to)
            return true;
    return false;
}

static bool jumps_back(const Flow *flow, uint32_t from, const Successor *next) {
    return next->is_jump && next->place <= flow->vertices.items[from].place;
}

// Given the loops inside when `head` is the head: a vertex outside them that has an ASSUME TRIPS,
// or else the only one that is jumped back to, which is what a reader takes for the top.
static uint32_t better_head(const Finder *f, const uint32_t *members, uint32_t count,
                            uint32_t head) {
    const Vertex *vertices = f->flow->vertices.items;
    uint32_t top = NO_VERTEX, tops = 0, group = f->groups;
    for (uint32_t i = 0; i < count && !vertices[head].trips; i++) {
        uint32_t vertex = members[i];
        if (vertices[vertex].trips && f->visits.items[vertex].component == 1)
            return vertex;
        EACH_SUCCESSOR (next, f->flow, vertex) {
            const Visit *visit = &f->visits.items[next->vertex];
            bool is_outer =
                next->vertex == head || (visit->group == group && visit->component == 1);
            if (is_outer && jumps_back(f->flow, vertex, next) && next->vertex != top &&
                !leads_to(f->flow, next->vertex, next->vertex)) {
                top = next->vertex;
                tops++;
            }
        }
    }
    return tops == 1 ? top : head;
}

// Such as the BNE of `INY : CPY #8 : BNE`.
static bool tests_a_counter(Program *program, Place place) {
    const Instruction *instruction = program_assembled(program, place);
    if (!instruction || instruction->control != CONTROL_BRANCH)
        return false;
    if (instruction->steps)
        return true;
    do {
        do
            place--;
        while (place >= FIRST_CELL && program_cell(program, place)->kind == CELL_OPERAND);
        instruction = program_assembled(program, place);
    } while (instruction && instruction->compares);
    return instruction && instruction->steps;
}

// In `.l DEX : BNE l : DEY : BNE l` two loops share a head. Returns the jump of the outer one.
static uint32_t find_outer_jump(Finder *f, const uint32_t *members, uint32_t count, uint32_t head) {
    const Vertex *vertices = f->flow->vertices.items;
    uint32_t last = NO_VERTEX, before_last = NO_VERTEX;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t vertex = members[i];
        if (!leads_to(f->flow, vertex, head))
            continue;
        if (last == NO_VERTEX || vertices[vertex].place > vertices[last].place) {
            before_last = last;
            last = vertex;
        } else if (before_last == NO_VERTEX ||
                   vertices[vertex].place > vertices[before_last].place) {
            before_last = vertex;
        }
    }
    return before_last != NO_VERTEX && tests_a_counter(f->program, vertices[before_last].place)
               ? last
               : NO_VERTEX;
}

// In `.row .column ASSUME TRIPS, 8`, the count is of the loop that jumps to `column`. If the jumps
// back name different labels, returns the rank of the last.
static uint32_t find_inner_label(const Flow *flow, const uint32_t *members, uint32_t count,
                                 uint32_t head) {
    uint32_t first = UINT32_MAX, last = 0;
    for (uint32_t i = 0; i < count; i++) {
        EACH_SUCCESSOR (next, flow, members[i]) {
            first = next->vertex == head && next->is_jump ? MIN(first, next->rank) : first;
            last = next->vertex == head && next->is_jump ? MAX(last, next->rank) : last;
        }
    }
    return first < last ? last : 0;
}

static bool has_other_way_in(Finder *f, const uint32_t *members, uint32_t count, uint32_t head) {
    Visit *visits = f->visits.items;
    uint32_t group = ++f->groups;
    for (uint32_t i = 0; i < count; i++)
        visits[members[i]].group = group;
    bool has = f->flow->entry != head && visits[f->flow->entry].group == group;
    for (uint32_t vertex = 0; vertex < f->flow->vertices.count; vertex++)
        EACH_SUCCESSOR (next, f->flow, vertex)
            has = has || (visits[vertex].group != group && visits[next->vertex].group == group &&
                          next->vertex != head);
    return has;
}

// With a way into the middle of a nest, the search may come to the inner loop's label first. An
// ASSUME TRIPS there must not count the trips of the outer loop, which runs on into it.
static bool heads_inner_loop(Finder *f, const uint32_t *members, uint32_t count, uint32_t head) {
    bool is_jumped_back_to = false, is_run_into = false;
    for (uint32_t i = 0; i < count; i++)
        EACH_SUCCESSOR (next, f->flow, members[i])
            if (next->vertex == head)
                *(jumps_back(f->flow, members[i], next) ? &is_jumped_back_to : &is_run_into) = true;
    return is_jumped_back_to && is_run_into && has_other_way_in(f, members, count, head);
}

// Leaves `head` as a gate, and gives its work to a new vertex. That takes the jumps to the label
// `inner_label`, if there is one; or all but the outer jump, if there is one; or all the jumps
// back.
static uint32_t separate_heads(Finder *f, const uint32_t *members, uint32_t count, uint32_t head,
                               uint32_t outer_jump, uint32_t inner_label) {
    Flow *flow = f->flow;
    Arena *arena = f->program->arena;
    uint32_t inner = flow->vertices.count;
    for (uint32_t i = 0; i < count; i++)
        EACH_SUCCESSOR (next, flow, members[i])
            if (next->vertex == head &&
                (inner_label               ? next->rank == inner_label
                 : outer_jump != NO_VERTEX ? members[i] != outer_jump
                                           : jumps_back(flow, members[i], next)))
                next->vertex = inner;
    Vertex old = flow->vertices.items[head];
    PUSH(arena, flow->vertices, old);
    PUSH(arena, f->visits, (Visit){0});
    flow->vertices.items[head] = (Vertex){.place = old.place,
                                          .host = old.host,
                                          .first_successor = flow->successors.count,
                                          .successor_count = 1,
                                          .is_gate = true};
    if (old.trips && old.trips->rank < inner_label) {
        flow->vertices.items[head].trips = old.trips;
        flow->vertices.items[inner].trips = NULL;
    }
    PUSH(arena, flow->successors, (Successor){old.place, inner, 0, false});
    return inner;
}

// The first component that is a loop of more than `size` vertices, as its index in the list; or -1.
static int64_t find_large_loop(const Finder *f, Indexes components, uint32_t size) {
    for (uint32_t at = 0; at < components.count;
         at += f->visits.items[components.items[at]].component) {
        uint32_t root = components.items[at], count = f->visits.items[root].component;
        if (count > size && (count > 1 || leads_to(f->flow, root, root)))
            return at;
    }
    return -1;
}

// The jumps back to a head now go to the hub, which leads to it.
static void route_by_hub(Finder *f, const uint32_t *members, uint32_t count, uint32_t head,
                         uint32_t hub) {
    Flow *flow = f->flow;
    for (uint32_t i = 0; i < count; i++)
        EACH_SUCCESSOR (next, flow, members[i])
            next->vertex = next->vertex == head ? hub : next->vertex;
    PUSH(f->program->arena, flow->successors,
         (Successor){flow->vertices.items[head].place, head, 0, false});
    flow->vertices.items[hub].successor_count++;
}

// Makes one loop of a tangle, with a new gate for its head: the *hub*. Going round any of them may
// then lead to the head of any other, which loses their counts but no path.
static uint32_t untangle(Finder *f, Indexes *members, uint32_t head, Indexes *inside,
                         uint32_t size) {
    Flow *flow = f->flow;
    Arena *arena = f->program->arena;
    uint32_t hub = flow->vertices.count;
    Vertex old = flow->vertices.items[head];
    PUSH(arena, flow->vertices,
         (Vertex){.place = old.place,
                  .host = old.host,
                  .first_successor = flow->successors.count,
                  .is_gate = true});
    PUSH(arena, f->visits, (Visit){0});
    route_by_hub(f, members->items, members->count, head, hub);
    PUSH(arena, *members, hub);
    for (int64_t at = 0; (at = find_large_loop(f, *inside, size)) >= 0;) {
        const uint32_t *loop = inside->items + at;
        route_by_hub(f, loop, f->visits.items[*loop].component, *loop, hub);
        arena_release(arena, inside->items);
        *inside = find_components(f, members->items, members->count, hub);
    }
    return hub;
}

// Many jumps that may each go to many places make loops that mean nothing, to any depth.
static bool is_dense(const Flow *flow, const uint32_t *members, uint32_t count) {
    uint32_t edges = 0;
    for (uint32_t i = 0; i < count; i++)
        edges += flow->vertices.items[members[i]].successor_count;
    return edges > DENSE * count;
}

static void place_vertex(Finder *f, uint32_t vertex, uint32_t loop) {
    f->flow->vertices.items[vertex].loop = loop;
    PUSH(f->program->arena, f->order, vertex);
}

static void place_components(Finder *f, Indexes components, uint32_t loop, unsigned depth);

static void place_loop(Finder *f, const uint32_t *found, uint32_t count, uint32_t parent,
                       unsigned depth) {
    Arena *arena = f->program->arena;
    Indexes members = {0};
    for (uint32_t i = 0; i < count; i++)
        PUSH(arena, members, found[i]);
    Indexes inside = find_components(f, found, count, found[0]);
    uint32_t head = better_head(f, found, count, found[0]),
             outer_jump = find_outer_jump(f, found, count, head);
    Assumption *trips = f->flow->vertices.items[head].trips;
    uint32_t inner_label = trips ? find_inner_label(f->flow, found, count, head) : 0;
    if (trips && heads_inner_loop(f, found, count, head)) {
        uint32_t inner = separate_heads(f, found, count, head, NO_VERTEX, 0);
        PUSH(arena, members, inner);
    } else if (outer_jump != NO_VERTEX && trips && !inner_label) {
        trips->outer_jump = f->flow->vertices.items[outer_jump].place;
    } else if (outer_jump != NO_VERTEX || inner_label) {
        uint32_t inner = separate_heads(f, found, count, head, outer_jump, inner_label);
        PUSH(arena, members, inner);
    }
    if (head != found[0] || members.count != count) {
        arena_release(arena, inside.items);
        inside = find_components(f, members.items, members.count, head);
    }
    bool is_flat = depth + 1 >= DEEPEST_LOOP || is_dense(f->flow, found, count);
    uint32_t size = is_flat ? 0 : LARGE_LOOP;
    if ((is_flat || depth >= TANGLE_DEPTH) && find_large_loop(f, inside, size) >= 0)
        head = untangle(f, &members, head, &inside, size);
    arena_release(arena, members.items);
    uint32_t loop = f->flow->loops.count;
    PUSH(arena, f->flow->loops, (Loop){.head = f->order.count, .parent = parent});
    place_vertex(f, head, loop);
    place_components(f, inside, loop, depth + 1);
    f->flow->loops.items[loop].end = f->order.count;
}

static void place_components(Finder *f, Indexes components, uint32_t loop, unsigned depth) {
    for (uint32_t end = components.count; end;) {
        uint32_t count = f->visits.items[components.items[end - 1]].component;
        const uint32_t *members = components.items + (end -= count);
        if (count > 1 || leads_to(f->flow, *members, *members))
            place_loop(f, members, count, loop, depth);
        else
            place_vertex(f, *members, loop);
    }
    arena_release(f->program->arena, components.items);
}

static void renumber(Finder *f) {
    Flow *flow = f->flow;
    Vertex *old = flow->vertices.items,
           *vertices = arena_resize(f->program->arena, NULL, f->order.count * sizeof(Vertex));
    for (uint32_t i = 0; i < f->order.count; i++) {
        vertices[i] = old[f->order.items[i]];
        f->visits.items[f->order.items[i]].position = i;
    }
    EACH (Successor, next, flow->successors)
        next->vertex = f->visits.items[next->vertex].position;
    flow->entry = f->visits.items[flow->entry].position;
    flow->vertices.items = vertices;
    flow->vertices.count = flow->vertices.capacity = f->order.count;
    arena_release(f->program->arena, old);
}

static void describe_loop(Program *program, Flow *flow, Loop *loop) {
    loop->first_place = NO_PLACE;
    for (uint32_t at = loop->head; at < loop->end; at++) {
        const Vertex *vertex = &flow->vertices.items[at];
        const Instruction *instruction = program_assembled(program, vertex->place);
        loop->bytes += vertex->is_gate ? 0U : instruction ? instruction->size : 1U;
        loop->first_place = MIN(loop->first_place, vertex->place);
        loop->last_place = MAX(loop->last_place, vertex->place);
        loop->is_watched |= program_is(program, vertex->place, TRAIT_WATCHED);
        EACH_SUCCESSOR (next, flow, at) {
            Loop *inner = &flow->loops.items[flow->vertices.items[next->vertex].loop];
            loop->has_exit |= !loop_holds(loop, next->vertex);
            inner->shares_head |= loop != flow->loops.items &&
                                  &flow->loops.items[inner->parent] == loop && inner != loop &&
                                  next->vertex == inner->head && at < inner->head &&
                                  next->is_jump && next->place < vertex->place;
        }
    }
}

void loops_find(Program *program, Flow *flow) {
    Arena *arena = program->arena;
    Finder f = {.program = program, .flow = flow};
    Indexes all = {0};
    do { // there is always the entry
        uint32_t vertex = all.count;
        PUSH(arena, all, vertex);
        PUSH(arena, f.visits, (Visit){0});
    } while (all.count < flow->vertices.count);
    PUSH(arena, flow->loops, (Loop){0});
    place_components(&f, find_components(&f, all.items, all.count, NO_VERTEX), 0, 0);
    renumber(&f);
    flow->loops.items[0].end = flow->vertices.count;
    for (uint32_t i = flow->loops.count; i--;) {
        Loop *loop = &flow->loops.items[i], *parent = &flow->loops.items[loop->parent];
        describe_loop(program, flow, loop);
        if (i)
            parent->height = (uint8_t)MAX(parent->height, loop->height + 1);
    }
    tangles_mark(arena, flow);
    void *scratch[] = {all.items, f.visits.items, f.order.items, f.path.items, f.open.items};
    for (size_t i = 0; i < COUNT_OF(scratch); i++)
        arena_release(arena, scratch[i]);
}
