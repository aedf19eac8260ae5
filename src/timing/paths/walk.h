// Shortest and longest times through one look's graph, from some nodes to others.
//
// A *sweep* carries times forward from its seeds, taking nodes in order. A summarised loop that has
// no end of the walk inside it is crossed by its LEAVE edges. Otherwise its backward edge is
// followed, and if the time grows a second time round, all of the loop's trips are added at once.
#pragma once

#include "timing/paths/paths.h"

// One edge of a path, and the path before it. `inside` is the path through the call that it makes.
typedef struct Link {
    const struct Link *before, *inside;
    const Look *look;
    const Edge *edge;
    Time time;
} Link;

typedef struct Reach {
    Time time;
    const Link *fastest, *slowest; // only if the walk keeps them
} Reach;

#define NO_REACH ((Reach){.time = NO_TIME})

// Where the paths from some seeds get to.
typedef struct Passage {
    Reach arrived; // at an end
    Time lost;     // at a jump that cannot be followed
    Reach exits[];
} Passage;

typedef enum Verdict { WALK_ON, WALK_ARRIVES, WALK_STOPS } Verdict;

typedef struct Walk {
    Paths *paths;
    Verdict (*judge)(struct Walk *walk, const Sheet *sheet, uint32_t node);
    // Whether a node may be an end, or a seed. NULL if no summarised loop is crossed in part.
    bool (*matters)(struct Walk *walk, const Node *node);
    // What a call does for this walk; NULL if its edges say all.
    const Passage *(*enter)(struct Walk *walk, Sheet *callee);
    bool keeps_paths;
    uint32_t sooner_than; // a path that cannot be is dropped; or 0
} Walk;

typedef struct Sweep {
    Walk *walk;
    Sheet *sheet;
    Passage *passage;
    uint32_t number;
    uint32_t cursor, end; // the nodes that may be waiting
    uint32_t limit;       // nodes from here on are left alone
} Sweep;

// Makes the passage if it is NULL. It lasts as long as the arena.
Sweep sweep_begin(Walk *walk, Sheet *sheet, Passage **passage);
// Starts at a node, which is not itself judged.
void sweep_seed(Sweep *sweep, uint32_t node);
// Starts at the far ends of a CALL node's edges, with the times of paths that began in the callee.
void sweep_seed_returns(Sweep *sweep, uint32_t node, const Passage *started);
// Starts at the far ends of a node's edges.
void sweep_seed_after(Sweep *sweep, uint32_t node);
void sweep_run(Sweep *sweep);
// Whether a sweep from this number on has come to the node.
bool sweep_has_met(const Sheet *sheet, uint32_t node, uint32_t since);

void reach_include(Lists *lists, Reach *into, Reach more);
