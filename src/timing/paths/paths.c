#include "timing/paths/paths.h"

#include <string.h>

static void *zeroed(Arena *arena, size_t size) {
    return memset(arena_resize(arena, NULL, size), 0, size);
}

static void index_spots(Paths *paths) {
    Program *program = paths->program;
    uint32_t *first = paths->first_spot =
        zeroed(program->arena, (program->place_count + 2) * sizeof *first);
    EACH (const Sheet, sheet, paths->sheets)
        EACH (const Node, node, sheet->look->graph.nodes)
            first[node->place + 2] += node->kind == NODE_INSTRUCTION;
    for (Place place = 0; place < program->place_count; place++)
        first[place + 2] += first[place + 1];
    paths->spots =
        arena_resize(program->arena, NULL, (first[program->place_count + 1] + 1) * sizeof(Spot));
    for (uint32_t i = 0; i < paths->sheets.count; i++) {
        const Graph *graph = &paths->sheets.items[i].look->graph;
        for (uint32_t index = 0; index < graph->nodes.count; index++) {
            const Node *node = &graph->nodes.items[index];
            if (node->kind == NODE_INSTRUCTION)
                paths->spots[first[node->place + 1]++] = (Spot){i, index};
            else if (node->kind == NODE_CALL)
                PUSH(program->arena, paths_callee(paths, node)->callers, (Spot){i, index});
        }
    }
}

void paths_init(Paths *paths, Solver *solver, const Cover *cover) {
    Arena *arena = solver->program.arena;
    *paths = (Paths){.program = &solver->program,
                     .lists = &solver->program.domain.lists,
                     .sheet_of = zeroed(arena, (solver->looks.count + 1) * sizeof(uint32_t))};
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
        sheet->has_unseen_caller = root->has_caller;
    }
    index_spots(paths);
}

void paths_free(Paths *paths) {
    Arena *arena = paths->program->arena;
    EACH (Sheet, sheet, paths->sheets) {
        arena_release(arena, sheet->callers.items);
        arena_release(arena, sheet->marks);
        arena_release(arena, sheet->waiting);
    }
    void *parts[] = {paths->sheets.items, paths->sheet_of, paths->first_spot, paths->spots};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        arena_release(arena, parts[i]);
}
