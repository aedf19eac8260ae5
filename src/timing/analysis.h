// Bytes in, cycle counts out.
#pragma once

#include "timing/cost.h"
#include "timing/layout.h"
#include "timing/moment.h"

typedef struct Analysis Analysis;

// Only a span uses `to`.
typedef enum QuestionKind { ASK_SPAN, ASK_PERIOD, ASK_BEAM } QuestionKind;

typedef struct Question {
    QuestionKind kind;
    Reference from, to;
    bool wants_exact;
    bool ends_at_pad; // paths that have gone past `to` are then of no interest
} Question;

// One instruction of a path.
typedef struct Stride {
    Place place;
    uint32_t cycles;
    unsigned causes;
    bool taken;
} Stride;

typedef VECTOR(Stride) Path;

typedef enum Obstacle {
    OBSTACLE_NONE,
    OBSTACLE_LOOP,
    OBSTACLE_CALL,
    OBSTACLE_JUMP,
    OBSTACLE_RETURN,
    OBSTACLE_LIMIT
} Obstacle;

typedef struct Answer {
    Span span;
    Span first_trip;   // of a loop whose later trips differ from it
    Obstacle obstacle; // what leaves it unbounded, and where
    Place culprit;
    Path fastest, slowest;
} Answer;

// Follows the whole program. The questions only say which places must be kept in view.
Analysis *analysis_run(Layout *layout, const Question *questions, size_t count);
// In steps, for the assembler's limit on work.
uint64_t analysis_take_work(Analysis *flow);

// Whether any pad was given another wait than the one it was assembled with.
bool analysis_resized_a_pad(const Analysis *flow);
// The paths are filled in only on request.
Answer analysis_answer(Analysis *flow, Question question, bool with_paths);

// When each instruction runs, for as long as the beam is known.
Timeline analysis_timeline(Analysis *flow);
// Instructions must be asked about in the order of their cells.
void analysis_describe(Analysis *flow, Place place, Cost *cost, Context *context);
