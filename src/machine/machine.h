// Machines, and how long each keeps a bus cycle waiting.
#pragma once

#include "base/arena.h"
#include "cpu/m6502/opcodes.h"
#include "machine/bbc.h"
#include "machine/cpc.h"
#include "machine/shared_ram.h"

typedef struct Machine {
    const char *name;
    const Family *family;
    unsigned (*speed)(unsigned address, bool is_write, unsigned control);
    Cpu cpu;
    // A fast cycle moves the phase on by one. A slow one takes slow_cycles[phase] and ends at 0.
    uint8_t phases;
    uint8_t slow_cycles[MOST_PHASES];
    uint16_t slow_from;          // every address below this is fast
    const SharedRam *shared_ram; // or NULL
    // Counts must hold on this machine too; the fields above describe the first of the pair.
    const struct Machine *twin;
} Machine;

extern const Machine machines[];
extern const size_t machine_count;

// NULL for an unknown name. Case is ignored.
const Machine *machine_named(const char *name);
// All of them, with commas between.
const char *machine_names(Arena *arena);
const Machine *machine_implied_by(Cpu cpu);

static inline bool machine_has_z80(const Machine *machine) {
    return machine->family == &cpc_family;
}

// The part that runs code assembled for `cpu`: a Master is still CMOS under CPU 0.
Cpu machine_cpu(const Machine *machine, Cpu cpu);
// The part that runs the same code on the machine's twin; or that same part, if it has none.
Cpu machine_twin_cpu(const Machine *machine, Cpu cpu);
