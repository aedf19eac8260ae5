// Searches the whole program, again if a search learns something that it had already relied on.

#include <string.h>

#include "timing/beam.h"
#include "timing/merge.h"
#include "timing/pad.h"
#include "timing/search.h"
#include "timing/span.h"
#include "timing/survey.h"

enum { MOST_SEARCHES = 8, SHORT_SPAN = 32, LASTING_MARKS = MARK_ENTERED - 1 };

// What a loader wrote before it was recognised was no patch.
static unsigned lasting_marks(const Analysis *flow, unsigned marks) {
    bool is_suspect = flow->found_loader && !(marks & MARK_PLAINLY_WRITTEN);
    return marks & LASTING_MARKS & ~(is_suspect ? MARK_WRITTEN : 0U);
}

static void start_search(Analysis *flow) {
    for (Spot *spot = flow->spots; flow->nodes.count && spot < flow->spots + flow->place_count;
         spot++)
        if (spot->marks || spot->newest_node || spot->entries_wanted)
            *spot = (Spot){.marks = lasting_marks(flow, spot->marks),
                           .loop_end = spot->loop_end,
                           .widening = spot->widening};
    EACH (Assumption, given, flow->layout->assumptions)
        given->met = given->refuted = given->certainly_refuted = false;
    pad_start_search(flow);
    flow->work += flow->steps;
    flow->table_epoch++;
    flow->lost_entries = 0;
    flow->device_writes.count = 0;
    flow->nodes.count = flow->edges.count = flow->steps = flow->lost_edges = 0;
    flow->found_loader = flow->learned = flow->economised = flow->gave_up = false;
    PUSH(flow->arena, flow->nodes, (Node){0});
    PUSH(flow->arena, flow->edges, (Edge){0});
    flow->live_nodes = 1;
    merge_forget_nodes(flow);
}

static void set_budget(Analysis *flow, bool is_timed) {
    uint32_t instructions = 0;
    EACH (const Cell, cell, flow->layout->cells)
        instructions += cell->kind == CELL_OPCODE;
    flow->budget = is_timed || instructions < LARGE_PROGRAM ? SEARCH_BUDGET : LARGE_PROGRAM_BUDGET;
    flow->most_steps =
        2 * flow->budget + MIN(instructions * STEPS_PER_INSTRUCTION, 2 * SEARCH_BUDGET);
}

static void mark_question(Analysis *flow, const Question *question) {
    Place from = layout_resolve(flow->layout, question->from),
          to = layout_resolve(flow->layout, question->to);
    unsigned length = layout_address(flow->layout, to) - layout_address(flow->layout, from);
    flow->spots[from].marks |= MARK_WATCHED;
    flow->spots[to].marks |= MARK_WATCHED;
    for (unsigned i = 0; question->kind == ASK_SPAN && length <= SHORT_SPAN && i < length; i++)
        flow->spots[layout_step(flow->layout, from, (int)i)].marks |= MARK_MEASURED;
}

Analysis *analysis_run(Layout *layout, const Question *questions, size_t count) {
    Analysis *flow = NEW(layout->arena, Analysis);
    flow->arena = layout->arena;
    flow->layout = layout;
    set_budget(flow, count || layout->assumptions.count);
    flow->place_count = FIRST_CELL + layout->cells.count;
    flow->spots = NEW_ARRAY(flow->arena, Spot, flow->place_count);
    decoder_init(&flow->decoder);
    sets_init(&flow->sets, flow->arena);
    for (size_t i = 0; i < count; i++)
        mark_question(flow, &questions[i]);
    survey_program(flow);
    int searches = 0;
    do {
        start_search(flow);
        search_live_code(flow);
    } while (flow->learned && !flow->gave_up && ++searches < MOST_SEARCHES);
    if (flow->learned || flow->gave_up) {
        // Half a search proves nothing, so each instruction is costed by itself.
        start_search(flow);
        flow->gave_up = true;
    }
    search_dead_code(flow);
    beam_follow(flow);
    return flow;
}

bool analysis_resized_a_pad(const Analysis *flow) {
    return flow->resized_a_pad;
}

Answer analysis_answer(Analysis *flow, Question question, bool with_paths) {
    if (question.kind == ASK_BEAM)
        return beam_answer(flow, layout_resolve(flow->layout, question.from));
    return span_answer(flow, question, with_paths);
}

uint64_t analysis_take_work(Analysis *flow) {
    uint64_t work = flow->work + flow->steps;
    flow->work = flow->steps = 0;
    return work;
}
