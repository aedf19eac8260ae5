// What the runner needs of a kind of machine: its CPU, and a stand-in for its operating system.
#pragma once

#include "runner.h"

// The stand-in has the labels `choose`, where the runner stops to pick an entry point, and `enter`,
// which calls the address at `target`.
struct Host {
    const char *system; // the stand-in's source
    uint32_t memory_size;
    // Sets up the CPU, the vectors and the program's pointers.
    void (*begin_run)(Runner *runner, Cpu part);
    // Goes to `enter`, with anything in the registers.
    void (*enter)(Runner *runner);
    void (*run)(Runner *runner);
    // The first three that an ASSUME can name, a byte each.
    uint32_t (*registers)(const Runner *runner);
    // Does the work of the label `load_file`. NULL if there is none.
    void (*load_file)(Runner *runner);
};

extern const Host acorn_host, cpc_host;

// For the hosts:
unsigned runner_label(const Assembly *assembly, const char *name);
uint8_t runner_random_byte(Runner *runner);
void runner_put_word(Runner *runner, unsigned address, unsigned word);
// With noise, and the stand-in.
void runner_fill_memory(Runner *runner);
void runner_load(Runner *runner, const Save *save, uint32_t location);
// The address of any byte of the program.
unsigned runner_random_address(Runner *runner);
