// Bytes in, cycle counts out. docs/architecture.md explains the method and its words.
#pragma once

#include "machine/ram_clock.h"
#include "timing/paths/moment.h"
#include "timing/program/cost.h"
#include "timing/program/layout.h"

typedef struct Analysis Analysis;

// Only a span uses `to`.
typedef enum QuestionKind { ASK_SPAN, ASK_PERIOD, ASK_BEAM } QuestionKind;

typedef struct Question {
    QuestionKind kind;
    Reference from, to;
    bool ends_at_pad; // paths that have gone past `to` are then of no interest
} Question;

// One instruction of a path; or all the earlier trips of a loop, at its head.
typedef struct Stride {
    Place place;
    uint32_t cycles;
    unsigned causes;
    unsigned depth; // of calls, from where the path starts
    bool taken, is_trips;
} Stride;

typedef VECTOR(Stride) Path;

// What leaves a time without an upper bound, and the time that it is likely to be.
typedef struct Excuse {
    Obstacle obstacle;
    Place culprit;
    Span likely;
    VECTOR(Hope) hopes; // that the likely time needs
} Excuse;

typedef struct Answer {
    Span span;
    Span first_trip;     // of a loop whose later trips differ from it
    bool starts_at_loop; // and ends outside it, so that it measures only the last trip
    // Only if it is explained:
    Excuse excuse;
    Path fastest, slowest;
} Answer;

typedef struct Description {
    Cost cost;
    Context context;
    bool runs;
    Excuse total, period, routine;
} Description;

// One that has followed nothing, and is good only for analysis_cost_alone.
Analysis *analysis_new(Layout *layout);
// Of an instruction as it was assembled, with nothing known of the state that it runs in.
Cost analysis_cost_alone(Analysis *analysis, Place place);

// Follows the whole program. The questions say where it is worth looking most closely.
Analysis *analysis_run(Layout *layout, const Question *questions, size_t count);
// In steps, for the assembler's limit on work.
uint64_t analysis_take_work(Analysis *analysis);

// Whether any pad was given another wait than the one it was assembled with.
bool analysis_resized_a_pad(const Analysis *analysis);
Answer analysis_answer(Analysis *analysis, Question question, bool is_explained);
// As the program first comes to a place. What is not known is taken to cause no wait.
RamClock analysis_ram_clock(Analysis *analysis, Reference instruction);
// Whether the program ever comes to this place.
bool analysis_reaches(const Analysis *analysis, Place place);

// When each instruction runs, for as long as the beam is known.
Timeline analysis_timeline(Analysis *analysis);
Description analysis_describe(Analysis *analysis, Place place);
// From going in at `first` until leaving the places up to `last`, as for a macro's code.
Span analysis_region(Analysis *analysis, Place first, Place last, Excuse *excuse);
// The ByteMarks of a place. They are complete once any place has been described.
unsigned analysis_marks(const Analysis *analysis, Place place);
uint16_t analysis_lone_jump(const Analysis *analysis, Place place); // as in a MarkedByte

// How a store forms its address, so that advice can name what to ASSUME.
typedef struct StoreForm {
    const char *index; // the register's name, or NULL
    bool has_pointer, is_patched, is_call;
    unsigned operand;
    const char *pair; // the two registers that hold the address, or NULL
} StoreForm;

StoreForm analysis_store_form(Analysis *analysis, Place place);

// The same stretch of code as for analysis_region, by how it is entered.
typedef struct Section {
    Span time;
    Span from_phase[MOST_PHASES]; // leaving out any way in whose phase is not known
    bool is_stretched;
    bool has_one_phase, has_one_position; // as it starts
    uint32_t first_phase, position;       // on the first way in
} Section;

Section analysis_section(Analysis *analysis, Place first, Place last);

// The instruction that a place holds, as it was assembled.
typedef struct Fetched {
    const Instruction *instruction; // or NULL
    uint32_t target;                // the address that a branch or jump names
    bool has_patched_opcode, has_patched_operand;
} Fetched;

Fetched analysis_fetch(Analysis *analysis, Place place);
