// Runs a program on the built-in CPU, under the stand-in MOS of mos.asm, with the monitors
// watching.
//
// Everything that the source does not fix is random: RAM, the registers, the phase, the devices,
// when interrupts come, and the speed of disputed addresses. The files are loaded by name: BANKn
// into that bank, SHADOW into shadow RAM, OVERn only when OSFILE asks, and the rest into main
// memory. The label `start` is called first, and then each label that begins "entry_", in any
// order.
// A run is cut short after some thousands of steps: sooner if there is a label `forever`, and much
// later if there is one called `long`.
//
// &70-&77 hold four pointers, nearly always into the screen, and &80-&87 are the program's inputs.
#pragma once

#include "program.h"
#include "random.h"
#include "run/m6502/m6502.h"
#include "run/monitors.h"

enum { MOST_ENTRIES = 16, MOS_FIRST = 0xE000 };

// From the clock to the beam's position, for each call from outside; these may come at any time.
typedef struct BeamOffsets {
    uint32_t by_entry[MOST_ENTRIES];
} BeamOffsets;

typedef struct Runner Runner;

// Told of each step, after the monitors. `instruction` is an index, or NO_INSTRUCTION.
// Returns whether to go on.
typedef bool Observer(void *context, const Runner *runner, const Step *step, int32_t instruction);

struct Runner {
    Board board;
    M6502 cpu;
    Monitors monitors;
    Placement *placement;
    uint8_t *noise; // random bytes, to fill memory from
    Assembly mos;
    unsigned choose, enter, osfile; // addresses in the MOS

    // Of the present run:
    const Program *program;
    Random random;
    unsigned entries[MOST_ENTRIES], entries_left; // the last is called next
    unsigned interrupt_gap;                       // the longest; 0 for no interrupts
    uint32_t steps, most_steps;
    bool is_finished;
    Observer *observe;
    void *context;
};

Runner *runner_new(Arena *arena);
void runner_free(Runner *runner);
// The same `random` gives the same run. Returns whether every entry point was called and returned.
bool runner_run(Runner *runner, const Program *program, Random random, Observer *observe,
                void *context);
