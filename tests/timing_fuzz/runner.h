// Runs a program on the built-in CPU, under a stand-in for its operating system, with the monitors
// watching.
//
// Everything that the source does not fix is random: RAM, the registers, the phase, the devices,
// when interrupts come, and the speed of disputed addresses. The label `start` is called first, and
// then each label that begins "entry_", in any order. A run is cut short after some thousands of
// steps: sooner if there is a label `forever`, and much later if there is one called `long`.
#pragma once

#include "program.h"
#include "random.h"
#include "run/m6502/m6502.h"
#include "run/monitors.h"
#include "run/z80/z80.h"

enum { MOST_ENTRIES = 16 };

// From the clock to the beam's position, for each call from outside; these may come at any time.
typedef struct BeamOffsets {
    uint32_t by_entry[MOST_ENTRIES];
} BeamOffsets;

typedef struct Host Host;
typedef struct Runner Runner;

// Told of each step, after the monitors. `instruction` is an index, or NO_INSTRUCTION.
// Returns whether to go on.
typedef bool Observer(void *context, const Runner *runner, const Step *step, int32_t instruction);

struct Runner {
    const Host *host;
    Board board;
    M6502 m6502;
    Z80 z80;
    Monitors monitors;
    Placement *placement;
    uint8_t *noise; // random bytes, to fill memory from
    Assembly system;
    unsigned first, target, choose, enter, load_file; // its labels
    uint32_t first_beam; // where video that shares the RAM is to be, as each entry is called

    // Of the present run:
    const Program *program;
    Random random;
    unsigned entries[MOST_ENTRIES], entries_left; // the last is called next
    unsigned interrupt_gap;                       // the longest; 0 for no interrupts
    Demand demand;                                // as each entry is called
    uint32_t registers;                           // as the host gives them, before the step
    uint32_t steps, most_steps;
    bool is_finished;
    Observer *observe;
    void *context;
};

Runner *runner_new(Arena *arena, const Host *host);
void runner_free(Runner *runner);
// The same `random` gives the same run. Returns whether every entry point was called and returned.
bool runner_run(Runner *runner, const Program *program, Random random, Observer *observe,
                void *context);

static inline uint32_t runner_frame(const Runner *runner) {
    const Family *family = runner->board.machine->family;
    return family->line_cycles ? (uint32_t)family->line_cycles * family->frame_lines : FRAME_CYCLES;
}

// As the step began. Only video that shares the RAM is there to say; any other is where the first
// ASSUME BEAM put it.
uint32_t runner_beam(const Runner *runner, const BeamOffsets *offsets, const Step *step);
