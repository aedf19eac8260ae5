#include "timing/search.h"

#include "timing/entry.h"
#include "timing/explore.h"
#include "timing/merge.h"
#include "timing/survey.h"

static void enter(Analysis *flow, Place place, uint32_t rank, unsigned entry) {
    if (!is_marked(flow, place, MARK_ENTERED)) {
        flow->spots[place].marks |= MARK_ENTERED;
        flow->spots[place].entries_made |= entry == HAS_CALLER;
        explore_from(flow, place, rank, UNKNOWN_PHASE, entry);
    }
}

static bool enter_stand_ins(Analysis *flow) {
    bool any = false;
    for (Place place = FIRST_CELL; place < flow->place_count; place++) {
        Spot *spot = &flow->spots[place];
        for (unsigned departures = 0; spot->entries_wanted >> departures; departures++) {
            if (!((spot->entries_wanted & ~spot->entries_made) >> departures & 1))
                continue;
            spot->entries_made |= (uint8_t)(1U << departures);
            explore_from(flow, place, layout_cell(flow->layout, place)->label_rank, UNKNOWN_PHASE,
                         departures | HAS_CALLER);
            any = true;
        }
    }
    return any;
}

// A call that never seems to return may be to a placeholder, which a loader fills in.
static bool enter_after_endless_calls(Analysis *flow) {
    bool any = false;
    for (Place place = FIRST_CELL; place + 3 < flow->place_count; place++) {
        const Opcode *opcode = is_marked(flow, place, MARK_LIVE) ? opcode_at(flow, place) : NULL;
        const Cell *next = layout_cell(flow->layout, place + 3);
        if (opcode && opcode->mnemonic == OP_JSR && next->kind == CELL_OPCODE &&
            next->run == next[-3].run && !is_marked(flow, place + 3, MARK_LIVE | MARK_ENTERED)) {
            enter(flow, place + 3, 0, HAS_CALLER);
            any = true;
        }
    }
    return any;
}

// The bytes from `first` that hold addresses, up to the next label, are one table.
static Place table_end(const Analysis *flow, Place first, unsigned *marks) {
    Place end = first;
    do
        *marks |= flow->spots[end++].marks;
    while (end < flow->place_count && layout_cell(flow->layout, first)->kind == CELL_DATA &&
           layout_cell(flow->layout, end)->kind == CELL_DATA &&
           !layout_cell(flow->layout, end)->is_labelled);
    return end;
}

// A label whose address is data is an entry, unless jumps that were followed account for that.
// Those known to be live go first, as they may use the tables that name the rest.
static bool enter_taken_labels(Analysis *flow, bool only_reached) {
    bool any = false;
    for (Place first = FIRST_CELL, end = 0; first < flow->place_count; first = end) {
        unsigned marks = 0;
        end = table_end(flow, first, &marks);
        if (marks & MARK_JUMPED_BY && !(marks & MARK_ESCAPED) &&
            !(marks & MARK_STORED && flow->lost_edges))
            continue;
        for (Place place = first; place < end; place++) {
            Place taken = survey_taken_at(flow, place);
            if (!taken || !is_marked(flow, taken, MARK_TAKEN) ||
                (only_reached && !(marks & MARK_ESCAPED)))
                continue;
            flow->spots[taken].entries_wanted |= marks & MARK_HANDLER ? 0 : flow->lost_entries;
            if (is_marked(flow, taken, MARK_ENTERED))
                continue;
            flow->spots[taken].marks |= marks & MARK_HANDLER;
            enter(flow, taken,
                  flow->layout->references[layout_cell(flow->layout, place)->reference].rank,
                  marks & MARK_HANDLER ? 0 : HAS_CALLER);
            any = true;
        }
    }
    return any;
}

void search_live_code(Analysis *flow) {
    flow->tier = TIER_LIVE;
    // Handlers are where timing matters most, so they go first, while the budget is whole.
    EACH (const Assumption, given, flow->layout->assumptions) {
        if (given->subject == ABOUT_INTERRUPT && given->place) {
            flow->spots[given->place].marks |= MARK_HANDLER;
            enter(flow, given->place, 0, 0);
        }
    }
    EACH (const Place, root, flow->roots) {
        bool is_hidden =
            is_marked(flow, *root, MARK_COVERED) && !layout_cell(flow->layout, *root)->is_labelled;
        if (is_marked(flow, *root, MARK_DECLARED) ||
            !(is_hidden || is_marked(flow, *root, MARK_LIVE)))
            enter(flow, *root, 0, 0);
    }
    for (bool more = true; more && !flow->gave_up;) {
        more = enter_taken_labels(flow, true) || enter_taken_labels(flow, false);
        more = enter_stand_ins(flow) || more || enter_after_endless_calls(flow);
    }
    flow->live_nodes = flow->nodes.count;
    if (flow->has_unseen_store)
        survey_expose_taken_data(flow);
}

void search_dead_code(Analysis *flow) {
    uint32_t lost_edges = flow->lost_edges;
    bool gave_up = flow->gave_up;
    merge_forget_nodes(flow);
    for (Place place = FIRST_CELL; place < flow->place_count; place++) {
        const Cell *cell = layout_cell(flow->layout, place);
        for (int attempt = 0; attempt < 2 && cell->kind == CELL_OPCODE && !flow->spots[place].max;
             attempt++) {
            flow->tier = attempt || flow->gave_up || !allowance(flow) ? TIER_ISOLATED : TIER_DEAD;
            if (attempt)
                merge_forget_nodes(flow);
            explore_from(flow, place, attempt ? UINT32_MAX : 0, UNKNOWN_PHASE,
                         flow->tier == TIER_ISOLATED ? entry_possible_departures(flow) : 0);
        }
    }
    flow->lost_edges = lost_edges;
    flow->gave_up = gave_up;
}
