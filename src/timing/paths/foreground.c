#include "timing/paths/foreground.h"

#include <string.h>

enum { MOST_VISITS = 4000000, MOST_RESTS = 16, MOST_LAPS = 8, PART_BITS = 64 };

typedef struct Arrival {
    const Setup *setup; // NULL if nothing arrives
    const Cue *cue;     // whose own code this is; it knows what it is doing
    uint32_t age;       // the most cycles since a part was started
    Place off_at;
    Lapse off; // since interrupts were turned off there
} Arrival;

typedef struct Follower {
    Paths *paths;
    Arena *arena;
    const Habits *habits;
    const Video *video;
    Production *production;
    Foreground found;
    DataWrites *writes; // only for a handler
    uint32_t visits;
} Follower;

static uint64_t bit_of(uint32_t part) {
    return part < PART_BITS ? (uint64_t)1 << part : 0;
}

static void arrive(const Follower *f, Arrival *into, Arrival more) {
    if (!into->setup || !more.setup) {
        *into = into->setup ? *into : more;
        return;
    }
    if (more.off.exists && (!into->off.exists || more.off.likely > into->off.likely))
        into->off_at = more.off_at;
    lapse_include(&into->off, more.off);
    into->setup = setup_join(f->arena, into->setup, more.setup);
    into->age = MAX(into->age, more.age);
}

static void note_rest(Follower *f, Arrival at) {
    if (!at.setup || !at.setup->running || at.cue)
        return;
    EACH (const Setup *, known, f->found.at_rest)
        if (setups_are_equal(*known, at.setup))
            return;
    if (f->found.at_rest.count < MOST_RESTS)
        PUSH(f->arena, f->found.at_rest, at.setup);
}

static uint32_t least_window(const Production *production, uint64_t running) {
    uint32_t window = UNBOUNDED;
    for (uint32_t i = 0; i < production->parts.count; i++)
        if (running & bit_of(i))
            EACH (const Handler, handler, production->parts.items[i].handlers)
                window = MIN(window, handler->window);
    return window;
}

static void note_blackout(Follower *f, Arrival at, Place on_at) {
    Production *production = f->production;
    uint32_t window = least_window(production, at.setup->running);
    // A window of a line or more is one that was made wide enough for the operating system's calls.
    bool is_too_long =
        at.off.likely > window || (at.off.most > window && window < production->line);
    if (!is_too_long || at.age <= production->grace)
        return;
    EACH (Blackout, known, production->blackouts) {
        if (known->off_at == at.off_at) {
            lapse_include(&known->time, at.off);
            return;
        }
    }
    PUSH(f->arena, production->blackouts, (Blackout){at.off_at, on_at, at.off, window});
}

static Arrival after_cue(const Follower *f, Arrival at, const Cue *cue) {
    Setup changed = *at.setup;
    if (cue->kind != CUE_NARROW)
        changed.running = cue->kind == CUE_STOP ? 0 : bit_of(cue->part);
    if (cue->kind == CUE_START || cue->kind == CUE_NARROW)
        changed.selected = ANY_SELECTION;
    if (cue->kind == CUE_START) {
        changed.values[CRTC_MODE] = 0;
        at.age = 0;
    }
    at.setup = setup_replace(f->arena, at.setup, &changed);
    at.cue = NULL;
    return at;
}

static Arrival meet_cues(Follower *f, Arrival at, Place place) {
    EACH (const Cue, cue, f->production->cues) {
        if (cue->first != place)
            continue;
        const Setup **known = &f->found.at_cues[cue - f->production->cues.items];
        *known = setup_join(f->arena, *known, at.setup);
        if (cue->kind == CUE_SWITCH)
            return after_cue(f, at, cue);
        return (Arrival){.setup = at.setup, .cue = cue, .age = UNBOUNDED};
    }
    return at;
}

static void note_write(Follower *f, const Graph *graph, const Node *node, Selection selected) {
    const DeviceWrite *write = node_write(graph, node);
    for (unsigned address = write ? write->first : 1; write && address <= write->last; address++) {
        if (f->video->port_at(address) != PORT_DATA)
            continue;
        EACH (DataWrite, known, *f->writes) {
            if (known->place == node->place) {
                known->selected |= selected;
                return;
            }
        }
        PUSH(f->arena, *f->writes, (DataWrite){node->place, selected});
        return;
    }
}

static void cross(const Follower *f, const Graph *graph, const Edge *edge, Arrival at,
                  Arrival *arrivals) {
    if (edge->flags & (EDGE_OPEN | EDGE_BACK))
        return;
    const Node *from = &graph->nodes.items[edge->from], *to = &graph->nodes.items[edge->to];
    if (from->flags & NODE_INTERRUPTIBLE && !(to->flags & NODE_INTERRUPTIBLE) && !at.cue) {
        at.off_at = from->place;
        at.off = lapse_exactly(0);
    }
    if (edge_leaves(graph, edge))
        at.setup = setup_after_leaving(f->arena, at.setup);
    at.off = lapse_after(f->paths, f->habits, graph, edge, at.off);
    at.age = (uint32_t)MIN((uint64_t)at.age + edge->time.max, UNBOUNDED);
    if (at.cue && to->kind != NODE_LATCH && to->kind != NODE_LEAVE &&
        (to->place < at.cue->first || to->place >= at.cue->end))
        at = after_cue(f, at, at.cue);
    arrive(f, &arrivals[edge->to], at);
}

// Returns an Arrival for each node, which the caller releases.
static Arrival *follow_sheet(Follower *f, uint32_t sheet, Arrival entry);

static bool enters_call(Follower *f, const Graph *graph, uint32_t index, Arrival at,
                        Arrival *arrivals) {
    const unsigned both = HABIT_INTERRUPTS_ON | HABIT_INTERRUPTS_OFF;
    uint32_t sheet = f->paths->sheet_of[graph->nodes.items[index].detail];
    unsigned habits = f->habits->of[sheet];
    const Look *callee = f->paths->sheets.items[sheet].look;
    if (at.cue || (!(habits & (HABIT_SETS_VIDEO | HABIT_CUES)) && (habits & both) != both &&
                   callee->exits.count && !callee->record.traits.has_anchor))
        return false;
    Arrival *inside = follow_sheet(f, sheet, at);
    uint32_t first_exit = callee->graph.nodes.count - callee->exits.count;
    EACH_EDGE (edge, graph, index)
        if (!(edge->flags & EDGE_OPEN))
            arrive(f, &arrivals[edge->to], inside[first_exit + edge->exit]);
    arena_release(f->arena, inside);
    return true;
}

static void visit(Follower *f, const Graph *graph, uint32_t index, Arrival *arrivals) {
    const Node *node = &graph->nodes.items[index];
    Arrival at = arrivals[index];
    if (node->flags & NODE_INTERRUPTIBLE && at.off.exists) {
        const Edge *last = &graph->edges.items[node->parent];
        note_blackout(f, at, graph->nodes.items[last->from].place);
        at.off = (Lapse){0};
    }
    if (node->kind == NODE_INSTRUCTION && !at.cue)
        at = meet_cues(f, at, node->place);
    if (node->kind == NODE_ANCHOR && !f->found.at_anchor)
        f->found.at_anchor = at.setup;
    if (node->kind == NODE_CALL && enters_call(f, graph, index, at, arrivals))
        return;
    if (f->writes)
        note_write(f, graph, node, at.setup->selected);
    if (!at.cue)
        at.setup = setup_after(f->paths->program, f->video, at.setup, graph, node);
    EACH_EDGE (edge, graph, index)
        cross(f, graph, edge, at, arrivals);
}

static void follow(Follower *f, const Graph *graph, uint32_t first, uint32_t end,
                   Arrival *arrivals);

// Goes round until the head takes in all that comes back to it. If interrupts are off all the way
// round, the LEAVE edges add the time of the trips; if not, one trip before the last is enough.
static void follow_loop(Follower *f, const Graph *graph, const Summary *loop, Arrival *arrivals) {
    Arrival head = arrivals[loop->head];
    bool is_all_off = true;
    for (int lap = 0; lap < MOST_LAPS; lap++) {
        memset(arrivals + loop->head, 0, (loop->end - loop->head) * sizeof *arrivals);
        arrivals[loop->head] = head;
        visit(f, graph, loop->head, arrivals);
        follow(f, graph, loop->head + 1, loop->latch, arrivals);
        Arrival back = arrivals[loop->latch], before = head;
        is_all_off = head.off.exists && back.off.exists && back.off_at == head.off_at &&
                     back.off.least >= head.off.least + loop->trip.min;
        back.off = is_all_off || lap ? (Lapse){0} : back.off;
        back.age = (uint32_t)MIN((uint64_t)back.age + loop->all_trips.max, UNBOUNDED);
        back.age = lap ? 0 : back.age;
        arrive(f, &head, back);
        if (head.setup == before.setup && !back.off.exists &&
            (head.age == before.age || before.age > f->production->grace))
            break;
    }
    if (loop->most_trips == UNBOUNDED)
        note_rest(f, head);
    for (uint32_t index = loop->latch + 1; index < loop->end; index++) {
        EACH_EDGE (edge, graph, index) {
            if (is_all_off || arrivals[index].cue)
                cross(f, graph, edge, arrivals[index], arrivals);
            else if (!(edge->flags & EDGE_OPEN))
                arrive(f, &arrivals[edge->to], arrivals[index]);
        }
    }
}

static void follow(Follower *f, const Graph *graph, uint32_t first, uint32_t end,
                   Arrival *arrivals) {
    f->visits += MIN(end - first, MOST_VISITS - f->visits);
    for (uint32_t index = first; index < end && f->visits < MOST_VISITS; index++) {
        const Node *node = &graph->nodes.items[index];
        if (!arrivals[index].setup)
            continue;
        if (node->kind == NODE_HEAD) {
            follow_loop(f, graph, &graph->summaries.items[node->detail], arrivals);
            index = graph->summaries.items[node->detail].end - 1;
        } else {
            visit(f, graph, index, arrivals);
        }
    }
}

static Arrival *follow_sheet(Follower *f, uint32_t sheet, Arrival entry) {
    const Graph *graph = &f->paths->sheets.items[sheet].look->graph;
    size_t size = graph->nodes.count * sizeof(Arrival);
    Arrival *arrivals = arena_zeroed(f->arena, size);
    arrivals[0] = entry;
    follow(f, graph, 0, graph->nodes.count, arrivals);
    return arrivals;
}

static void follow_root(Follower *f, uint32_t sheet) {
    const Look *look = f->paths->sheets.items[sheet].look;
    Arrival *arrivals =
        follow_sheet(f, sheet, (Arrival){.setup = setup_unknown(f->arena), .age = UNBOUNDED});
    for (uint32_t i = look->graph.nodes.count - look->exits.count; i < look->graph.nodes.count; i++)
        note_rest(f, arrivals[i]);
    arena_release(f->arena, arrivals);
}

Foreground foreground_follow(Paths *paths, const Habits *habits, const Video *video,
                             Production *production) {
    Arena *arena = paths->program->arena;
    Follower f = {
        paths,      arena,
        habits,     video,
        production, .found.at_cues = NEW_ARRAY(arena, const Setup *, production->cues.count)};
    for (uint32_t i = 0; i < paths->sheets.count; i++) {
        const Look *look = paths->sheets.items[i].look;
        if (paths->sheets.items[i].is_root &&
            !program_is(paths->program, look_place(look), MARK_HANDLER) &&
            (habits->of[i] & HABIT_CUES || look->record.traits.has_anchor))
            follow_root(&f, i);
    }
    paths->work += f.visits;
    f.found.is_cut_short = f.visits == MOST_VISITS;
    return f.found;
}

DataWrites foreground_list_writes(Paths *paths, const Habits *habits, const Video *video,
                                  uint32_t sheet) {
    DataWrites writes = {0};
    Production none = {0};
    Follower f = {paths, paths->program->arena, habits, video, &none, .writes = &writes};
    follow_root(&f, sheet);
    paths->work += f.visits;
    if (f.visits == MOST_VISITS)
        PUSH(f.arena, writes, (DataWrite){NO_PLACE, ANY_SELECTION});
    return writes;
}
