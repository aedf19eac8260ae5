#include "timing/paths/paths.h"

static void index_spots(Paths *paths) {
    Program *program = paths->program;
    Place lowest = FIRST_CELL;
    EACH (const Sheet, sheet, paths->sheets)
        lowest = MIN(lowest, sheet->look->lowest_place);
    uint32_t count = program->place_count - lowest,
             *first = paths->first_spot = arena_zeroed(program->arena, (count + 2) * sizeof *first);
    paths->lowest = lowest;
    EACH (const Sheet, sheet, paths->sheets)
        EACH (const Node, node, sheet->look->graph.nodes)
            first[node->place - lowest + 2] += node->kind == NODE_INSTRUCTION;
    for (uint32_t i = 0; i < count; i++)
        first[i + 2] += first[i + 1];
    paths->spots = arena_resize(program->arena, NULL, (first[count + 1] + 1) * sizeof(Spot));
    for (uint32_t i = 0; i < paths->sheets.count; i++) {
        const Graph *graph = &paths->sheets.items[i].look->graph;
        for (uint32_t index = 0; index < graph->nodes.count; index++) {
            const Node *node = &graph->nodes.items[index];
            if (node->kind == NODE_INSTRUCTION)
                paths->spots[first[node->place - lowest + 1]++] = (Spot){i, index};
            else if (node->kind == NODE_CALL)
                PUSH(program->arena, paths_callee(paths, node)->callers, (Spot){i, index});
        }
    }
}

void paths_init(Paths *paths, Solver *solver, const Cover *cover) {
    Arena *arena = solver->program.arena;
    *paths = (Paths){.program = &solver->program,
                     .lists = &solver->program.domain.lists,
                     .sheet_of = arena_zeroed(arena, (solver->looks.count + 1) * sizeof(uint32_t))};
    for (uint32_t i = 0; i < cover->looks.count; i++) {
        const Look *look = cover->looks.items[i];
        paths->sheet_of[look->index] = i;
        paths->has_lost_jump |= look->record.traits.has_lost_jump;
        PUSH(arena, paths->sheets, (Sheet){.look = look});
    }
    EACH (const Root, root, cover->roots) {
        Sheet *sheet = &paths->sheets.items[paths->sheet_of[root->look->index]];
        sheet->is_root = true;
        sheet->is_routine = root->is_routine;
        sheet->has_unseen_caller = root->has_caller || !root->is_handler;
    }
    index_spots(paths);
}

void paths_free_marks(const Paths *paths, Sheet *sheet) {
    arena_release(paths->program->arena, sheet->marks);
    arena_release(paths->program->arena, sheet->waiting);
    sheet->marks = NULL;
    sheet->waiting = NULL;
}

void paths_free(Paths *paths) {
    Arena *arena = paths->program->arena;
    EACH (Sheet, sheet, paths->sheets) {
        arena_release(arena, sheet->callers.items);
        paths_free_marks(paths, sheet);
    }
    void *parts[] = {paths->sheets.items, paths->sheet_of, paths->first_spot, paths->spots};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        arena_release(arena, parts[i]);
}
