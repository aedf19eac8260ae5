#include "timing/paths/period.h"

typedef struct PeriodWalk {
    Walk walk;
    Place place;
} PeriodWalk;

static bool matters(Walk *walk, const Node *node) {
    return node->kind == NODE_INSTRUCTION && node->place == ((PeriodWalk *)walk)->place;
}

static Verdict judge(Walk *walk, const Sheet *sheet, uint32_t node) {
    return matters(walk, &sheet->look->graph.nodes.items[node]) ? WALK_ARRIVES : WALK_ON;
}

typedef VECTOR(uint32_t) Nodes;

static Reach sweep_from(PeriodWalk *w, Sheet *sheet, const LoopRun *run, const uint32_t *seeds,
                        uint32_t count) {
    Sweep sweep = sweep_begin(&w->walk, sheet, &sheet->started);
    sweep.limit = run->end;
    for (uint32_t i = 0; i < count; i++)
        sweep_seed(&sweep, seeds[i]);
    sweep_run(&sweep);
    Reach reach = sheet->started->arrived;
    // A trip that was cut short for the work that it took may have come round.
    if (time_exists(reach.time) || blame_obstacle(sheet->started->lost.blame) == OBSTACLE_LIMIT)
        time_include(w->walk.paths->lists, &reach.time, sheet->started->lost);
    return reach;
}

static Nodes find_seeds(PeriodWalk *w, const Sheet *sheet, const LoopRun *run) {
    Nodes seeds = {0};
    for (uint32_t node = run->first; node < run->end; node++)
        if (matters(&w->walk, &sheet->look->graph.nodes.items[node]))
            PUSH(w->walk.paths->program->arena, seeds, node);
    return seeds;
}

uint32_t period_least(Paths *paths, Sheet *sheet, const LoopRun *run, Place place, uint32_t least) {
    PeriodWalk w = {{.paths = paths, .judge = judge, .matters = matters, .sooner_than = least + 1},
                    place};
    Nodes seeds = find_seeds(&w, sheet, run);
    Time time = sweep_from(&w, sheet, run, seeds.items, seeds.count).time;
    arena_release(paths->program->arena, seeds.items);
    return MIN(least, MIN(time.min, sheet->started->lost.min));
}

void period_add_run(Paths *paths, Sheet *sheet, const LoopRun *run, Place place, bool keeps_paths,
                    Period *period) {
    PeriodWalk w = {
        {.paths = paths, .judge = judge, .matters = matters, .keeps_paths = keeps_paths}, place};
    Nodes seeds = find_seeds(&w, sheet, run);
    // Those that start a first trip are moved to the front.
    uint32_t since = paths->sweeps + 1, firsts = 0;
    const Graph *graph = &sheet->look->graph;
    bool is_shared = run + 1 < graph->runs.items + graph->runs.count && run[1].head == place &&
                     run[1].first < run->end,
         is_head = run->head == place && !is_shared;
    if (!is_head)
        sweep_from(&w, sheet, run, seeds.items, seeds.count);
    for (uint32_t i = 0; i < seeds.count; i++) {
        uint32_t node = seeds.items[i];
        if (is_head ? node < run->second_trip : !sweep_has_met(sheet, node, since)) {
            seeds.items[i] = seeds.items[firsts];
            seeds.items[firsts++] = node;
        }
    }
    Reach first = sweep_from(&w, sheet, run, seeds.items, firsts),
          running = sweep_from(&w, sheet, run, seeds.items + firsts, seeds.count - firsts);
    reach_include(paths->lists, &period->running, running);
    reach_include(paths->lists, &period->first_trip, first);
    arena_release(paths->program->arena, seeds.items);
}

const LoopRun *period_run_around(const Graph *graph, uint32_t node, Place place) {
    const LoopRun *runs = graph->runs.items;
    uint32_t found = 0;
    for (uint32_t high = graph->runs.count; found < high;) {
        uint32_t middle = (found + high) / 2;
        if (runs[middle].first <= node)
            found = middle + 1;
        else
            high = middle;
    }
    while (found && node >= runs[found - 1].end)
        found = runs[found - 1].outer;
    for (; found; found = runs[found - 1].outer) {
        const LoopRun *run = &runs[found - 1];
        bool is_shared = run->outer && run->head == place &&
                         (run->shares_head || runs[run->outer - 1].head == place);
        if (!is_shared && !run->is_tangled)
            return run;
    }
    return NULL;
}

Period period_measure(Paths *paths, Place place, bool keeps_paths) {
    Period period = {NO_REACH, NO_REACH};
    Spots spots = paths_at(paths, place);
    const LoopRun *run = NULL;
    for (uint32_t i = 0; i < spots.count; i++) {
        Spot spot = spots.items[i];
        Sheet *sheet = &paths->sheets.items[spot.sheet];
        if (run && spot.sheet == spots.items[i - 1].sheet && spot.node < run->end)
            continue;
        run = period_run_around(&sheet->look->graph, spot.node, place);
        if (run)
            period_add_run(paths, sheet, run, place, keeps_paths, &period);
    }
    return period_settled(period);
}
