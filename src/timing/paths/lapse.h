// Adds up Lapses along the edges of a graph.
#pragma once

#include "timing/paths/parts.h"
#include "timing/paths/paths.h"

// What a look, or anything that it calls, may do.
typedef enum Habit {
    HABIT_GUESSES = 1, // it has a loop whose count is not known
    HABIT_INTERRUPTS_ON = 2,
    HABIT_INTERRUPTS_OFF = 4,
    HABIT_SETS_VIDEO = 8, // or calls outside the source, which may
    HABIT_CUES = 16,
} Habit;

// The trips after the first of an unrolled loop whose count is not known.
typedef struct GuessedTrips {
    const Graph *graph;
    uint32_t first, end; // nodes
} GuessedTrips;

typedef struct Habits {
    uint8_t *of; // by sheet
    VECTOR(GuessedTrips) guessed;
} Habits;

const Habits *lapse_find_habits(const Paths *paths, const Video *video,
                                const Production *production);
Lapse lapse_after(const Paths *paths, const Habits *habits, const Graph *graph, const Edge *edge,
                  Lapse before);

static inline Lapse lapse_exactly(uint32_t cycles) {
    return (Lapse){cycles, cycles, cycles, 0, true};
}

// NULL if the node makes no write to a device.
static inline const DeviceWrite *node_write(const Graph *graph, const Node *node) {
    bool writes =
        node->kind == NODE_INSTRUCTION && node->detail && !(node->flags & NODE_MEASURED_PAD);
    return writes ? &graph->device_writes.items[node->detail - 1] : NULL;
}

static inline bool node_calls_outside(const Node *node) {
    return node->kind == NODE_GATE && node->detail == RETURNS_HERE;
}

static inline bool edge_leaves(const Graph *graph, const Edge *edge) {
    return graph->nodes.items[edge->from].kind == NODE_GATE &&
           blame_obstacle(edge->time.blame) == OBSTACLE_LEAVES;
}
