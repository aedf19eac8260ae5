// Source files in; files to save, labels and a trace of what was emitted out. Writes nothing.
#pragma once

#include <time.h>

#include "base/cancel.h"
#include "base/diagnostics.h"
#include "base/inputs.h"
#include "run/marks.h"
#include "timing/paths/moment.h"
#include "timing/paths/parts.h"
#include "timing/program/cost.h"

enum { MEMORY_SIZE = 0x10000 };

// -D NAME[=number] or -S NAME=text, as typed.
typedef struct Definition {
    const char *text;
    bool is_string;
} Definition;

typedef enum Verbosity { VERBOSITY_FROM_SOURCE, VERBOSITY_QUIET, VERBOSITY_VERBOSE } Verbosity;

typedef struct AssemblyOptions {
    const char *source;
    Inputs inputs;
    const char *default_output; // -o, or NULL
    const Machine *machine;     // or NULL
    VECTOR(const char *) include_folders;
    VECTOR(Definition) definitions;
    Verbosity verbosity;
    WarningSet warnings_off;
    bool spaced_opcodes;                           // -w
    bool wants_disc;                               // without it, PUTFILE and its kin save nothing
    bool wants_trace, wants_costs, wants_timeline; // each needs those before it
    bool wants_global_labels, wants_label_paths, wants_regions, wants_index;
    // With wants_costs: nothing is followed. Each instruction has its own cost and no context, and
    // each question about time is taken to have the answer 0.
    bool is_sketch;
    Cancel cancel;
    bool wants_marks; // needs wants_costs
    bool runs_tests;  // needs wants_marks
    uint64_t work_limit;
    time_t start_time;          // for RND and TIME$; 0 means now
    unsigned allowance_percent; // scales how closely the analysis looks; 0 means 100
} AssemblyOptions;

// Memory in use, and the free memory after it.
typedef struct Region {
    uint32_t start, end;
    uint32_t limit; // the next byte that is used or guarded, or 0
    bool is_guarded;
} Region;

typedef enum SaveKind { SAVE_MEMORY, SAVE_FILE, SAVE_TEXT, SAVE_BASIC } SaveKind;

// SAVE, PUTFILE, PUTTEXT or PUTBASIC. The last three hold the host file's bytes unconverted.
typedef struct Save {
    SaveKind kind;
    Site site;
    const char *name;      // NULL if it is to come from the .inf
    const char *host_path; // NULL for SAVE
    const uint8_t *bytes;
    size_t length;
    uint32_t load, exec;
    const char *inf_path; // only for a PUTFILE with no addresses, which `inf` then holds
    Buffer inf;
    bool has_no_address; // a PUTFILE that gives none
    bool is_for_basic_iv;
    Region region; // only with wants_regions
} Save;

typedef struct Input {
    const char *path;
    bool is_text; // a source, PUTTEXT or PUTBASIC file
} Input;

typedef struct Label {
    const char *name;
    const char *path;          // such as ".outer.inner"; only with wants_label_paths
    const char *readable_path; // the same, but with the name of each macro that it is in
    uint32_t address;
    bool is_global, is_in_library;
} Label;

// A global symbol that is a number.
typedef struct Constant {
    const char *name;
    double value;
    Site site;
} Constant;

typedef enum TraceKind {
    TRACE_INSTRUCTION,
    TRACE_DATA, // EQUB and its kin, INCBIN
    TRACE_FILL, // SKIP, SKIPTO, ALIGN; the bytes are zero
    TRACE_REMARK,
    TRACE_LABEL,
    // Of a macro, or the gap that FITPAGE or a pad jumps over. Its expansion follows. Its length is
    // that of the expansion, and context.total is the time from its first byte to the byte after.
    TRACE_CALL,
} TraceKind;

// What there is to say of a time that has no upper bound.
typedef struct Doubt {
    Note why;    // the cause, and the ASSUME that would settle it
    Span likely; // if it exists: the time, provided that every one of `ifs` is true
    const Note *ifs;
    uint32_t if_count;
} Doubt;

// The times that something took in the tests.
typedef struct Measured {
    uint64_t runs, sum;
    uint32_t min, max;
} Measured;

static inline void measured_add(Measured *measured, uint64_t time) {
    measured->min = measured->runs++ ? MIN(measured->min, (uint32_t)time) : (uint32_t)time;
    measured->max = MAX(measured->max, (uint32_t)time);
    measured->sum += time;
}

// Of one instruction. `call` includes the routine that it calls, and the rest are as in a Context.
typedef struct Profile {
    Measured cost, call, total, period, routine;
} Profile;

// One executed statement, whose text runs from site.offset to `end`.
typedef struct TraceEntry {
    TraceKind kind;
    Site site;
    uint32_t end;
    uint32_t address, length;
    union {
        const uint8_t *bytes; // NULL for a fill
        const char *remark;
        const char *name; // of a label
    };
    uint32_t depth;     // of a label: how many scopes are open
    uint32_t expansion; // of a call: how many of the entries after it are its own
    bool is_built_in;   // a call of something that the user did not write
    bool is_scattered;  // a call with an ORG inside, which has no length and no time
    // For an instruction, and for data that runs as code. Data has no opcode; its cost is from the
    // least to the most of its instructions, and its context is that of the last.
    bool runs;
    const Opcode *opcode;
    const Z80Form *z80_form; // a Z80 instruction has this in place of `opcode`
    const Machine *machine;
    Cpu cpu;
    Cost cost;
    Context context;
    const Doubt *total_doubt, *period_doubt, *routine_doubt; // each NULL unless that is unbounded
    uint32_t place;   // of its first byte in the layout, or 0
    Profile *profile; // or NULL; only with runs_tests
} TraceEntry;

// A FOR loop. Its first, second and last trips start at these entries of the trace.
typedef struct Unrolled {
    uint32_t first, second, last, end;
    uint32_t trips;
} Unrolled;

// How a part of the production is shown to the user.
typedef struct PartCaption {
    const char **names;     // of its handlers
    const char *free;       // the cycles that they leave
    const char *unbounded;  // why a handler's time has no bound; or NULL
    const char *unfollowed; // why the 6845 could not be followed; or NULL
} PartCaption;

typedef struct Assembly {
    Arena arena;
    Diagnostics diagnostics;
    bool is_for_cpc;
    bool is_whole;         // any errors are only failed checks, so the code can still be listed
    bool lacks_answers;    // it is a sketch of a source that asks about time, and has no messages
    uint64_t timing_steps; // that the analysis has taken, in all rounds
    Buffer printed;        // PRINT and the -v listing, for standard output
    Buffer progress;       // what -v says on standard error
    Buffer test_report;
    VECTOR(Save) saves;
    VECTOR(Input) inputs;
    VECTOR(Label) labels;       // in source order; only those that are wanted
    VECTOR(Constant) constants; // only with wants_label_paths
    VECTOR(Region) regions;
    struct Describer *describer; // only with wants_costs
    struct Index *index;         // only with wants_index
    Production production;
    PartCaption *captions;     // by part
    Timeline timeline;         // each place is the index of an entry of the trace
    VECTOR(TraceEntry) trace;  // in order of execution; only with wants_trace
    VECTOR(Unrolled) unrolled; // in order of their starts; only with wants_trace
    VECTOR(MarkedByte) marked; // in the order emitted; only with wants_marks
    struct Layout *layout;     // for a test to ask its own questions of; only with wants_costs
} Assembly;
