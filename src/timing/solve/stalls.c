#include "timing/solve/stalls.h"

static void add_end(StallEnds *ends, uint32_t position, unsigned demands) {
    unsigned at = 0;
    while (at < ends->count && ends->items[at].position != position)
        at++;
    ends->is_overfull |= at == MOST_ENDS;
    if (at == MOST_ENDS)
        return;
    ends->items[at].demands =
        (uint8_t)(demands | (at < ends->count ? ends->items[at].demands : 0U));
    ends->items[at].position = position;
    ends->count += at == ends->count;
}

static void tick(const Machine *machine, uint32_t start, Demand demand, unsigned speed,
                 StallEnds *ends) {
    uint32_t slow_end = start + machine->slow_cycles[start % machine->phases];
    if (speed & SPEED_FAST)
        add_end(ends, start + 1, demand);
    if (speed & SPEED_SLOW)
        add_end(ends, slow_end, demand);
    if (!(speed & SPEED_CONTENDED))
        return;
    uint32_t quick = machine->shared_ram->cycle_end(start, demand, true),
             slow = machine->shared_ram->cycle_end(start, demand, false);
    add_end(ends, quick, demand);
    add_end(ends, slow, demand);
    ends->is_held |= slow > slow_end;
    ends->is_disputed |= quick != slow;
}

void stalls_run(const Machine *machine, const Shape *start, const uint8_t *speeds, unsigned count,
                StallEnds *ends) {
    for (Demand demand = 1; demand < DEMANDS_ALL; demand <<= 1) {
        if (!(start->demands & demand))
            continue;
        StallEnds now = {.items[0].position = start->beam - 1U, .count = 1};
        for (unsigned cycle = 0; cycle < count && now.count; cycle++) {
            uint32_t starts[MOST_ENDS];
            unsigned start_count = now.count;
            for (unsigned i = 0; i < start_count; i++)
                starts[i] = now.items[i].position;
            now.count = 0;
            for (unsigned i = 0; i < start_count; i++)
                tick(machine, starts[i], demand, speeds[cycle], &now);
        }
        for (unsigned i = 0; i < now.count; i++)
            add_end(ends, now.items[i].position, demand);
        ends->is_overfull |= now.is_overfull;
        ends->is_held |= now.is_held;
        ends->is_disputed |= now.is_disputed;
    }
}
