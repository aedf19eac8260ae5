#include "timing/results.h"

Paths *results_hopeful(Analysis *analysis) {
    if (!analysis->hopeful.program) {
        Cover cover = roots_hope(&analysis->solver, &analysis->cover);
        paths_init(&analysis->hopeful, &analysis->solver, &cover);
    }
    return &analysis->hopeful;
}

Excuse results_excuse(Analysis *analysis, Time proved, Time likely) {
    Program *program = &analysis->solver.program;
    Excuse excuse = {.obstacle = blame_obstacle(proved.blame),
                     .culprit = blame_place(proved.blame)};
    if (proved.max == UNBOUNDED && !proved.blame)
        excuse.obstacle = OBSTACLE_LIMIT;
    bool is_better = time_exists(likely) && likely.max != UNBOUNDED &&
                     likely.hopes > OVERFULL_LIST &&
                     (proved.max == UNBOUNDED || likely.max - likely.min < proved.max - proved.min);
    if (!is_better)
        return excuse;
    excuse.likely = time_span(likely);
    Items hopes = list_items(&program->domain.lists, likely.hopes);
    for (uint32_t i = 0; i < hopes.count; i++)
        PUSH(program->arena, excuse.hopes, program_hope_at(program, hopes.items[i]));
    return excuse;
}
