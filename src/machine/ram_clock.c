#include "machine/ram_clock.h"

typedef struct Progress {
    uint32_t count, time;
} Progress;

static Progress run(const Machine *machine, RamClock clock, Progress most) {
    const SharedRam *ram = machine->shared_ram;
    Progress done = {0};
    while (done.count < most.count) {
        unsigned start = clock.beam - 1U,
                 end = ram && clock.beam
                           ? ram->cycle_end(start + done.time, clock.demand, false) - start
                           : done.time + machine->slow_cycles[done.count ? 0 : clock.phase];
        if (end > most.time)
            break;
        done = (Progress){done.count + 1, end};
    }
    return done;
}

uint32_t ram_clock_time(const Machine *machine, RamClock clock, uint32_t count) {
    return run(machine, clock, (Progress){count, UINT32_MAX}).time;
}

uint32_t ram_clock_count(const Machine *machine, RamClock clock, uint32_t time) {
    return run(machine, clock, (Progress){UINT32_MAX, time}).count;
}
