// Answers the questions that the source asks.
#include "timing/paths/period.h"
#include "timing/paths/span.h"
#include "timing/results.h"

enum { LONGEST_PATH = 1000000 };

static void add_strides(Arena *arena, Path *path, const Link *link, unsigned depth,
                        bool is_slowest) {
    for (; link && path->count < LONGEST_PATH; link = link->before) {
        const Node *node = &link->look->graph.nodes.items[link->edge->from];
        uint32_t cycles = is_slowest ? link->time.max : link->time.min;
        if (link->inside)
            add_strides(arena, path, link->inside, depth + 1, is_slowest);
        else if (node->kind == NODE_INSTRUCTION || cycles)
            PUSH(arena, *path,
                 (Stride){node->place, cycles, link->edge->causes, depth,
                          link->edge->flags & EDGE_TAKEN, node->kind == NODE_LEAVE});
    }
}

static Path list_path(Arena *arena, const Link *last, bool is_slowest) {
    Path path = {0};
    add_strides(arena, &path, last, 0, is_slowest);
    for (uint32_t i = 0; i < path.count / 2; i++) {
        Stride stride = path.items[i];
        path.items[i] = path.items[path.count - 1 - i];
        path.items[path.count - 1 - i] = stride;
    }
    return path;
}

static Period measure(Paths *paths, QuestionKind kind, SpanQuestion span) {
    Period found = kind == ASK_PERIOD ? period_measure(paths, span.from, span.keeps_paths)
                                      : (Period){NO_REACH, NO_REACH};
    // A loop may also be made by calls, as when a routine is called again and again.
    if (!time_exists(found.running.time))
        found.running = span_measure(paths, span);
    return found;
}

// The phase that the program always has at a place, if there is one.
static uint8_t settled_phase(const Paths *paths, Place place) {
    Spots spots = paths_at(paths, place);
    for (uint32_t i = 0; i < spots.count; i++)
        if (paths_node(paths, spots.items[i])->phase != paths_node(paths, spots.items[0])->phase)
            return UNKNOWN_PHASE;
    return spots.count ? paths_node(paths, spots.items[0])->phase : UNKNOWN_PHASE;
}

// For a path that the program never takes: follows it with nothing known but the phase.
static Period measure_aside(Analysis *analysis, Question question, SpanQuestion span) {
    Solver *solver = &analysis->solver;
    Program *program = &solver->program;
    if (span.from < FIRST_CELL)
        return (Period){NO_REACH, NO_REACH};
    Routine *routine = NEW(program->arena, Routine);
    routine->outline =
        (Outline){.entry = {span.from, question.from.offset ? 0 : question.from.rank, true},
                  .host = span.from,
                  .stop_at = question.kind == ASK_SPAN ? span.to : NO_PLACE,
                  .stops_past = question.ends_at_pad && span.from <= span.to};
    Modes modes = look_entry_modes(program, program_machine(program, span.from)->family,
                                   INTERRUPTS_UNSTATED, 0);
    modes.phase = settled_phase(&analysis->proved, span.from);
    Cover cover = roots_cover_of(
        solver, solver_general_look(solver, routine, modes, LOOK_ASIDE | LOOK_TIMED));
    Paths paths;
    paths_init(&paths, solver, &cover);
    Period found = measure(&paths, question.kind, span);
    solver->work += program->place_count / 256;
    paths_free(&paths);
    return found;
}

static Answer answer_beam(Analysis *analysis, Place place) {
    Ray ray = beams_at(&analysis->beams, place);
    return (Answer){
        .span = {ray.first, ray.first + ray.spread, ray.kind == BEAM_POSITION && !ray.later}};
}

RamClock analysis_ram_clock(Analysis *analysis, Reference instruction) {
    Spots spots =
        paths_at(&analysis->proved, layout_resolve(analysis->solver.program.layout, instruction));
    if (!spots.count)
        return (RamClock){0};
    const Node *node = paths_node(&analysis->proved, spots.items[0]);
    return (RamClock){node->beam, node->phase == UNKNOWN_PHASE ? 0 : node->phase,
                      (uint8_t)(node->demands & -node->demands)};
}

Answer analysis_answer(Analysis *analysis, Question question, bool is_explained) {
    Program *program = &analysis->solver.program;
    Place from = layout_resolve(program->layout, question.from),
          to = question.kind == ASK_SPAN ? layout_resolve(program->layout, question.to) : from;
    if (question.kind == ASK_BEAM)
        return answer_beam(analysis, from);
    // Two overlays may each have a cell at one address, but a label that ends a block has none.
    if (question.kind == ASK_SPAN &&
        program_address(program, from) == program_address(program, to) &&
        (from == to || MIN(from, to) < FIRST_CELL))
        return (Answer){.span = {0, 0, true}};
    SpanQuestion span = {from, to, question.ends_at_pad, is_explained};
    Period found = measure(&analysis->proved, question.kind, span);
    bool is_taken = time_exists(found.running.time);
    if (!is_taken)
        found = measure_aside(analysis, question, span);
    Time time = found.running.time;
    Answer answer = {.span = time_span(time),
                     .first_trip = time_span(found.first_trip.time),
                     .starts_at_loop = question.kind == ASK_SPAN &&
                                       span_starts_at_loop(&analysis->proved, from, to)};
    if (!is_explained || !time_exists(time))
        return answer;
    span.keeps_paths = false;
    answer.excuse =
        results_excuse(analysis, time,
                       is_taken && !time_is_exact(time)
                           ? measure(results_hopeful(analysis), question.kind, span).running.time
                           : NO_TIME);
    if (time.max != UNBOUNDED) {
        answer.fastest = list_path(program->arena, found.running.fastest, false);
        answer.slowest = list_path(program->arena, found.running.slowest, true);
    }
    return answer;
}
