// Machines, and how long each keeps a bus cycle waiting.
#pragma once

#include "base/arena.h"
#include "cpu/m6502/opcodes.h"

enum {
    MOST_PHASES = 4,
    LINE_CYCLES = 128,
    FRAME_LINES = 312,
    FRAME_CYCLES = LINE_CYCLES * FRAME_LINES,
    IO_START = 0xFC00,
    SHEILA_START = 0xFE00,
    IO_END = 0xFF00,
    ROMSEL = 0xFE30,
    ACCCON = 0xFE34,
    ACCCON_IFJ = 0x20,
    ACCCON_TST = 0x40,
};

// What a bus cycle may be. Where several could apply, they are ORed together.
typedef enum Speed {
    SPEED_FAST = 1,
    SPEED_SLOW = 2,
    SPEED_DISPUTED = 4,  // both of the above, because the sources disagree
    SPEED_CONTENDED = 8, // video may hold it up as well
} Speed;

typedef struct Machine {
    const char *name;
    unsigned (*speed)(unsigned address, bool is_write, unsigned acccon);
    Cpu cpu;
    // A fast cycle moves the phase on by one. A slow one takes slow_cycles[phase] and ends at 0.
    uint8_t phases;
    uint8_t slow_cycles[MOST_PHASES];
    uint16_t slow_from;    // every address below this is fast
    uint8_t longest_stall; // of a contended cycle; an instruction is too short to meet two
    bool has_acccon;
} Machine;

extern const Machine machines[];
extern const size_t machine_count;

// NULL for an unknown name. Case is ignored.
const Machine *machine_named(const char *name);
// All of them, with commas between.
const char *machine_names(Arena *arena);
const Machine *machine_implied_by(Cpu cpu);

// The part that runs code assembled for `cpu`: a Master is still CMOS under CPU 0.
Cpu machine_cpu(const Machine *machine, Cpu cpu);
