// The flow graph of one routine: all the code that its entry leads to, with calls stepped over.
//
// A *vertex* is an instruction, or a *gate*: a point just before one, where an ASSUME applies or an
// outer loop begins. Vertices are in the order in which they can run. Every loop is a consecutive
// range of them, with its *head* first, so the only edges that lead backward go to a head.
#pragma once

#include "timing/program/decode.h"

enum { NO_VERTEX = UINT32_MAX };
// A routine whose entry has this rank starts with a jump by the TARGET registers. Its place is the
// operand of the call that set those.
enum { DISPATCH_RANK = UINT32_MAX - 1 };

typedef struct Successor {
    Place place;
    uint32_t vertex;
    uint32_t rank;
    bool is_jump;
} Successor;

typedef struct Vertex {
    Place place, host;
    Assumption *assumption; // that a gate applies, or NULL
    Assumption *trips;      // that counts arrivals here, or NULL
    uint32_t first_successor, successor_count;
    uint32_t found_count;     // the last so many of those are FoundEdges, in order of place
    uint32_t loop;            // the innermost that holds it; 0 is the whole routine
    uint32_t split_registers; // a bit for each register whose values are taken one by one from here
    uint32_t split_until;     // the last vertex that needs them apart
    bool is_gate, is_jumped_to, dispatches;
    bool leads_straight_on; // to the next vertex, which is a mere instruction of the same loop
    bool starts_afresh;     // the program resets its stack here, so what follows is no part of the
                            // routine
} Vertex;

typedef struct Loop {
    uint32_t head, end;
    uint32_t parent;
    Place first_place, last_place;
    uint32_t bytes;
    uint32_t pattern; // see patterns.h; 0 if it has an ASSUME, a pad or a question in it
    uint8_t height;   // how deeply loops nest inside it
    bool has_exit, is_watched;
    bool shares_head; // the loop round it jumps back to its head too
    bool is_tangled;  // it may be come to first, so that the loop round it seems to be part of it
} Loop;

static inline bool loop_holds(const Loop *loop, uint32_t vertex) {
    return vertex >= loop->head && vertex < loop->end;
}

static inline bool loop_lies_round(const Loop *loop, Place place) {
    return place >= loop->first_place && place <= loop->last_place;
}

typedef struct Flow {
    VECTOR(Vertex) vertices;
    VECTOR(Successor) successors;
    VECTOR(Loop) loops;
    uint32_t entry;
    uint32_t fragments; // how many others it runs on into
} Flow;

// An edge that the assembled bytes do not show, such as that of a computed jump.
typedef struct FoundEdge {
    Place from;
    Destination to;
} FoundEdge;

// A jump or patch at `user` needs the values of a register at `source` one by one.
typedef struct Split {
    Place source, user;
    uint8_t reg;
    uint8_t lasts; // for this many vertices after the user
} Split;

// What a flow graph is built from. The search adds to the edges and splits as it finds them.
typedef struct Outline {
    Destination entry;
    Place host;
    Place stop_at;   // nothing follows this place; or NO_PLACE
    bool stops_past; // nor is there any way to a later one
    // Code that may have been overwritten may be entered at every instruction, and to follow it
    // whole from each would never end. So a *fragment* soon stops at the starts of others.
    bool is_fragment;
    VECTOR(FoundEdge) edges;
    VECTOR(Split) splits;
} Outline;

static inline Successor *flow_successors(const Flow *flow, uint32_t vertex) {
    return flow->successors.items + flow->vertices.items[vertex].first_successor;
}

#define EACH_SUCCESSOR(next, flow, vertex)                                                         \
    for (Successor *next = flow_successors(flow, vertex);                                          \
         (next) < flow_successors(flow, vertex) + (flow)->vertices.items[vertex].successor_count;  \
         (next)++)

// Returns NO_VERTEX if it is no successor.
static inline uint32_t flow_follow(const Flow *flow, uint32_t vertex, Destination to) {
    const Successor *all = flow_successors(flow, vertex);
    uint32_t count = flow->vertices.items[vertex].successor_count,
             first_found = count - flow->vertices.items[vertex].found_count, at = first_found;
    for (uint32_t i = 0; i < first_found; i++)
        if (all[i].place == to.place && all[i].is_jump == to.is_jump)
            return all[i].vertex;
    for (uint32_t end = count; at < end;) {
        uint32_t middle = (at + end) / 2;
        if (all[middle].place < to.place)
            at = middle + 1;
        else
            end = middle;
    }
    for (; at < count && all[at].place == to.place; at++)
        if (all[at].is_jump == to.is_jump)
            return all[at].vertex;
    return NO_VERTEX;
}

static inline bool outline_excludes(const Outline *outline, Place place) {
    return outline->stops_past && place > outline->stop_at;
}

static inline bool flow_may_stop(const Program *program, const Outline *outline, const Flow *flow,
                                 Place place) {
    enum { LARGEST_FRAGMENT = 512 }; // in vertices
    return outline->is_fragment &&
           (flow->vertices.count >= LARGEST_FRAGMENT || program_is(program, place, TRAIT_FRAGMENT));
}
