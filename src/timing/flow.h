// What the files of this folder share: a graph of the ways that the program can run.
// A node is an instruction about to run in one state. An edge is one way for it to go.
#pragma once

#include "timing/analysis.h"
#include "timing/state.h"

// Steps followed closely: in a search of the program, and for a question.
// A large program that asks nothing has less, as it has many more entries to follow.
enum { SEARCH_BUDGET = 200000, QUESTION_BUDGET = 900000 };
enum { LARGE_PROGRAM = 8000, LARGE_PROGRAM_BUDGET = 30000, STEPS_PER_INSTRUCTION = 24 };

typedef enum EdgeFlag {
    EDGE_BACK = 1,
    EDGE_RETURN = 2,
    EDGE_LOST = 4,        // to somewhere that cannot be worked out
    EDGE_UNSEEN_CALL = 8, // through code that is not in the source
    EDGE_INTERRUPTIBLE = 16,
    EDGE_TAKEN = 32,
    EDGE_SKIP = 64,       // many trips of a delay loop at once
    EDGE_TO_CALLER = 128, // a return, to somewhere in the source that is out of sight
} EdgeFlag;

// Node 0 and edge 0 stand for none.
typedef struct Edge {
    uint32_t from, to, next_in, next_out;
    uint32_t min, max;
    uint32_t anchor; // an ASSUME BEAM that holds at its end, plus 1
    uint8_t flags, causes;
} Edge;

typedef struct Node {
    Place place;
    uint32_t first_in, first_out, next_here;
    uint8_t calls;
    bool ends_trip;
} Node;

// What is known of a place whatever the path.
typedef enum Mark {
    MARK_WRITTEN = 1 << 0,
    MARK_PLAINLY_WRITTEN = 1 << 1, // by a store that names it
    MARK_LOADER = 1 << 2,          // this store copies code into place
    MARK_MAY_POINT_AT_IO = 1 << 3,
    MARK_READ_AS_POINTER = 1 << 4,
    MARK_HANDLER_WRITES = 1 << 5,
    MARK_TRACKED = 1 << 6,
    MARK_TAKEN = 1 << 7,     // its address is data somewhere
    MARK_REACHABLE = 1 << 8, // by the bytes alone, from some entry
    MARK_WATCHED = 1 << 9,   // a question names it
    MARK_DECLARED = 1 << 10, // an entry by SAVE or ASSUME ENTRY
    MARK_SPLIT = 1 << 11,    // and the next two bits: take cases on A, X or Y here
    ANY_SPLIT = MARK_SPLIT * 7,
    MARK_PAD = 1 << 14,
    MARK_MEASURED = 1 << 15,        // in a short span that a question asks about, such as a DELAY
    MARK_MAY_SET_DECIMAL = 1 << 16, // if it is run as an opcode
    MARK_ENDS_WITH_RTI = 1 << 17,   // as an entry

    // These last for one search of the program:
    MARK_ENTERED = 1 << 18,
    MARK_BELIEVED = 1 << 19,   // its assembled value has been relied on
    MARK_HAS_CALLER = 1 << 20, // an RTS from here would go back into the source
    MARK_HANDLER = 1 << 21,
    MARK_JUMPED_BY = 1 << 22, // this byte of an address led to a jump that was followed
    MARK_STORED = 1 << 23,
    MARK_ESCAPED = 1 << 24,
    MARK_LIVE = 1 << 25,
    MARK_COVERED = 1 << 26, // it ran as part of some instruction
    MARK_CALLED = 1 << 27,
    MARK_RETURNS_PLAINLY = 1 << 28, // with neither of these, that is not yet known
    MARK_DISTURBS_STACK = 1 << 29,
    MARK_EXPOSED = 1 << 30, // to stores that cannot be seen
} Mark;

typedef struct Spot {
    uint32_t marks;
    uint32_t newest_node, first_node;
    uint32_t loop_end;  // the address after the last jump back to here
    uint32_t call_work; // steps spent in calls to here
    uint16_t min, max;
    uint8_t causes, phases, departures;
    uint8_t entries_wanted, entries_made; // a bit for each set of departures
    struct Widening *widening;
} Spot;

// The first and last of the places that jump to one place, or 0.
typedef struct Jumpers {
    Place first, last;
} Jumpers;

// A write to a device, by the instruction that a node runs.
typedef struct DeviceWrite {
    uint32_t node;
    uint16_t address;
    Set value;
} DeviceWrite;

// A read of a table that nothing writes to, or a store whose marks have been made.
typedef struct TableUse {
    uint64_t key;
    Set values;
} TableUse;

typedef enum Tier { TIER_LIVE, TIER_DEAD, TIER_ISOLATED, TIER_QUESTION } Tier;

// A search from one place alone.
typedef struct Search {
    uint32_t rank, budget;
    bool has_caller;
    Place stop_at;
    Place head; // of a loop that need not be unrolled, or 0
    bool stops_outside_calls;
    bool wants_one_path;
} Search;

struct Analysis {
    Arena *arena;
    Layout *layout;
    Decoder decoder;
    Sets sets;
    Spot *spots;      // by place
    Jumpers *jumpers; // by place
    uint32_t place_count;
    VECTOR(Place) roots;
    VECTOR(Node) nodes;
    VECTOR(Edge) edges;
    VECTOR(DeviceWrite) device_writes; // in order of node
    uint32_t live_nodes, lost_edges;
    uint32_t entry_node; // the first made from the current entry
    Tier tier;
    Search search; // of a question
    bool has_arrived, resized_a_pad;
    uint32_t steps, budget;
    uint32_t instance, hurried_instance; // these number the runs of loops
    uint32_t most_steps;                 // then the search gives up
    uint32_t longest_walk;               // in nodes, or 0 for no limit
    bool walk_was_cut, found_loader;
    uint64_t period_work; // spent on listed periods
    uint64_t work;        // before the current count of steps
    bool learned;         // something that the search has already relied on
    bool economised, gave_up, has_unseen_store, uses_decimal, uses_acccon;
    bool handler_calls_unknown; // so it may write to any variable
    uint8_t lost_entries;       // as Spot.entries_wanted, for jumps to somewhere unknown
    unsigned returned;          // departures that a routine which was not followed may leave behind
    VECTOR(State *) pending, group;
    State *front, *spare;
    struct Seen *seen;
    uint32_t seen_count, seen_capacity;
    TableUse table_uses[4096];
    uint32_t table_epoch; // moves on when those go out of date
    struct Walker *walker;
    Place section_start, section_end; // of the running total last worked out
    Span *totals;                     // by place in that section
    Beam *beams;                      // by node
};

#define EACH_NODE_AT(node, flow, place)                                                            \
    for (uint32_t node = (flow)->spots[place].newest_node; node;                                   \
         (node) = (flow)->nodes.items[node].next_here)
#define EACH_EDGE_IN(edge, flow, node)                                                             \
    for (const Edge *edge = (flow)->edges.items + (flow)->nodes.items[node].first_in;              \
         (edge) != (flow)->edges.items; (edge) = (flow)->edges.items + (edge)->next_in)
#define EACH_EDGE_OUT(edge, flow, node)                                                            \
    for (const Edge *edge = (flow)->edges.items + (flow)->nodes.items[node].first_out;             \
         (edge) != (flow)->edges.items; (edge) = (flow)->edges.items + (edge)->next_out)

static inline bool is_marked(const Analysis *flow, Place place, unsigned marks) {
    return flow->spots[place].marks & marks;
}

// Adds a mark. If `relied_on` was there first, the search must be made again.
static inline void learn(Analysis *flow, Place place, unsigned mark, unsigned relied_on) {
    flow->learned =
        flow->learned || (!is_marked(flow, place, mark) && is_marked(flow, place, relied_on));
    flow->spots[place].marks |= mark;
}

// As it was assembled. NULL if there is no byte there, or it is no instruction.
static inline const Opcode *opcode_at(const Analysis *flow, Place place) {
    const Cell *cell = layout_cell(flow->layout, place);
    return cell && cell->kind != CELL_FILL ? flow->decoder.rows[cell->cpu][cell->value] : NULL;
}

static inline const Machine *machine_at(const Analysis *flow, Place cell) {
    return &machines[layout_cell(flow->layout, cell)->machine];
}

static inline Place node_place(const Analysis *flow, uint32_t node) {
    return flow->nodes.items[node].place;
}

// How many steps one loop or routine may use. It shrinks as the budget is spent.
static inline uint32_t allowance(const Analysis *flow) {
    return flow->steps < flow->budget ? (flow->budget - flow->steps) / 3 : 0;
}

#define EACH_ASSUMPTION(item, layout, at)                                                          \
    for (Assumption *item = assumption_at(layout, at, NULL); item;                                 \
         (item) = assumption_at(layout, at, item))

static inline Assumption *assumption_at(const Layout *layout, Place place, Assumption *previous) {
    const Cell *cell = layout_cell(layout, place);
    if (!cell || !cell->assumption)
        return NULL;
    Assumption *next = previous ? previous + 1 : &layout->assumptions.items[cell->assumption - 1];
    return next < layout->assumptions.items + layout->assumptions.count && next->place == place
               ? next
               : NULL;
}
