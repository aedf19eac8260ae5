// Looks are taken callees first, to find where the beam is as each returns if it sets the beam
// itself; and then callers first, to give each the positions that it is entered at.
#include "timing/paths/beam.h"

static const Ray unknown = {.kind = BEAM_UNKNOWN};

typedef struct Follower {
    Beams beams;
    Ray *entries; // by sheet
    Ray **exits;  // by sheet and exit: as it leaves, whatever it was entered with
    const Graph *graph;
    Ray *rays; // of the graph in hand
    bool is_final;
} Follower;

static Ray column_of(const Beams *b, Ray ray) {
    return ray.spread < b->line ? (Ray){BEAM_COLUMN, ray.first % b->line, ray.spread, 0} : unknown;
}

static Ray tidy(const Beams *b, Ray ray) {
    if (ray.kind == BEAM_COLUMN || (b->loses_line && ray.first + ray.spread >= b->frame))
        return column_of(b, ray);
    ray.first %= b->frame;
    if (ray.spread > b->frame / 2)
        return unknown;
    return ray.later && ray.first + ray.later >= b->frame ? column_of(b, ray) : ray;
}

// The fewest columns that take in both.
static Ray join_columns(const Beams *b, Ray x, Ray y) {
    uint32_t y_after = (y.first % b->line + b->line - x.first % b->line) % b->line,
             x_after = (b->line - y_after) % b->line, from_x = MAX(x.spread, y_after + y.spread),
             from_y = MAX(y.spread, x_after + x.spread);
    return column_of(
        b, (Ray){BEAM_COLUMN, from_x <= from_y ? x.first : y.first, MIN(from_x, from_y), 0});
}

static Ray join(const Beams *b, Ray x, Ray y) {
    if (x.kind == BEAM_UNSEEN || y.kind == BEAM_UNSEEN)
        return x.kind == BEAM_UNSEEN ? y : x;
    if (x.kind == BEAM_UNKNOWN || y.kind == BEAM_UNKNOWN)
        return unknown;
    Ray columns = join_columns(b, x, y);
    if (x.kind == BEAM_COLUMN || y.kind == BEAM_COLUMN)
        return columns;
    uint32_t first = MIN(x.first, y.first), last_start = MAX(x.first + x.later, y.first + y.later),
             spread = MAX(x.first + x.later + x.spread, y.first + y.later + y.spread) - first;
    if (spread < b->line || columns.kind == BEAM_UNKNOWN || columns.spread > b->line / 2)
        return tidy(b, (Ray){BEAM_POSITION, first, spread, 0});
    uint32_t lead = (first % b->line + b->line - columns.first) % b->line;
    if (lead > first)
        return columns;
    first -= lead;
    return tidy(
        b, (Ray){BEAM_POSITION, first, columns.spread, (last_start - first) / b->line * b->line});
}

static uint32_t within_frame(const Beams *b, uint32_t cycles) {
    return cycles % b->frame + (b->loses_line && cycles >= b->frame ? b->frame : 0);
}

static Ray advance(const Beams *b, Ray ray, Time time) {
    if (ray.kind == BEAM_UNSEEN || ray.kind == BEAM_UNKNOWN || !time_exists(time))
        return time_exists(time) ? ray : (Ray){0};
    if (time.max - time.min > b->frame)
        return unknown;
    ray.first += within_frame(b, time.min);
    ray.spread += time.max - time.min;
    return tidy(b, ray);
}

// `time` is some whole trips round a loop. If each is whole lines, the column is kept.
static Ray advance_by_trips(const Beams *b, Ray ray, Time time, Time trip) {
    bool is_known = ray.kind == BEAM_POSITION || ray.kind == BEAM_COLUMN;
    if (!is_known || !time_is_exact(trip) || trip.min % b->line || time_is_exact(time))
        return advance(b, ray, time);
    if (trip.min % b->frame == 0 && !b->loses_line)
        return ray;
    if (ray.kind == BEAM_COLUMN || time.max - time.min >= b->frame)
        return column_of(b, ray);
    ray.first += within_frame(b, time.min);
    ray.later += time.max - time.min;
    return tidy(b, ray);
}

static bool sets_or_loses_beam(const Follower *f, const Node *node) {
    if (node->kind != NODE_CALL)
        return node->kind == NODE_ANCHOR;
    const Traits *traits = &paths_callee(f->beams.paths, node)->look->record.traits;
    return traits->has_anchor || traits->lets_interrupts;
}

static bool is_apart(const Beams *b, Ray known, const Assumption *given) {
    if (known.kind != BEAM_POSITION && known.kind != BEAM_COLUMN)
        return false;
    uint32_t width = given->high - given->low;
    bool is_one_line = known.kind == BEAM_POSITION && !known.later;
    if (given->keeps_column && (given->low + b->frame - known.first) % b->line > known.spread)
        return true;
    uint32_t cycle = is_one_line ? b->frame : b->line,
             after = (given->low % cycle + cycle - known.first % cycle) % cycle;
    return after > known.spread && after + width < cycle;
}

static Ray anchor(Follower *f, const Node *node, Ray known) {
    Assumption *given = &f->beams.paths->program->layout->assumptions.items[node->detail];
    if (f->is_final && is_apart(&f->beams, known, given)) {
        given->refuted = true;
        given->found_low = known.first;
        given->found_high = known.first + known.spread;
        given->found_column = known.kind == BEAM_COLUMN || known.later;
    } else if (f->is_final) {
        given->met = true;
    }
    bool says_more = known.kind == BEAM_POSITION && known.first >= given->low &&
                     known.first + known.later + known.spread <= given->high;
    uint32_t width = given->high - given->low;
    if (given->keeps_column)
        return says_more && !known.spread ? known : (Ray){BEAM_POSITION, given->low, 0, width};
    return says_more ? known : (Ray){BEAM_POSITION, given->low, width, 0};
}

static Ray carry(Follower *f, const Node *node, const Edge *edge, Ray ray) {
    const Paths *paths = f->beams.paths;
    if (node->kind == NODE_CALL && paths_callee(paths, node)->look->record.traits.has_anchor)
        return f->exits[paths->sheet_of[node->detail]][edge->exit];
    // A second processor's cycles are not the video's.
    bool is_video_time = node->place < FIRST_CELL ||
                         program_machine(paths->program, node->place)->family->line_cycles;
    return edge->flags & EDGE_INTERRUPTIBLE || !is_video_time ? unknown
                                                              : advance(&f->beams, ray, edge->time);
}

static void pass_on(Follower *f, uint32_t index, Ray ray) {
    const Node *node = &f->graph->nodes.items[index];
    if (node->kind == NODE_ANCHOR)
        ray = anchor(f, node, ray);
    if (node->kind == NODE_CALL && f->is_final) {
        Ray *entry = &f->entries[f->beams.paths->sheet_of[node->detail]];
        *entry = join(&f->beams, *entry, ray);
    }
    EACH_EDGE (edge, f->graph, index)
        if (!(edge->flags & (EDGE_OPEN | EDGE_BACK)))
            f->rays[edge->to] = join(&f->beams, f->rays[edge->to], carry(f, node, edge, ray));
}

static void follow(Follower *f, uint32_t first, uint32_t end);

static bool keeps_beam(const Follower *f, const Summary *summary) {
    for (uint32_t index = summary->head; index <= summary->latch; index++)
        if (sets_or_loses_beam(f, &f->graph->nodes.items[index]) ||
            f->graph->nodes.items[index].flags & NODE_INTERRUPTIBLE)
            return false;
    return true;
}

static void follow_trip(Follower *f, const Summary *summary, Ray head) {
    for (uint32_t index = summary->head; index < summary->end; index++)
        f->rays[index] = (Ray){0};
    f->rays[summary->head] = head;
    pass_on(f, summary->head, head);
    follow(f, summary->head + 1, summary->latch);
}

static void follow_loop(Follower *f, const Summary *summary) {
    Paths *paths = f->beams.paths;
    Ray entry = f->rays[summary->head];
    if (!keeps_beam(f, summary)) {
        bool is_final = f->is_final;
        f->is_final = false;
        follow_trip(f, summary, unknown);
        f->is_final = is_final;
        Ray head = join(&f->beams, entry, f->rays[summary->latch]);
        if (is_final || head.kind != BEAM_UNKNOWN)
            follow_trip(f, summary, head);
        for (uint32_t index = summary->latch + 1; index < summary->end; index++)
            EACH_EDGE (edge, f->graph, index)
                if (!(edge->flags & EDGE_OPEN))
                    f->rays[edge->to] = join(&f->beams, f->rays[edge->to], f->rays[index]);
        return;
    }
    follow_trip(f, summary, advance_by_trips(&f->beams, entry, summary->all_trips, summary->trip));
    Time *times =
        arena_resize(paths->program->arena, NULL, (summary->end - summary->head) * sizeof(Time));
    graph_add_up(paths->lists, f->graph, summary->head, summary->end, times);
    for (uint32_t index = summary->latch + 1; index < summary->end; index++) {
        EACH_EDGE (edge, f->graph, index) {
            Ray ray =
                advance(&f->beams, advance_by_trips(&f->beams, entry, edge->time, summary->trip),
                        times[index - summary->head]);
            if (!(edge->flags & EDGE_OPEN))
                f->rays[edge->to] = join(&f->beams, f->rays[edge->to],
                                         edge->flags & EDGE_INTERRUPTIBLE ? unknown : ray);
        }
    }
    arena_release(paths->program->arena, times);
}

static void follow(Follower *f, uint32_t first, uint32_t end) {
    for (uint32_t index = first; index < end; index++) {
        const Node *node = &f->graph->nodes.items[index];
        if (node->kind == NODE_HEAD) {
            follow_loop(f, &f->graph->summaries.items[node->detail]);
            index = f->graph->summaries.items[node->detail].end - 1;
        } else if (f->rays[index].kind != BEAM_UNSEEN) {
            if (node->beam)
                f->rays[index] = tidy(&f->beams, (Ray){BEAM_POSITION, node->beam - 1U, 0, 0});
            pass_on(f, index, f->rays[index]);
        }
    }
}

static void follow_sheet(Follower *f, uint32_t index, Ray entry) {
    const Look *look = f->beams.paths->sheets.items[index].look;
    f->graph = &look->graph;
    f->rays = f->beams.rays[index] =
        NEW_ARRAY(f->beams.paths->program->arena, Ray, f->graph->nodes.count);
    f->rays[0] = entry;
    follow(f, 0, f->graph->nodes.count);
}

Beams beams_follow(Paths *paths) {
    Program *program = paths->program;
    uint32_t count = paths->sheets.count;
    Follower f = {.beams.paths = paths};
    EACH (const Assumption, given, program->layout->assumptions) {
        const Family *family = given->place ? program_machine(program, given->place)->family : NULL;
        if (given->subject == ABOUT_BEAM && family && family->line_cycles) {
            f.beams.line = family->line_cycles;
            f.beams.loses_line = family->has_long_frames;
            f.beams.frame = (uint32_t)family->line_cycles * family->frame_lines;
        }
    }
    if (!f.beams.line)
        return f.beams;
    f.beams.rays = NEW_ARRAY(program->arena, Ray *, count);
    f.entries = NEW_ARRAY(program->arena, Ray, count);
    f.exits = NEW_ARRAY(program->arena, Ray *, count);
    for (uint32_t i = 0; i < count; i++) {
        const Sheet *sheet = &paths->sheets.items[i];
        if (!sheet->look->record.traits.has_anchor || !sheet->callers.count)
            continue;
        follow_sheet(&f, i, unknown);
        f.exits[i] = f.rays + f.graph->nodes.count - sheet->look->exits.count;
    }
    f.is_final = true;
    for (uint32_t i = count; i--;) {
        const Sheet *sheet = &paths->sheets.items[i];
        bool is_entered_blind = sheet->is_root;
        EACH (const Spot, caller, sheet->callers)
            is_entered_blind = is_entered_blind || !f.beams.rays[caller->sheet];
        Ray entry = is_entered_blind || f.entries[i].kind == BEAM_UNSEEN ? unknown : f.entries[i];
        if (entry.kind != BEAM_UNKNOWN || sheet->look->record.traits.has_anchor)
            follow_sheet(&f, i, entry);
    }
    return f.beams;
}

Ray beams_at(const Beams *beams, Place place) {
    Spots spots = paths_at(beams->paths, place);
    Ray all = {0};
    for (uint32_t i = 0; beams->rays && i < spots.count && all.kind != BEAM_UNKNOWN; i++) {
        const Ray *rays = beams->rays[spots.items[i].sheet];
        all = join(beams, all, rays ? rays[spots.items[i].node] : unknown);
    }
    return all.kind == BEAM_UNSEEN ? unknown : all;
}
