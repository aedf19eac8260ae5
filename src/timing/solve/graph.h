// The ways that one routine can run from one starting state. A *node* is an instruction about to
// run in some state, or a point between instructions; an *edge* is one way on from it, with its
// time. Nodes are numbered in the order that they run, and each one's edges are consecutive.
//
// A loop is either unrolled, trip after trip, or *summarised*: one trip stands for all the rest. A
// summary runs from a HEAD node to a LATCH, whose edge is the only kind that leads backward. Each
// way out passes a LEAVE node, whose edge costs all of the whole trips made before leaving. So to
// add up a path straight through, ignore the backward edges.
#pragma once

#include "timing/program/program.h"

// An Obstacle and its place, in one word.
typedef uint32_t Blame;

static inline Blame blame_of(Obstacle obstacle, Place place) {
    return (uint32_t)obstacle << 28 | place;
}

static inline Obstacle blame_obstacle(Blame blame) {
    return (Obstacle)(blame >> 28);
}

static inline Place blame_place(Blame blame) {
    return blame & NO_PLACE;
}

// Bounds on the time of some paths. If there are none, `min` is UNBOUNDED.
typedef struct Time {
    uint32_t min, max;
    Blame blame; // for a `max` of UNBOUNDED
    List hopes;
    bool is_stretched; // so it depends on the phase
} Time;

#define NO_TIME ((Time){.min = UNBOUNDED})

static inline Time time_unbounded(Blame blame) {
    return (Time){.max = UNBOUNDED, .blame = blame};
}

static inline void time_add_hopes(Lists *lists, Time *time, List hopes) {
    time->hopes = list_union(lists, time->hopes, hopes);
}

static inline bool time_exists(Time time) {
    return time.min != UNBOUNDED;
}

static inline bool time_is_open(Time time) {
    return time.max == UNBOUNDED && time_exists(time);
}

static inline bool time_is_exact(Time time) {
    return time.min == time.max && time_exists(time);
}

static inline bool times_are_equal(Time a, Time b) {
    return a.min == b.min && a.max == b.max && a.blame == b.blame && a.hopes == b.hopes &&
           a.is_stretched == b.is_stretched;
}

static inline Span time_span(Time time) {
    return time_exists(time) ? (Span){time.min, time.max, true} : (Span){0};
}

// What is said of `more`, besides its bounds, is said of `into` too.
static inline void time_inherit(Lists *lists, Time *into, Time more) {
    if (!(more.blame | more.hopes | more.is_stretched))
        return;
    into->blame = into->blame ? into->blame : more.blame;
    time_add_hopes(lists, into, more.hopes);
    into->is_stretched |= more.is_stretched;
}

static inline Time time_add(Lists *lists, Time a, Time b) {
    if (!time_exists(a) || !time_exists(b))
        return NO_TIME;
    a.min = (uint32_t)MIN((uint64_t)a.min + b.min, UNBOUNDED - 1);
    a.max = (uint32_t)MIN((uint64_t)a.max + b.max, UNBOUNDED);
    time_inherit(lists, &a, b);
    return a;
}

static inline void time_include(Lists *lists, Time *into, Time more) {
    if (!time_exists(more))
        return;
    into->min = MIN(into->min, more.min);
    into->max = MAX(into->max, more.max);
    time_inherit(lists, into, more);
}

// From `least` to `most` repeats of a time. `most` may be UNBOUNDED, and then `blame` says why.
Time time_repeat(Time time, uint32_t least, uint32_t most, Blame blame);

typedef enum NodeKind {
    NODE_INSTRUCTION, // `detail` is its write to a device, plus 1; or its pad
    NODE_GATE,        // `detail` is RETURNS_HERE if its edge is a call that is not followed
    NODE_ANCHOR,      // `detail` is an ASSUME BEAM
    NODE_CALL, // after the call instruction itself; `detail` is the look, with an edge for each
               // exit
    NODE_HEAD, // for these three, `detail` is the summary
    NODE_LATCH,
    NODE_LEAVE,
    NODE_INSET, // `detail` is the look, with an edge for each exit; a finished graph has none
    NODE_EXIT,  // `detail` is which one
} NodeKind;

enum { RETURNS_HERE = 1 };

typedef enum NodeFlag {
    NODE_INTERRUPTIBLE = 1, // the program has turned interrupts on
    NODE_UNSTATED = 2,      // it has turned them neither on nor off
    NODE_CERTAIN = 4,       // every run of the routine from this state comes here
    NODE_MEASURED_PAD = 8,
    NODE_FORGETS_PHASE = 16, // a span starts here, and an interrupt may have come just before
} NodeFlag;

typedef struct Node {
    Place place;
    uint32_t first_edge;
    uint32_t parent; // the earliest edge that leads here, or 0
    uint32_t detail;
    union {
        struct {
            uint16_t least, most; // the instruction's cost, as it is listed
        };
        // Of a GATE that goes to the operating system. The argument is over &FF if it is not known.
        struct {
            uint16_t callee, argument;
        };
        uint16_t way_in; // of an INSET
    };
    uint8_t kind, flags, phase, causes;
    uint8_t demands; // these two are as in a Shape
    uint16_t beam;
} Node;

typedef enum EdgeFlag {
    EDGE_OPEN = 1, // it leads to no node, or not yet; `to` is then the next edge of its chain
    EDGE_BACK = 2,
    EDGE_TAKEN = 4,
    EDGE_LOST = 8, // into code that was not followed, which might go anywhere in the source
    EDGE_INTERRUPTIBLE = 16,
    EDGE_CALLS = 32, // that of a call instruction itself
} EdgeFlag;

typedef struct Edge {
    uint32_t from, to;
    Time time;
    uint8_t flags, causes;
    uint16_t exit; // of the look, for the edges of a CALL or INSET node
} Edge;

typedef struct Summary {
    uint32_t head, latch, end; // nodes
    Time trip;
    Time all_trips;      // from none to the most that there may be
    uint32_t most_trips; // or UNBOUNDED
    Place first_place, last_place;
} Summary;

// One run of a loop, from going in to coming out.
typedef struct LoopRun {
    uint32_t first, second_trip, end; // nodes
    Place head, first_place, last_place;
    uint32_t bytes;
    uint32_t outer;  // the run round it, plus 1; or 0
    uint32_t serial; // no other has it, but for its copies where an inset is written out
    bool repeats, shares_head, is_tangled;
} LoopRun;

typedef struct DeviceWrite {
    uint16_t first, last;
    Set value;
} DeviceWrite;

// Edge 0 stands for none. Node 0 is the entry.
typedef struct Graph {
    VECTOR(Node) nodes;
    VECTOR(Edge) edges;
    VECTOR(Summary) summaries; // in order of head
    VECTOR(LoopRun) runs;      // in order of first node, the outer before the inner
    VECTOR(DeviceWrite) device_writes;
} Graph;

static inline const Edge *graph_edges_end(const Graph *graph, uint32_t node) {
    return graph->edges.items + (node + 1 < graph->nodes.count
                                     ? graph->nodes.items[node + 1].first_edge
                                     : graph->edges.count);
}

#define EACH_EDGE(edge, graph, node)                                                               \
    for (const Edge *edge = (graph)->edges.items + (graph)->nodes.items[node].first_edge,          \
                    *edge##_end = graph_edges_end(graph, node);                                    \
         (edge) < edge##_end; (edge)++)

// Fills in times[node - first]: from `first` straight through to each node before `end`.
void graph_add_up(Lists *lists, const Graph *graph, uint32_t first, uint32_t end, Time *times);
void graph_free(Arena *arena, Graph *graph);
