// The machine that tests run on, with all that watches it. The files of this folder share it.
#pragma once

#include "assemble/core/assembler.h"
#include "assemble/testing/parts.h"
#include "assemble/testing/referee.h"
#include "assemble/testing/stand_ins.h"

enum { HISTORY_LENGTH = 8, USUAL_CALL_LIMIT = 20000000 };

// What is known of one assembled byte before any test runs.
typedef struct ByteFacts {
    int32_t instruction; // that starts here, or NO_INSTRUCTION
    TraceEntry *data;    // the data statement that it is in, if that runs as code
} ByteFacts;

// An instruction, or a stand-in for a routine, that has run.
typedef struct Past {
    CpuState after;
    uint32_t cycles;
    uint32_t byte; // its index, plus 1; or 0 if it is not the source's
    uint16_t address;
    uint8_t code[LONGEST_CODE];
    bool is_stand_in;
} Past;

// The calls that one test has made to one routine.
typedef struct Called {
    Place place;
    const char *name;
    Measured took;
} Called;

// A figure that the statement in hand has read, to be shown if it fails.
typedef struct Readout {
    const char *function;
    Value arguments[2];
    unsigned argument_count;
    double value;
} Readout;

// What starts afresh with each TEST.
typedef struct TestState {
    const char *name;
    uint64_t call_limit;
    int32_t phase; // as each call starts, or NOT_GIVEN
    VECTOR(Called) called;
    VECTOR(Readout) readouts;
    // Why the proved counts need not hold, once the test has done what the program never does.
    const char *excuse;
    Note excused; // the first that has not; its text is NULL if there is none
} TestState;

// What starts afresh with each CALL.
typedef struct CallState {
    Site site;
    uint64_t start, took;
    uint64_t steps;
    unsigned return_address, next_address;
    uint16_t stack_on_return;
    bool has_returned;
    unsigned unanswered_device; // the latest to be read with no REPLY, or 0
    uint64_t device_reads;
} CallState;

typedef struct Rig {
    Assembler *a;
    const Layout *layout;
    const Processor *processor;
    void *cpu;
    Cpu part;
    Board board;
    bool is_written[LOCATION_COUNT]; // by the test or the program, so that it may be run
    Placement *placement;
    Parts parts;
    StandIns stand_ins;
    Monitors monitors;
    Referee *referee;
    VECTOR(Site) query_sites;
    ByteFacts *facts; // by byte
    struct Assumed *assumed;
    struct KeptAnswer *answers;
    Bytes poked; // room for the values of a POKE

    TestState test;
    CallState call;
    Past history[HISTORY_LENGTH]; // a ring, in which step n is at n modulo the length
} Rig;

// Its place among the processor's registers, or -1.
int rig_register_named(const Rig *rig, const char *name);

// Once the trace has been described.
Rig *rig_new(Assembler *a);
// Gives the board a fresh copy of the program, as it stands at that generation.
void rig_begin_test(Rig *rig, const char *name, const Machine *machine, uint32_t generation);
// Keeps memory, the paging and the clock.
void rig_change_machine(Rig *rig, const Machine *machine, Cpu part);
// Gives the trace what has been measured.
void rig_publish_profile(const Rig *rig);
