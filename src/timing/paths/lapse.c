#include "timing/paths/lapse.h"

// A loop that may go round anything from once to this often has a counter that could be any byte.
enum { ANY_BYTE_TRIPS = 250 };

static bool is_guess(const Graph *graph, const Edge *edge) {
    const Node *node = &graph->nodes.items[edge->from];
    if (node->kind != NODE_LEAVE)
        return false;
    const Summary *loop = &graph->summaries.items[node->detail];
    return loop->most_trips >= ANY_BYTE_TRIPS && edge->time.min / 2 <= loop->trip.min;
}

static bool is_guessed_run(const Graph *graph, const LoopRun *run) {
    uint32_t trips = 0;
    bool may_end_at_once = false;
    for (uint32_t index = run->first; run->repeats && index < run->end; index++) {
        const Node *node = &graph->nodes.items[index];
        trips += node->kind == NODE_INSTRUCTION && node->place == run->head;
        if (index < run->second_trip)
            EACH_EDGE (edge, graph, index)
                may_end_at_once |= !(edge->flags & EDGE_OPEN) && edge->to >= run->end;
    }
    return may_end_at_once && trips >= ANY_BYTE_TRIPS;
}

static unsigned habits_of(const Paths *paths, const Habits *habits, const Video *video,
                          const Graph *graph, uint32_t index) {
    const Node *node = &graph->nodes.items[index];
    const DeviceWrite *write = node_write(graph, node);
    unsigned found = node->flags & NODE_INTERRUPTIBLE ? HABIT_INTERRUPTS_ON : HABIT_INTERRUPTS_OFF;
    if (node->kind == NODE_CALL)
        found |= habits->of[paths->sheet_of[node->detail]];
    if (node_calls_outside(node) ||
        (write && video && (write->last > write->first || video->port_at(write->first))))
        found |= HABIT_SETS_VIDEO;
    EACH_EDGE (edge, graph, index)
        found |= is_guess(graph, edge)      ? HABIT_GUESSES
                 : edge_leaves(graph, edge) ? HABIT_SETS_VIDEO
                                            : 0U;
    return found;
}

const Habits *lapse_find_habits(const Paths *paths, const Video *video,
                                const Production *production) {
    Arena *arena = paths->program->arena;
    Habits *habits = NEW(arena, Habits);
    habits->of = NEW_ARRAY(arena, uint8_t, paths->sheets.count);
    EACH (const Cue, cue, production->cues) {
        Spots spots = paths_at(paths, cue->first);
        for (uint32_t i = 0; i < spots.count; i++)
            habits->of[spots.items[i].sheet] = HABIT_CUES;
    }
    for (uint32_t sheet = 0; sheet < paths->sheets.count; sheet++) {
        const Graph *graph = &paths->sheets.items[sheet].look->graph;
        for (uint32_t index = 0; index < graph->nodes.count; index++)
            habits->of[sheet] |= (uint8_t)habits_of(paths, habits, video, graph, index);
        uint32_t done = 0;
        EACH (const LoopRun, run, graph->runs) {
            if (run->first < done || !is_guessed_run(graph, run))
                continue;
            PUSH(arena, habits->guessed, (GuessedTrips){graph, run->second_trip, run->end});
            habits->of[sheet] |= HABIT_GUESSES;
            done = run->end;
        }
    }
    return habits;
}

static uint32_t add(uint32_t a, uint32_t b, uint32_t limit) {
    return (uint32_t)MIN((uint64_t)a + b, limit);
}

Lapse lapse_after(const Paths *paths, const Habits *habits, const Graph *graph, const Edge *edge,
                  Lapse before) {
    Time time = edge->time;
    if (!before.exists || !time_exists(time))
        return (Lapse){0};
    const Node *node = &graph->nodes.items[edge->from];
    bool is_loose =
        time.max == UNBOUNDED || is_guess(graph, edge) ||
        (node->kind == NODE_CALL && habits->of[paths->sheet_of[node->detail]] & HABIT_GUESSES);
    uint32_t likely = is_loose ? time.min : time.max;
    EACH (const GuessedTrips, trips, habits->guessed)
        if (trips->graph == graph && edge->from >= trips->first && edge->from < trips->end)
            likely = 0;
    return (Lapse){add(before.least, time.min, INT32_MAX), add(before.likely, likely, INT32_MAX),
                   add(before.most, time.max, UNBOUNDED), before.blame ? before.blame : time.blame,
                   true};
}
