#include "timing/span.h"

#include <string.h>

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/merge.h"
#include "timing/survey.h"

enum { LONGEST_LOOP = 0x4000, LONGEST_LOOK_AHEAD = 2000, LONGEST_WALK = 3000000 };

typedef enum Trips { ALL_TRIPS, FIRST_TRIPS, RUNNING_TRIPS } Trips;

typedef struct Ends {
    Place from, to;
    uint32_t first_node, end_node; // the part of the graph in use
    Place head;                    // of the loop, for a period

    Trips trips;
    bool is_period, ends_at_pad;
    bool is_enclosed; // a path that returns to a caller can arrive only by way of `from`
} Ends;

// A label at the end of a block has no cell of its own, so whatever is at its address is it.
static bool is_at(const Analysis *flow, uint32_t node, Place place) {
    Place here = node_place(flow, node);
    return node &&
           (here == place || (place < FIRST_CELL && layout_address(flow->layout, here) == place));
}

// Code that ran before the loop began, from which a jump enters the loop's middle.
static bool precedes_loop(const Analysis *flow, const Ends *ends, const Edge *edge) {
    unsigned head = layout_address(flow->layout, ends->head),
             to = layout_address(flow->layout, node_place(flow, edge->to));
    if (layout_address(flow->layout, node_place(flow, edge->from)) >= head || to < head ||
        to >= flow->spots[ends->head].loop_end ||
        flow->nodes.items[edge->from].calls != flow->nodes.items[edge->to].calls ||
        edge->flags & EDGE_RETURN)
        return false;
    return flow->spots[node_place(flow, edge->from)].first_node <
           flow->spots[ends->head].first_node;
}

static Verdict judge_span(const Analysis *flow, const Edge *edge, const void *context) {
    const Ends *ends = context;
    if (ends->head && (node_place(flow, edge->to) == ends->head ? !(edge->flags & EDGE_BACK)
                                                                : precedes_loop(flow, ends, edge)))
        return WALK_IGNORE;
    if (is_at(flow, edge->from, ends->from))
        return ends->trips == ALL_TRIPS ||
                       flow->nodes.items[edge->from].ends_trip == (ends->trips == RUNNING_TRIPS)
                   ? WALK_END
                   : WALK_IGNORE;
    return is_at(flow, edge->from, ends->to) ? WALK_IGNORE : WALK_FOLLOW;
}

static void reach_place(Analysis *flow, const Ends *ends, Place place, Reach *reach) {
    EACH_NODE_AT (node, flow, place) {
        if (node < ends->first_node || node >= ends->end_node)
            continue;
        Reach here = {0};
        EACH_EDGE_IN (edge, flow, node) {

            walk_over(flow, edge, &here);
            walk_over(flow, edge, reach);
        }
        if (ends->is_period && ends->trips == ALL_TRIPS)
            flow->nodes.items[node].ends_trip = here.span.exists;
    }
}

static Reach measure(Analysis *flow, const Ends *ends) {
    Reach reach = {0};
    walk_begin(flow, (Walk){true, judge_span, ends});
    reach_place(flow, ends, ends->to, &reach);

    for (Place cell = ends->to < FIRST_CELL ? flow->layout->newest[ends->to] : 0; cell;
         cell = layout_cell(flow->layout, cell)->older)
        reach_place(flow, ends, cell, &reach);
    return reach;
}

// The first trip may start from another phase, so it counts only if there is no other.
static Reach measure_running(Analysis *flow, Ends *ends, Span *first_trip) {
    Reach any = measure(flow, ends);
    if (!ends->is_period || !any.span.exists)
        return any;
    ends->trips = RUNNING_TRIPS;
    Reach running = measure(flow, ends);
    if (running.span.exists && any.span.max - any.span.min == 1) {
        ends->trips = FIRST_TRIPS;
        *first_trip = measure(flow, ends).span;
    } else if (running.span.exists) {
        return running;
    }
    ends->trips = running.span.exists ? RUNNING_TRIPS : ALL_TRIPS;
    return measure(flow, ends);
}

static bool is_lost(const Ends *ends, const Edge *edge) {
    return edge->flags & EDGE_LOST || (edge->flags & EDGE_TO_CALLER && !ends->is_enclosed);
}

static Verdict judge_lost(const Analysis *flow, const Edge *edge, const void *context) {
    const Ends *ends = context;
    if (is_lost(ends, edge))
        return WALK_END;
    bool leaves_loop = ends->head && edge->to &&
                       flow->nodes.items[edge->to].calls <=
                           flow->nodes.items[flow->spots[ends->head].newest_node].calls &&
                       layout_address(flow->layout, node_place(flow, edge->to)) ==
                           flow->spots[ends->head].loop_end;
    bool is_past_pad = ends->ends_at_pad && node_place(flow, edge->to) > ends->to &&
                       node_place(flow, edge->from) <= ends->to && ends->from <= ends->to &&
                       flow->nodes.items[edge->to].calls == flow->nodes.items[edge->from].calls;
    return leaves_loop || is_past_pad || is_at(flow, edge->to, ends->to) ||
                   is_at(flow, edge->to, ends->from)
               ? WALK_IGNORE
               : WALK_FOLLOW;
}

static Span walk_forward(Analysis *flow, const Ends *ends, Walk walk) {
    Reach reach = {0};
    walk_begin(flow, walk);
    EACH_NODE_AT (node, flow, ends->from)
        if (node >= ends->first_node && node < ends->end_node)
            EACH_EDGE_OUT (edge, flow, node)
                walk_over(flow, edge, &reach);
    return reach.span;
}

// A jump that cannot be followed might arrive, at any time after it is made.
static void allow_for_lost_jumps(Analysis *flow, Ends ends, Answer *answer) {
    Span lost = walk_forward(flow, &ends, (Walk){false, judge_lost, &ends});
    const Edge *edge = walk_obstacle(flow);
    if (!lost.exists || !edge)
        return;
    if (ends.is_enclosed && !ends.is_period) {
        // A call that was not followed may be recursive, and then a return can land in the span.
        ends.is_enclosed = false;
        lost = walk_forward(flow, &ends, (Walk){false, judge_lost, &ends});
    }
    answer->span =
        (Span){answer->span.exists ? MIN(answer->span.min, lost.min) : lost.min, UNBOUNDED, true};
    answer->culprit = node_place(flow, edge->from);
    answer->obstacle = edge->flags & EDGE_BACK          ? OBSTACLE_LOOP
                       : edge->max != UNBOUNDED         ? OBSTACLE_RETURN
                       : !(edge->flags & EDGE_LOST)     ? OBSTACLE_CALL
                       : edge->flags & EDGE_UNSEEN_CALL ? OBSTACLE_LIMIT
                                                        : OBSTACLE_JUMP;
}

static Answer past_limit(Place from) {
    return (Answer){.span = {0, UNBOUNDED, true}, .obstacle = OBSTACLE_LIMIT, .culprit = from};
}

static Answer answer_in(Analysis *flow, Ends ends, bool with_paths) {
    Answer answer = {0};
    flow->walk_was_cut = false;
    Reach reach = measure_running(flow, &ends, &answer.first_trip);
    answer.span = reach.span;
    const Edge *edge = walk_obstacle(flow);
    if (reach.span.exists && reach.span.max == UNBOUNDED) {
        answer.obstacle = !edge                    ? OBSTACLE_LIMIT
                          : edge->max == UNBOUNDED ? OBSTACLE_CALL
                                                   : OBSTACLE_LOOP;
        answer.culprit = edge ? node_place(flow, edge->from) : ends.from;
    } else if (reach.span.exists && with_paths) {
        answer.fastest = walk_path(flow, reach.fastest, false);
        answer.slowest = walk_path(flow, reach.slowest, true);
    }
    if (flow->lost_edges || !ends.is_enclosed)
        allow_for_lost_jumps(flow, ends, &answer);
    return flow->walk_was_cut ? past_limit(ends.from) : answer;
}

// The head of the innermost loop that holds `label`, or 0.
static Place loop_around(const Analysis *flow, Place label) {
    unsigned address = layout_address(flow->layout, label);
    for (Place place = label; place >= FIRST_CELL && label - place < LONGEST_LOOP; place--)
        if (flow->spots[place].loop_end > address &&
            layout_cell(flow->layout, place)->run == layout_cell(flow->layout, label)->run)
            return place;
    return 0;
}

// The phase that the program always has at `place`, if there is one.
static uint8_t settled_phase(const Analysis *flow, Place place) {
    for (uint8_t phase = 0; phase < MOST_PHASES && is_marked(flow, place, MARK_LIVE); phase++)
        if (flow->spots[place].phases == 1 << phase)
            return phase;
    return UNKNOWN_PHASE;
}

// Follows the code from `from` alone, with nothing known but the phase.
static Answer answer_afresh(Analysis *flow, Ends ends, Search search, bool with_paths) {
    uint32_t edges = flow->edges.count, lost_edges = flow->lost_edges;
    bool gave_up = flow->gave_up, economised = flow->economised;
    unsigned departures =
        gave_up ? entry_possible_departures(flow) : flow->spots[ends.from].departures;
    ends.first_node = flow->nodes.count;
    flow->tier = TIER_QUESTION;
    flow->search = search;
    flow->budget = search.budget;
    flow->most_steps = 2 * search.budget;
    flow->work += flow->steps;
    flow->steps = flow->lost_edges = 0;
    flow->gave_up = false;
    merge_forget_nodes(flow);
    explore_from(flow, ends.from, search.rank, settled_phase(flow, ends.from),
                 (departures & ~(unsigned)IN_HANDLER) | (search.has_caller ? HAS_CALLER : 0U));
    ends.end_node = flow->nodes.count;
    Answer answer = flow->gave_up ? past_limit(ends.from) : answer_in(flow, ends, with_paths);
    for (; flow->nodes.count > ends.first_node; flow->nodes.count--)
        flow->spots[LAST(flow->nodes).place].newest_node = LAST(flow->nodes).next_here;
    flow->edges.count = edges;
    flow->lost_edges = lost_edges;
    flow->gave_up = gave_up;
    flow->economised = economised;
    return answer;
}

static Verdict judge_ahead(const Analysis *flow, const Edge *edge, const void *context) {
    const Ends *ends = context;
    if (is_lost(ends, edge) || is_at(flow, edge->to, ends->to))
        return WALK_END;
    return is_at(flow, edge->to, ends->from) ? WALK_IGNORE : WALK_FOLLOW;
}

// Most spans are short and exact. Walking back from their end could cover the whole program, by
// way of other paths that join there.
static Span look_ahead(Analysis *flow, const Ends *ends) {
    uint32_t usual_limit = flow->longest_walk;
    flow->longest_walk = LONGEST_LOOK_AHEAD;
    Span span = walk_forward(flow, ends, (Walk){false, judge_ahead, ends});
    span.exists = span.exists && !flow->walk_was_cut && !walk_obstacle(flow);
    flow->longest_walk = usual_limit;
    flow->walk_was_cut = false;
    return span;
}

Answer span_answer(Analysis *flow, Question question, bool with_paths) {
    bool is_period = question.kind == ASK_PERIOD;
    Place from = layout_resolve(flow->layout, question.from),
          to = is_period ? from : layout_resolve(flow->layout, question.to);
    if (!is_period && layout_address(flow->layout, from) == layout_address(flow->layout, to))
        return (Answer){.span = {0, 0, true}};
    Ends ends = {.from = from,
                 .to = to,
                 .first_node = 1,
                 .end_node = flow->live_nodes,
                 .head = is_period ? loop_around(flow, from) : 0,

                 .is_period = is_period,
                 .ends_at_pad = question.ends_at_pad};
    flow->longest_walk = LONGEST_WALK;
    ends.is_enclosed =
        is_period ? ends.head && survey_may_loop(flow, ends.head) : survey_encloses(flow, from, to);
    Span ahead =
        is_period || with_paths || question.ends_at_pad ? (Span){0} : look_ahead(flow, &ends);
    if (ahead.exists && ahead.min == ahead.max)
        return (Answer){.span = ahead};
    Answer answer = answer_in(flow, ends, with_paths);
    if (answer.span.exists &&
        (answer.span.min == answer.span.max || !(flow->economised || question.wants_exact)))
        return answer;
    // The whole program never came this way, or was too big to follow closely.
    bool never_runs = !flow->gave_up && !flow->economised && !is_marked(flow, to, MARK_LIVE);
    Search search = {.rank = question.from.offset ? 0 : question.from.rank,
                     .budget = QUESTION_BUDGET,
                     .has_caller = flow->gave_up ||
                                   (answer.span.exists && is_marked(flow, from, MARK_HAS_CALLER)),
                     .stop_at = is_period ? NO_PLACE : to,
                     .wants_one_path = question.ends_at_pad && never_runs};
    Answer local = answer_afresh(flow, ends, search, with_paths);
    bool is_tighter =
        local.span.exists && local.span.max - local.span.min < answer.span.max - answer.span.min;
    return !answer.span.exists || is_tighter ? local : answer;
}

Span span_listed_period(Analysis *flow, Place head, uint32_t budget) {
    Ends ends = {.from = head,
                 .to = head,
                 .first_node = 1,
                 .end_node = flow->live_nodes,
                 .head = head,
                 .is_period = true,
                 .is_enclosed = true};
    Span span = answer_in(flow, ends, false).span;
    span.exists = span.exists && !flow->walk_was_cut;
    if ((span.exists && span.min == span.max) ||
        !(flow->economised || flow->gave_up || flow->walk_was_cut))
        return span;
    flow->walk_was_cut = false;
    flow->longest_walk += 4 * budget;
    int length = (int)(flow->spots[head].loop_end - layout_address(flow->layout, head));
    Search search = {.rank = layout_cell(flow->layout, head)->label_rank,
                     .budget = budget,
                     .head = head,
                     .stop_at = layout_step(flow->layout, head, length),
                     .stops_outside_calls = true};
    Answer local = answer_afresh(flow, ends, search, false);
    bool is_tighter = !span.exists || local.span.max - local.span.min < span.max - span.min;
    return local.span.exists && local.span.min && !flow->walk_was_cut && is_tighter ? local.span
                                                                                    : span;
}
